/** Reads measurements from the files that the command line accepts: snapshots, response curves and impulse responses. */

import { fileSource } from "../../devices/input-file.ts";
import type { Fir } from "../../filter/filter.ts";
import { isAudio, SIGNATURE_BYTES } from "../../formats/audio/file-kinds.ts";
import { readFilterFile } from "../../formats/filters/filter-file.ts";
import { readImpulse } from "../../formats/filters/impulse-file.ts";
import { noiseWarnings, refuseLongRecording, requireImpulseResponse } from "../../formats/snapshot/impulse-response.ts";
import { assumesPinkNoise, checkCorrectable, snapshotToMeasurements } from "../../formats/snapshot/measurement.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { InputError, withErrorPrefix } from "../../input-error.ts";
import { applyGate } from "../../measure/gate.ts";
import type { ImpulseResponse } from "../../measure/impulse.ts";
import { fromImpulse, type Measurement, requireImpulse } from "../../measure/measurement.ts";
import { channelOf } from "../options/arguments.ts";
import { warn } from "../process/terminal.ts";
import { storedSnapshot } from "./stored-snapshot.ts";

interface ReadOptions {
  /** The sample rate of a list of taps, which does not state its own. */
  readonly rate?: number;
  /** The only channel to read, by its number or its name. */
  readonly channel?: string;
}

export async function readForCorrection(path: string, options: ReadOptions): Promise<Measurement[]> {
  const file = await readFile(path, options);
  if (!("format" in file)) return responsesOf(file, path);
  checkCorrectable(file, path);
  if (!file.kind) warn(assumesPinkNoise(path));
  return snapshotToMeasurements(file);
}

export async function readForView(path: string, options: ReadOptions): Promise<Measurement> {
  const file = await readFile(path, options);
  if ("format" in file) {
    if (!file.kind) throw new InputError(`${path} is a spectrum, not a response. Draw it with earglass analyze.`);
    return snapshotToMeasurements(file)[0];
  }
  if (file.channels[0].every((sample) => sample === 0))
    throw new InputError(`${path} is silent. Measure or export it again.`);
  return applyGate({ ...responsesOf(file, path)[0], source: path });
}

export async function readImpulses(path: string, options: ReadOptions): Promise<ImpulseResponse[]> {
  const file = await readFile(path, options);
  return "format" in file
    ? withErrorPrefix(path, () => snapshotToMeasurements(file).map(requireImpulse))
    : file.channels.map((samples) => ({ samples, sampleRate: file.sampleRate, startSeconds: 0 }));
}

function responsesOf(fir: Fir, path: string): Measurement[] {
  for (const warning of noiseWarnings(fir, path)) warn(warning);
  return fromImpulse(fir);
}

async function readFile(path: string, { rate, channel }: ReadOptions): Promise<Snapshot | Fir> {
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
  const source = await fileSource(path);
  const isAudioFile = isAudio(await source.read(0, Math.min(source.size, SIGNATURE_BYTES)));
  if (isAudioFile) await refuseLongRecording(source);
  const shape = isAudioFile ? await readImpulse(source, warn) : await readShape();
  if (shape.kind !== "impulse")
    throw new InputError(`${path} is not a measurement. Use a snapshot, a response curve or an impulse response.`);
  const channels = selectChannel(shape.channels);
  const sampleRate = shape.sampleRate ?? rate;
  if (sampleRate === undefined) throw new InputError(`${path} states no sample rate. Give it with --rate.`);
  if (!shape.sampleRate) warn(`${path} states no sample rate, and is taken to be at ${rate} Hz.`);
  requireImpulseResponse({ channels, sampleRate }, path);
  return { channels, sampleRate, notes: [] };
}
