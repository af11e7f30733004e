/** Reads measurements from the files that the command line accepts: snapshots, response curves and impulse responses. */

import { fileSource } from "../../devices/input-file.ts";
import type { Fir } from "../../filter/filter.ts";
import { readFilterFile } from "../../formats/filters/filter-file.ts";
import { checkCorrectable, snapshotToMeasurements } from "../../formats/snapshot/measurement.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { InputError, withErrorPrefix } from "../../input-error.ts";
import { applyGate } from "../../measure/gate.ts";
import { type ImpulseResponse, onsetIndex } from "../../measure/impulse.ts";
import { fromImpulse, type Measurement, requireImpulse } from "../../measure/measurement.ts";
import { squaresOf, sumOf } from "../../measure/statistics.ts";
import { channelOf } from "../options/arguments.ts";
import { warn } from "../process/terminal.ts";
import { storedSnapshot } from "./stored-snapshot.ts";

interface ReadOptions {
  /** The sample rate of a list of taps, which does not state its own. */
  readonly rate?: number;
  /** The only channel to read, by its number or its name. */
  readonly channel?: string;
}

/** Audio with a larger fraction of late energy is a recording. A view or a decay tolerates more noise than a correction. */
const MAX_LATE_ENERGY = { correction: 0.02, analysis: 0.2 };

export async function readForCorrection(path: string, options: ReadOptions): Promise<Measurement[]> {
  const file = await readFile(path, options, MAX_LATE_ENERGY.correction);
  if (!("format" in file)) return fromImpulse(file);
  checkCorrectable(file, path);
  return snapshotToMeasurements(file);
}

export async function readForView(path: string, options: ReadOptions): Promise<Measurement> {
  const file = await readFile(path, options, MAX_LATE_ENERGY.analysis);
  if ("format" in file) {
    if (!file.kind) throw new InputError(`${path} is a spectrum, not a response. Draw it with earglass analyze.`);
    return snapshotToMeasurements(file)[0];
  }
  if (file.channels[0].every((sample) => sample === 0))
    throw new InputError(`${path} is silent. Measure or export it again.`);
  return applyGate({ ...fromImpulse(file)[0], source: path });
}

export async function readImpulses(path: string, options: ReadOptions): Promise<ImpulseResponse[]> {
  const file = await readFile(path, options, MAX_LATE_ENERGY.analysis);
  return "format" in file
    ? withErrorPrefix(path, () => snapshotToMeasurements(file).map(requireImpulse))
    : file.channels.map((samples) => ({ samples, sampleRate: file.sampleRate, startSeconds: 0 }));
}

async function readFile(path: string, { rate, channel }: ReadOptions, maxLateEnergy: number): Promise<Snapshot | Fir> {
  const selectChannel = <Item extends object>(all: readonly Item[]) => {
    const names = all.map((each) => ("name" in each ? `${each.name}` : undefined));
    return channel === undefined ? all : [all[channelOf(channel, names, path)]];
  };
  const readShape = async () => (await readFilterFile(await fileSource(path))).filter.shape;
  // Text with one number on each line is not a curve, but it may be a list of taps.
  const snapshot = await storedSnapshot(path).catch(async (error) => {
    const shape = await readShape().catch(() => undefined);
    if (shape?.kind !== "impulse" || shape.channels.length > 1) throw error;
  });
  if (snapshot) {
    for (const warning of snapshot.warnings ?? []) warn(`${path}: ${warning}`);
    return { ...snapshot, channels: selectChannel(snapshot.channels) };
  }
  const shape = await readShape();
  if (shape.kind !== "impulse")
    throw new InputError(`${path} is not a measurement. Use a snapshot, a response curve or an impulse response.`);
  const channels = selectChannel(shape.channels);
  if (lateEnergy(channels[0]) > maxLateEnergy)
    throw new InputError(
      `${path} is a recording, not an impulse response. Run earglass transfer or analyze on it first.`,
    );
  const sampleRate = shape.sampleRate ?? rate;
  if (sampleRate === undefined) throw new InputError(`${path} states no sample rate. Give it with --rate.`);
  if (!shape.sampleRate) warn(`${path} states no sample rate, and is taken to be at ${rate} Hz.`);
  return { channels, sampleRate, notes: [] };
}

/**
 * Returns the fraction of the energy that lies in the last 30 % of the time after the onset. An impulse response has
 * decayed by then, whereas noise and music are about as loud there as anywhere.
 */
function lateEnergy(samples: Float32Array): number {
  // A DC offset or rumble can outlast the decay, but it hardly shows in the differences between samples.
  const differences = samples.map((sample, n) => sample - (samples[n - 1] ?? 0));
  const fractions = [samples, differences].map((values) => {
    const energy = squaresOf(values.subarray(onsetIndex(values, 0.1)));
    return sumOf(energy, 0.7 * energy.length) / sumOf(energy) || 0;
  });
  return Math.min(...fractions);
}
