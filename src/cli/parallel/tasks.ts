/** The tasks that any thread of the pool can run. Each takes and returns plain data. */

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

export interface FileTask {
  readonly file: PcmFile;
  readonly frame: FrameSettings;
  /** A shared counter, to which every task adds the frames that it has processed. */
  readonly progress: BigInt64Array;
}

/** The chunks of one file arrive one after another, so they reuse one FFT plan and its buffers. */
let cached: { key: unknown; builder: MeanSpectrumBuilder; read: ReturnType<typeof pcmReader> } | undefined;

/**
 * Sums the samples from `start` up to `end`, and the FFT frames that begin there. Both positions are multiples of the
 * hop.
 */
async function chunk({ file, frame, progress, start, end }: FileTask & { start: number; end: number }) {
  if (!cached || !deepEqual(cached.key, [file, frame]))
    cached = {
      key: [file, frame],
      builder: new MeanSpectrumBuilder(formatOfPcm(file.header), frame),
      read: pcmReader(file),
    };
  const { builder, read } = cached;
  builder.restart();
  for await (const block of read(start, end)) builder.push(block);
  for await (const block of read(end, Math.min(file.frames, end + frame.size - hopLength(frame))))
    builder.pushOverlap(block);
  Atomics.add(progress, 0, BigInt(end - start));
  return builder.totals;
}

/** The first channel, and the channel after the last. */
export type ChannelRange = readonly [first: number, end: number];

async function readThrough(
  { file, progress }: FileTask,
  onBlock: (block: Block) => void,
  channels?: ChannelRange,
): Promise<void> {
  for await (const block of pcmReader(file)(0, file.frames)) {
    onBlock(sanitizeBlock(channels ? block.slice(...channels) : block));
    Atomics.add(progress, 0, BigInt(block[0].length));
  }
}

async function meters(part: FileTask & { options: MeterOptions; channels: ChannelRange }) {
  const format = formatOfPcm(part.file.header);
  const bank = new MeterBank({ ...format, channelNames: format.channelNames.slice(...part.channels) }, part.options);
  bank.interrupt("file");
  await readThrough(part, (block) => bank.push(block), part.channels);
  bank.interrupt("file");
  return bank.read();
}

async function spectrogram(part: FileTask) {
  const { sampleRate, channelCount } = part.file.header;
  const builder = new SpectrogramBuilder({ ...part.frame, sampleRate }, channelCount, part.file.frames);
  await readThrough(part, (block) => builder.push(block));
  return builder.finish();
}

const whole = async (request: AnalysisRequest, warn: Warn) =>
  (await import("./in-one-pass.ts")).analyzeInOnePass(request, warn);

export const TASKS = { chunk, meters, spectrogram, whole, decode: decodeBatch };
export type TaskName = keyof typeof TASKS;
/** These tasks take a few milliseconds, however long the file is. */
export const SHORT_TASKS: readonly TaskName[] = ["chunk", "decode"];
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface Task {
  readonly name: TaskName;
  readonly input: unknown;
}

export const perform = ({ name, input }: Task, warn: Warn): Promise<unknown> => TASKS[name](input as never, warn);
