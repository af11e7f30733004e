/** PulseAudio, or PipeWire through the same protocol. The library is loaded only on Linux, and only when needed. */

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { PulseAudio } from "pulseaudio.js";
import { defaultChannelNames } from "../../dsp/channels.ts";
import type { Device } from "../../formats/devices.ts";
import { quoted } from "../../formats/text/lines.ts";
import { InputError, messageOf } from "../../input-error.ts";

/** What is used of the library's description of a source or a sink. */
interface Description {
  readonly index: number;
  readonly name: string;
  readonly description: string | null;
  readonly module: number;
  readonly sampleSpec: { readonly rate: number; readonly channels: number };
  readonly channelMap: number[];
  readonly monitor: { readonly name: string | null };
  readonly properties: {
    readonly node?: { readonly "link-group"?: string };
    readonly earglass?: { readonly pid?: string; readonly plays_to?: string };
  };
}

export interface ServerDevice extends Device {
  readonly description: Description;
}

/** The device or its server is not there now, and may come back. */
export class DeviceUnavailableError extends InputError {}

/** The positions of a channel map, by the protocol's numbers. */
const SPEAKERS: Record<number, string | undefined> = {
  1: "Left",
  2: "Right",
  3: "Centre",
  4: "Back",
  5: "Left back",
  6: "Right back",
  7: "LFE",
  8: "Left of centre",
  9: "Right of centre",
  10: "Left surround",
  11: "Right surround",
};
export const FULL_VOLUME = 0x10000;
const ANSWER_MS = 2000;

function socketPath({ PULSE_SERVER, PULSE_RUNTIME_PATH, XDG_RUNTIME_DIR } = process.env): string {
  if (!PULSE_SERVER)
    return join(PULSE_RUNTIME_PATH ?? join(XDG_RUNTIME_DIR ?? `/run/user/${process.getuid?.()}`, "pulse"), "native");
  const path = /(?:^|\s|\})(?:unix:)?(\/\S+)/.exec(PULSE_SERVER)?.[1];
  if (path) return path;
  throw new InputError("PULSE_SERVER names no socket on this machine, and Earglass uses no other. Unset it.");
}

/** `onLost` is called once the connection has broken. */
export async function connect(onLost: () => void = () => {}): Promise<PulseAudio> {
  if (process.platform !== "linux")
    throw new InputError(
      'Devices are opened directly only on Linux. Pipe one in from ffmpeg or SoX, with "-" as the input.',
    );
  const path = socketPath();
  const { PulseAudio } = await import("pulseaudio.js");
  const server = new PulseAudio({ name: "Earglass" }, undefined, path);
  server.on("error", () => {});
  await Promise.race([server.connect(), sleep(ANSWER_MS, null, { ref: false }).then(() => Promise.reject())]).catch(
    () => {
      server.sock?.destroy();
      throw new DeviceUnavailableError(
        `No sound server answers at ${path}. Start PulseAudio, or PipeWire with pipewire-pulse.`,
      );
    },
  );
  return server.on("error", onLost);
}

export async function withServer<Result>(use: (server: PulseAudio) => Promise<Result>): Promise<Result> {
  const server = await connect();
  try {
    return await use(server);
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new DeviceUnavailableError(`The sound server failed: ${messageOf(error)}. Try again.`);
  } finally {
    server.sock?.destroy();
  }
}

export async function devicesOf(server: PulseAudio): Promise<ServerDevice[]> {
  const [sources, sinks] = (await Promise.all([
    server.getAllSources(),
    server.getAllSinks(),
  ])) as unknown as Description[][];
  // The window knows an output by its label, so no two share one.
  const labelOf = ({ name, description }: Description, all: Description[]) =>
    all.filter((each) => each.description === description).length > 1
      ? `${description} (${name})`
      : (description ?? name);
  const toDevice = (direction: Device["direction"]) => (description: Description, _: number, all: Description[]) => ({
    id: description.name,
    label: labelOf(description, all),
    direction,
    sampleRate: description.sampleSpec.rate,
    channels: description.sampleSpec.channels,
    systemAudio: direction === "input" && Boolean(description.monitor.name),
    description,
  });
  return [...sources.map(toDevice("input")), ...sinks.map(toDevice("output"))];
}

export const listDevices = async (): Promise<Device[]> =>
  (await withServer(devicesOf)).map(({ description: _, ...device }) => device);

/**
 * By its id or its label. "default" is the server's default, and the input "system" is what the default output plays.
 * An output's id as an input is what that output plays.
 */
export async function findDevice(
  server: PulseAudio,
  direction: Device["direction"],
  name: string,
): Promise<ServerDevice> {
  const [all, { defaultSink, defaultSource }] = await Promise.all([devicesOf(server), server.getServerInfo()]);
  const own = all.filter((device) => device.direction === direction);
  const id =
    name === "system" ? defaultSink : name !== "default" ? name : direction === "input" ? defaultSource : defaultSink;
  const device =
    own.find((each) => each.id === id) ??
    own.find(({ systemAudio, description }) => systemAudio && description.monitor.name === id) ??
    own.find(({ label }) => label === name);
  if (device) return device;
  if (all.some((each) => each.id === name))
    throw new InputError(`${quoted(name)} is no ${direction}. See earglass devices.`);
  throw new DeviceUnavailableError(
    `The ${direction} ${quoted(name)} is not connected. Plug it in, or see earglass devices.`,
  );
}

/** Returns whether sound that is played on `output` reaches `input` inside the sound server, by any route. */
export async function feedsBack(server: PulseAudio, input: ServerDevice, output: ServerDevice): Promise<boolean> {
  type Stream = Description & { sink: number; source: number };
  const [all, playbacks, recordings] = await Promise.all([
    devicesOf(server),
    server.getSinkInputList() as Promise<unknown> as Promise<Stream[]>,
    server.getSourceOutputList() as Promise<unknown> as Promise<Stream[]>,
  ]);
  const owns = ({ properties, module }: Description, stream: Stream) =>
    properties.node?.["link-group"]
      ? properties.node["link-group"] === stream.properties.node?.["link-group"]
      : module !== 0xffffffff && module === stream.module;
  const feeds = (
    { direction, id, description: from }: ServerDevice,
    { direction: side, description: to }: ServerDevice,
  ) =>
    direction === "input"
      ? side === "input" && recordings.some((stream) => stream.source === from.index && owns(to, stream))
      : side === "input"
        ? to.monitor.name === id
        : from.properties.earglass?.plays_to === to.name ||
          playbacks.some((stream) => stream.sink === to.index && owns(from, stream));
  const reached = new Set([output]);
  for (const from of reached) for (const to of all) if (feeds(from, to)) reached.add(to);
  return [...reached].some(({ direction, id }) => direction === "input" && id === input.id);
}

/** A sound card's inputs have loudspeakers' names by mere habit, so only what an output plays is named by them. */
export function channelNamesOf({ channels, systemAudio, description }: ServerDevice): string[] {
  const names = description.channelMap.map((position) => SPEAKERS[position]);
  if (channels <= 2 || !systemAudio || names.includes(undefined)) return defaultChannelNames(channels);
  const onePair = !names.includes("Left surround");
  return names.map((name = "") => (onePair ? name.replace(/(?<=Left|Right) back/, " surround") : name));
}

export const isPipeWire = async (server: PulseAudio): Promise<boolean> =>
  /PipeWire/.test((await server.getServerInfo()).name ?? "");
