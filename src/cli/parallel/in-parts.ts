/**
 * Measures a long uncompressed file on several threads. The spectrum is summed in stretches, and each meter reads the
 * whole file for itself. Neither the stretches nor the order of the sums depend on the number of threads, so no result does.
 */

import type { MeterName, Readings } from "../../analysis/meters/meters.ts";
import { MeanSpectrumBuilder } from "../../analysis/spectrum/mean-spectrum.ts";
import { hopLength } from "../../analysis/spectrum/options.ts";
import { planAnalysis } from "../../api/analysis-options.ts";
import { type AnalyzeOptions, finishAnalysis } from "../../api/analyze.ts";
import { type PcmFile, pcmFileOf } from "../../devices/pcm-file.ts";
import { formatOfPcm } from "../../formats/audio/pcm.ts";
import type { Warn } from "../../input-error.ts";
import { progressBar } from "../process/progress.ts";
import type { AnalysisRequest } from "./in-one-pass.ts";
import { runTask } from "./pool.ts";
import type { Channels } from "./tasks.ts";

/** Over all channels. A stretch takes about 10 ms, so that the threads end together. */
const STRETCH_SAMPLES = 2 ** 21;
/** Larger frames would take too much memory on every thread. */
const MAX_FRAME_SAMPLES = 2 ** 18;

/** The slow meters whose channels have nothing to do with one another. */
const BY_CHANNEL: readonly string[] = ["soundLevel", "bands"] satisfies MeterName[];

/** Undefined for an order that is better done in one pass. */
export async function fileForParts({ path, seconds, options }: AnalysisRequest): Promise<PcmFile | undefined> {
  const file = options.midSide ? undefined : await pcmFileOf(path);
  if (file === undefined) return undefined;
  const { channelCount, sampleRate } = file.header;
  const frames = Math.min(file.frames, Math.round((seconds ?? Number.POSITIVE_INFINITY) * sampleRate));
  const { size } = planAnalysis(options).frame;
  const suits = frames * channelCount > 2 * STRETCH_SAMPLES && size * channelCount <= MAX_FRAME_SAMPLES;
  return suits ? { ...file, frames } : undefined;
}

/** `threads` are those that this file has to itself. */
export async function analyzeInParts(file: PcmFile, options: AnalyzeOptions, threads: number, warn: Warn) {
  const { frame, meters: meterOptions } = planAnalysis(options);
  const { channelCount, sampleRate } = file.header;
  const part = { file, frame, progress: new BigInt64Array(new SharedArrayBuffer(8)) };
  // The longest tasks come first.
  const spectrogram = options.spectrogram ? runTask("spectrogram", part, warn) : undefined;
  const wanted = Object.entries(meterOptions).filter(([, settings]) => settings !== undefined);
  const meters = wanted.flatMap(([name, settings]) =>
    shareChannels(channelCount, BY_CHANNEL.includes(name) ? Math.floor(threads / wanted.length) : 1).map((channels) =>
      runTask("meters", { ...part, options: { [name]: settings }, channels }, warn),
    ),
  );
  const length = hopLength(frame) * Math.ceil(STRETCH_SAMPLES / channelCount / hopLength(frame));
  const stretches = Array.from({ length: Math.ceil(file.frames / length) }, (_, index) =>
    runTask("stretch", { ...part, start: index * length, end: Math.min(file.frames, (index + 1) * length) }, warn),
  );

  const passes = 1 + meters.length + Number(spectrogram !== undefined);
  const bar = progressBar({ frames: file.frames, sampleRate }, () => Number(Atomics.load(part.progress, 0)) / passes);
  try {
    const builder = new MeanSpectrumBuilder(formatOfPcm(file.header), frame);
    // Each result is let go once it has been added.
    for (let next = stretches.shift(); next; next = stretches.shift()) builder.include(await next);
    const readings = joinReadings(await Promise.all(meters));
    const { invalidSamples } = builder;
    const results = { mean: builder.finish(), invalidSamples, readings, spectrogram: await spectrogram };
    return finishAnalysis({ name: file.path }, results, options, warn);
  } finally {
    bar.remove();
  }
}

function shareChannels(channelCount: number, maxShares: number): Channels[] {
  const length = Math.max(1, Math.min(channelCount, maxShares));
  const edge = (share: number) => Math.round((share * channelCount) / length);
  return Array.from({ length }, (_, share) => [edge(share), edge(share + 1)]);
}

/** A meter that comes more than once has had its channels shared out. */
function joinReadings(parts: readonly Readings[]): Readings {
  const joined: Record<string, unknown> = {};
  for (const [name, reading] of parts.flatMap(Object.entries))
    joined[name] = name in joined ? [joined[name], reading].flat() : reading;
  return joined;
}
