/** The pieces of a measurement that any thread can do. Each takes and gives plain data. */

import { MeterBank, type MeterOptions } from "../../analysis/meters/meters.ts";
import { MeanSpectrumBuilder } from "../../analysis/spectrum/mean-spectrum.ts";
import { type FrameSettings, hopLength } from "../../analysis/spectrum/options.ts";
import { SpectrogramBuilder } from "../../analysis/spectrum/spectrogram.ts";
import { type PcmFile, pcmReader } from "../../devices/pcm-file.ts";
import type { Block } from "../../dsp/block.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { sanitizeBlock } from "../../dsp/sample-levels.ts";
import { decodeBatch } from "../../formats/audio/decoders.ts";
import { formatOfPcm } from "../../formats/audio/pcm.ts";
import type { Warn } from "../../input-error.ts";
import type { AnalysisRequest } from "./in-one-pass.ts";

export interface Part {
  readonly file: PcmFile;
  readonly frame: FrameSettings;
  /** One number, to which every task adds the frames that it has done. */
  readonly progress: BigInt64Array;
}

/** Stretches of one file come one after the other, and share their plan and their buffers. */
let latest: { key: unknown; builder: MeanSpectrumBuilder; read: ReturnType<typeof pcmReader> } | undefined;

/** The samples from `start` up to `end`, and the frames that begin among them. Both lie on the grid of hops. */
async function stretch({ file, frame, progress, start, end }: Part & { start: number; end: number }) {
  if (!latest || !deepEqual(latest.key, [file, frame]))
    latest = {
      key: [file, frame],
      builder: new MeanSpectrumBuilder(formatOfPcm(file.header), frame),
      read: pcmReader(file),
    };
  const { builder, read } = latest;
  builder.restart();
  for await (const block of read(start, end)) builder.push(block);
  for await (const block of read(end, Math.min(file.frames, end + frame.size - hopLength(frame))))
    builder.pushOverlap(block);
  Atomics.add(progress, 0, BigInt(end - start));
  return builder.totals;
}

/** From the first up to the end. */
export type Channels = readonly [first: number, end: number];

async function readThrough({ file, progress }: Part, take: (block: Block) => void, channels?: Channels): Promise<void> {
  for await (const block of pcmReader(file)(0, file.frames)) {
    take(sanitizeBlock(channels ? block.slice(...channels) : block));
    Atomics.add(progress, 0, BigInt(block[0].length));
  }
}

async function meters(part: Part & { options: MeterOptions; channels: Channels }) {
  const format = formatOfPcm(part.file.header);
  const bank = new MeterBank({ ...format, channelNames: format.channelNames.slice(...part.channels) }, part.options);
  bank.interrupt("file");
  await readThrough(part, (block) => bank.push(block), part.channels);
  bank.interrupt("file");
  return bank.read();
}

async function spectrogram(part: Part) {
  const { sampleRate, channelCount } = part.file.header;
  const builder = new SpectrogramBuilder({ ...part.frame, sampleRate }, channelCount, part.file.frames);
  await readThrough(part, (block) => builder.push(block));
  return builder.finish();
}

const whole = async (order: AnalysisRequest, warn: Warn) =>
  (await import("./in-one-pass.ts")).analyzeInOnePass(order, warn);

export const TASKS = { stretch, meters, spectrogram, whole, decode: decodeBatch };
export type TaskName = keyof typeof TASKS;
/** These take some milliseconds, however long the file is. */
export const SHORT_TASKS: readonly TaskName[] = ["stretch", "decode"];
export type Given<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type Made<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface Task {
  readonly name: TaskName;
  readonly given: unknown;
}

export const perform = ({ name, given }: Task, warn: Warn): Promise<unknown> => TASKS[name](given as never, warn);
