/** A virtual output is a null sink. Its properties name the process that created it and the output that it plays to. */

import { existsSync } from "node:fs";
import type { PulseAudio } from "pulseaudio.js";
import { quoted } from "../../formats/text/lines.ts";
import { InputError } from "../../input-error.ts";
import { DeviceUnavailableError, type VirtualOutput } from "../backend.ts";
import { listPulseDevices, POSITIONS, type PulseDevice, type StreamInfo } from "./devices.ts";

/** The most channels that PulseAudio allows in a sink. */
const MAX_CHANNELS = 32;

/** `onLoaded` receives the index of the sink's module, which the caller must unload even if this function rejects. */
export async function createVirtualOutput(
  server: PulseAudio,
  name: string,
  target: PulseDevice,
  channels: number,
  onLoaded: (module: number) => void,
): Promise<VirtualOutput<PulseDevice>> {
  if (!/^[\p{L}\d][\p{L}\d ._()+-]{0,59}$/u.test(name))
    throw new InputError(
      `${quoted(name)} cannot name an output. Use up to 60 letters, digits, blanks and ._()+- signs.`,
    );
  if (channels > MAX_CHANNELS)
    throw new InputError(
      `A virtual output can have up to ${MAX_CHANNELS} channels, not ${channels}. Use fewer channels.`,
    );
  const id = name.replace(/[^\w.-]/g, "_");
  if ((await listPulseDevices(server)).some((device) => device.id === id))
    throw new InputError(
      `There is already an output named ${quoted(name)}. Choose another name, or stop the Earglass that has it.`,
    );
  const positions = channels === 1 ? [0] : channels === 2 ? [1, 2] : target.info.channelMap.slice(0, channels);
  const module = await server.loadModule("module-null-sink", {
    sink_name: id,
    format: "float32le",
    rate: target.sampleRate,
    channels,
    channel_map: positions.map((position, channel) => POSITIONS[position]?.[0] ?? `aux${channel}`).join(","),
    norewinds: 1,
    sink_properties: { device: { description: name }, earglass: { pid: `${process.pid}`, plays_to: target.id } },
  });
  onLoaded(module);
  const monitor = (await listPulseDevices(server)).find(({ monitorOf }) => monitorOf === id);
  if (monitor === undefined) throw new DeviceUnavailableError(`The sound server did not create ${quoted(name)}.`);
  const moved = new Set<number>();
  return {
    monitor,
    async adoptPrograms() {
      for (const { index, sink, properties } of (await server.getSinkInputList()) as unknown as StreamInfo[]) {
        if (sink !== target.info.index || properties.earglass || moved.has(index)) continue;
        moved.add(index);
        await server.moveSinkInput(index, id).catch(() => {});
      }
    },
  };
}

export async function removeAbandonedOutputs(server: PulseAudio): Promise<void> {
  for (const { direction, info } of await listPulseDevices(server)) {
    const pid = info.properties.earglass?.pid;
    if (direction === "output" && pid && !existsSync(`/proc/${Number(pid)}/fd/0`))
      await server.unloadModule(info.module);
  }
}
