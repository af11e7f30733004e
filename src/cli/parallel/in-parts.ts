/**
 * Analyzes a long uncompressed file on several threads. The spectrum is summed in chunks, and each meter reads the
 * whole file by itself. The chunks and the order of their sums are fixed, so no result depends on the number of
 * threads.
 */

import type { MeterName, Readings } from "../../analysis/meters/meters.ts";
import { MeanSpectrumBuilder } from "../../analysis/spectrum/mean-spectrum.ts";
import { hopLength } from "../../analysis/spectrum/options.ts";
import { planAnalysis } from "../../api/analysis-options.ts";
import { type AnalyzeOptions, finishAnalysis } from "../../api/analyze.ts";
import { checkMeterMemory } from "../../api/audio-input.ts";
import { type PcmFile, pcmFileOf } from "../../devices/pcm-file.ts";
import { formatOfPcm } from "../../formats/audio/pcm.ts";
import type { Warn } from "../../input-error.ts";
import { progressBar } from "../process/progress.ts";
import type { AnalysisRequest } from "./in-one-pass.ts";
import { runTask } from "./pool.ts";
import type { ChannelRange } from "./tasks.ts";

/** The samples in a chunk, over all channels. A chunk takes about 10 ms, so the threads finish together. */
const CHUNK_SAMPLES = 2 ** 21;
/** Larger frames would take too much memory on every thread. */
const MAX_FRAME_SAMPLES = 2 ** 18;

/** The slow meters whose channels are independent, and can therefore run on separate threads. */
const PER_CHANNEL_METERS: readonly string[] = ["soundLevel", "bands"] satisfies MeterName[];

/** Returns the file to split, or undefined if the request is better done in one pass. */
export async function fileForParts({ path, seconds, options }: AnalysisRequest): Promise<PcmFile | undefined> {
  const file = options.midSide ? undefined : await pcmFileOf(path);
  if (file === undefined) return undefined;
  const { channelCount, sampleRate } = file.header;
  const frames = Math.min(file.frames, Math.round((seconds ?? Number.POSITIVE_INFINITY) * sampleRate));
  const { size } = planAnalysis(options).frame;
  const isWorthSplitting = frames * channelCount > 2 * CHUNK_SAMPLES && size * channelCount <= MAX_FRAME_SAMPLES;
  return isWorthSplitting ? { ...file, frames } : undefined;
}

/** `threads` is the number of threads that this file does not share with other files. */
export async function analyzeInParts(file: PcmFile, options: AnalyzeOptions, threads: number, warn: Warn) {
  const { frame, meters: meterOptions } = planAnalysis(options);
  const { channelCount, sampleRate } = file.header;
  checkMeterMemory(file.path, formatOfPcm(file.header), meterOptions);
  const part = { file, frame, progress: new BigInt64Array(new SharedArrayBuffer(8)) };
  // The longest tasks come first.
  const spectrogram = options.spectrogram ? runTask("spectrogram", part, warn) : undefined;
  const wanted = Object.entries(meterOptions).filter(([, settings]) => settings !== undefined);
  const meters = wanted.flatMap(([name, settings]) =>
    splitChannels(channelCount, PER_CHANNEL_METERS.includes(name) ? Math.floor(threads / wanted.length) : 1).map(
      (channels) => runTask("meters", { ...part, options: { [name]: settings }, channels }, warn),
    ),
  );
  const length = hopLength(frame) * Math.ceil(CHUNK_SAMPLES / channelCount / hopLength(frame));
  const chunks = Array.from({ length: Math.ceil(file.frames / length) }, (_, index) =>
    runTask("chunk", { ...part, start: index * length, end: Math.min(file.frames, (index + 1) * length) }, warn),
  );

  const passes = 1 + meters.length + Number(spectrogram !== undefined);
  const bar = progressBar({ frames: file.frames, sampleRate }, () => Number(Atomics.load(part.progress, 0)) / passes);
  try {
    const builder = new MeanSpectrumBuilder(formatOfPcm(file.header), frame);
    // Each result is released as soon as it has been added.
    for (let next = chunks.shift(); next; next = chunks.shift()) builder.merge(await next);
    const readings = joinReadings(await Promise.all(meters));
    const { invalidSamples } = builder;
    const results = { mean: builder.finish(), invalidSamples, readings, spectrogram: await spectrogram };
    return finishAnalysis({ name: file.path }, results, options, warn);
  } finally {
    bar.remove();
  }
}

function splitChannels(channelCount: number, maxGroups: number): ChannelRange[] {
  const length = Math.max(1, Math.min(channelCount, maxGroups));
  const edge = (group: number) => Math.round((group * channelCount) / length);
  return Array.from({ length }, (_, group) => [edge(group), edge(group + 1)]);
}

/** Merges the tasks' readings. A meter appears more than once if its channels were split among threads. */
function joinReadings(parts: readonly Readings[]): Readings {
  const joined: Record<string, unknown> = {};
  for (const [name, reading] of parts.flatMap(Object.entries))
    joined[name] = name in joined ? [joined[name], reading].flat() : reading;
  return joined;
}
