/** Finds the settings of the sound server that alter an input's samples. */

import { execFile } from "node:child_process";
import { dirname } from "node:path";
import { promisify } from "node:util";
import type { PulseAudio } from "pulseaudio.js";
import { formatRate } from "../../charts/readouts.ts";
import type { PulseDevice } from "./devices.ts";
import { FULL_VOLUME, isPipeWire } from "./server.ts";

const TIMEOUT_MS = 1000;

function describeVolume(subject: string, volumes: readonly number[], muted: boolean): string[] {
  if (muted) return [`${subject} is muted in the sound settings`];
  const changed = volumes.find((each) => each !== FULL_VOLUME);
  return changed === undefined
    ? []
    : [`${subject} is at ${Math.round((100 * changed) / FULL_VOLUME)} % in the sound settings`];
}

/** Checks the volumes of the input, of the output that it monitors, and of Earglass's own capture stream. */
export async function volumeCaveats(server: PulseAudio, device: PulseDevice, streamIndex?: number): Promise<string[]> {
  const [input, output, own] = await Promise.all([
    server.getSourceInfo(device.id),
    device.monitorOf ? server.getSinkInfo(device.monitorOf) : undefined,
    streamIndex === undefined ? undefined : server.getSourceOutputInfo(streamIndex),
  ]);
  return [
    ...describeVolume("the input's volume", input.volume.current, input.mute),
    ...(output ? describeVolume("the output's volume", output.volume.current, output.mute) : []),
    ...(own ? describeVolume("Earglass's volume", own.volume, own.muted) : []),
  ];
}

/** A rate that the user has forced on PipeWire outranks Earglass's request. Only `pw-metadata` reports such a rate. */
export async function rateCaveats(server: PulseAudio, { sampleRate }: PulseDevice): Promise<string[]> {
  if (!(await isPipeWire(server))) return [];
  // PipeWire's own socket is next to the folder that holds the PulseAudio socket.
  const env = { ...process.env, PIPEWIRE_RUNTIME_DIR: dirname(dirname(server.sockPath)) };
  const { stdout } = await promisify(execFile)("pw-metadata", ["--name", "settings"], {
    env,
    timeout: TIMEOUT_MS,
  }).catch(() => ({ stdout: "" }));
  const forced = Number(/'clock\.force-rate' value:'(\d+)'/.exec(stdout)?.[1]);
  return forced && forced !== sampleRate
    ? [`PipeWire resamples the sound to ${formatRate(forced)} and back, since clock.force-rate is set`]
    : [];
}
