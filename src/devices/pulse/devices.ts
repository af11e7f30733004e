/** The server's sources and sinks as Earglass's inputs and outputs, and the routes between them. */

import type { PulseAudio } from "pulseaudio.js";
import { defaultChannelNames } from "../../dsp/channels.ts";
import type { AudioDevice } from "../backend.ts";

/** The fields that the library reports for devices and streams alike, as far as Earglass uses them. */
interface ObjectInfo {
  readonly index: number;
  readonly module: number;
  readonly properties: {
    readonly node?: { readonly "link-group"?: string };
    readonly earglass?: { readonly pid?: string; readonly plays_to?: string };
  };
}

interface DeviceInfo extends ObjectInfo {
  readonly name: string;
  readonly description: string | null;
  readonly sampleSpec: { readonly rate: number; readonly channels: number };
  readonly channelMap: number[];
  /** A sink's monitor, or the sink that a source monitors. */
  readonly monitor: { readonly name: string | null };
}

/** A playback stream has the index of its `sink`, and a recording stream that of its `source`. */
export interface StreamInfo extends ObjectInfo {
  readonly sink?: number;
  readonly source?: number;
}

export interface PulseDevice extends AudioDevice {
  readonly info: DeviceInfo;
}

/** The positions of a channel map in the protocol's order, each with the protocol's name and Earglass's. */
export const POSITIONS: readonly (readonly [string, string?] | undefined)[] = [
  ["mono"],
  ["front-left", "Left"],
  ["front-right", "Right"],
  ["front-center", "Centre"],
  ["rear-center", "Back"],
  ["rear-left", "Left back"],
  ["rear-right", "Right back"],
  ["lfe", "LFE"],
  ["front-left-of-center", "Left of centre"],
  ["front-right-of-center", "Right of centre"],
  ["side-left", "Left surround"],
  ["side-right", "Right surround"],
];
const NO_MODULE = 0xffffffff;

export async function listPulseDevices(server: PulseAudio): Promise<PulseDevice[]> {
  const [sources, sinks, { defaultSource, defaultSink }] = await Promise.all([
    server.getAllSources(),
    server.getAllSinks(),
    server.getServerInfo(),
  ]);
  const toDevices = (direction: AudioDevice["direction"], list: unknown, defaultId: unknown) =>
    (list as DeviceInfo[]).map((info, _, all): PulseDevice => {
      const { name, description, sampleSpec, channelMap } = info;
      const monitorOf = (direction === "input" && info.monitor.name) || undefined;
      const isAmbiguous = all.some((other) => other !== info && other.description === description);
      // A sound card's inputs carry loudspeakers' names only by convention, so those names are ignored.
      const speakers = direction === "output" || monitorOf ? speakerNames(channelMap) : undefined;
      return {
        id: name,
        label: isAmbiguous ? `${description} (${name})` : (description ?? name),
        direction,
        sampleRate: sampleSpec.rate,
        channels: sampleSpec.channels,
        systemAudio: monitorOf !== undefined,
        channelNames: speakers ?? defaultChannelNames(sampleSpec.channels),
        isDefault: name === defaultId,
        monitorOf,
        info,
      };
    });
  return [...toDevices("input", sources, defaultSource), ...toDevices("output", sinks, defaultSink)];
}

/** Returns undefined if a position is unknown, or if the map has up to two channels and is not a stereo pair. */
function speakerNames(channelMap: readonly number[]): string[] | undefined {
  const names = channelMap.map((position) => POSITIONS[position]?.[1] ?? "");
  if (names.includes("") || (names.length <= 2 && `${names.toSorted()}` !== "Left,Right")) return undefined;
  // In a layout with no side speakers, such as 5.1, the rear pair are the surrounds.
  return names.includes("Left surround") ? names : names.map((name) => name.replace(" back", " surround"));
}

/** Follows the sound from an output through every combined, remapped or other virtual device, to any depth. */
export async function feedsBack(server: PulseAudio, inputId: string, outputId: string): Promise<boolean> {
  const [devices, ...lists] = await Promise.all([
    listPulseDevices(server),
    server.getSinkInputList(),
    server.getSourceOutputList(),
  ]);
  const streams = lists.flat() as unknown as StreamInfo[];
  // A virtual device is joined to its master by a stream of the same module, or of the same PipeWire link group.
  const ownerOf = ({ properties, module }: ObjectInfo) => properties.node?.["link-group"] ?? module;
  const streamsOf = ({ info }: PulseDevice) =>
    streams.filter((stream) => ownerOf(stream) === ownerOf(info) && ownerOf(info) !== NO_MODULE);
  const feeds = (from: PulseDevice, to: PulseDevice) => {
    if (from.direction === "input")
      return to.direction === "input" && streamsOf(to).some(({ source }) => source === from.info.index);
    if (to.direction === "input") return to.monitorOf === from.id;
    return (
      from.info.properties.earglass?.plays_to === to.id || streamsOf(from).some(({ sink }) => sink === to.info.index)
    );
  };
  const reached = new Set(devices.filter(({ direction, id }) => direction === "output" && id === outputId));
  for (const from of reached) for (const to of devices) if (feeds(from, to)) reached.add(to);
  return [...reached].some(({ direction, id }) => direction === "input" && id === inputId);
}
