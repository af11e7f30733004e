/** From an input of the command line to a measurement: a snapshot, a response curve or an impulse response. */

import { fileSource } from "../../devices/input-file.ts";
import type { Fir } from "../../filter/filter.ts";
import { readFilterFile } from "../../formats/filters/filter-file.ts";
import { positionsOfImpulse, positionsOfSnapshot } from "../../formats/snapshot/positions.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { InputError } from "../../input-error.ts";
import type { Position } from "../../measure/correction/speakers.ts";
import { onsetOf } from "../../measure/impulse.ts";
import { meanResponse, type Response } from "../../measure/response.ts";
import { squaresOf, sumOf } from "../../measure/statistics.ts";
import { channelOf } from "../options/arguments.ts";
import { warn } from "../process/terminal.ts";
import { storedSnapshot } from "./stored-snapshot.ts";

const MAX_LATE_SHARE = { clean: 0.02, noisy: 0.2 };

/** `rate` is for taps that state none. With a `channel`, the others are left out. `noisy` admits a decay that ends in much noise. */
export async function readMeasurement(
  path: string,
  { rate, channel, noisy }: { rate?: number; channel?: string; noisy?: boolean },
): Promise<Snapshot | Fir> {
  const only = <Item extends object>(all: readonly Item[]) => {
    const names = all.map((each) => ("name" in each ? `${each.name}` : undefined));
    return channel === undefined ? all : [all[channelOf(channel, names, path)]];
  };
  const readShape = async () => (await readFilterFile(await fileSource(path))).filter.shape;
  // Text with one number a line is no curve, but may be taps.
  const snapshot = await storedSnapshot(path).catch(async (error) => {
    const shape = await readShape().catch(() => undefined);
    if (shape?.kind !== "impulse" || shape.channels.length > 1) throw error;
  });
  if (snapshot) {
    for (const warning of snapshot.warnings ?? []) warn(`${path}: ${warning}`);
    return { ...snapshot, channels: only(snapshot.channels) };
  }

  const shape = await readShape();
  if (shape.kind !== "impulse")
    throw new InputError(`${path} is not a measurement. Use a snapshot, a response curve or an impulse response.`);
  const channels = only(shape.channels);
  if (lateShare(channels[0]) > (noisy ? MAX_LATE_SHARE.noisy : MAX_LATE_SHARE.clean))
    throw new InputError(
      `${path} is a recording, not an impulse response. Run earglass transfer or analyze on it first.`,
    );
  const sampleRate = shape.sampleRate ?? rate;
  if (sampleRate === undefined) throw new InputError(`${path} states no sample rate. Give it with --rate.`);
  if (!shape.sampleRate) warn(`${path} states no sample rate, and is taken to be at ${rate} Hz.`);
  return { channels, sampleRate, notes: [] };
}

/** One for each channel, or for the one that is chosen. */
export async function readPositions(
  path: string,
  rate: number,
  { channel, sameLatency }: { channel?: string; sameLatency?: boolean } = {},
): Promise<Position[]> {
  const read = await readMeasurement(path, { rate, channel });
  return "format" in read
    ? positionsOfSnapshot({ ...read, name: path }, sameLatency)
    : positionsOfImpulse(read, sameLatency);
}

/** The mean of all channels. */
export async function readResponse(path: string, rate: number): Promise<Response> {
  return meanResponse((await readPositions(path, rate)).map(({ response }) => response));
}

/** The share of the energy in the last 30 % after the onset. Noise and music are about as loud there as anywhere. */
function lateShare(samples: Float32Array): number {
  // An offset or a rumble may outlast the decay, and hardly shows in the steps from sample to sample.
  const steps = samples.map((sample, n) => sample - (samples[n - 1] ?? 0));
  const shares = [samples, steps].map((values) => {
    const energy = squaresOf(values.subarray(onsetOf(values, 0.1)));
    return sumOf(energy, 0.7 * energy.length) / sumOf(energy) || 0;
  });
  return Math.min(...shares);
}
