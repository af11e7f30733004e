import { reasonsOf } from "../analysis/meters/meters.ts";
import { createRecorder, type SeriesPlan } from "../analysis/series/plan.ts";
import type { SeriesEntry } from "../analysis/series/recorder.ts";
import { formatClock } from "../charts/readouts.ts";
import type { Block } from "../dsp/block.ts";
import { toSeriesSnapshot, withBands } from "../formats/snapshot/build.ts";
import type { Snapshot } from "../formats/snapshot/schema.ts";
import { InputError, type Warn } from "../input-error.ts";
import { checkRange, RANGES } from "../option-ranges.ts";
import { type AnalysisOptions, frequencyRange, planAnalysis } from "./analysis-options.ts";
import { type AudioInput, checkMemory, checkMeterMemory, lossCounter, warnOfLosses } from "./audio-input.ts";

/** Here `from` and `to` are the edges of the trigger's band. */
export interface RecordOptions extends AnalysisOptions {
  /** Takes one snapshot for each interval of this many seconds. */
  readonly every?: number;
  /** Takes one snapshot whenever the band rises above this level in dB. */
  readonly above?: number;
  /** The minimum time between two triggered snapshots, in seconds. */
  readonly holdOff?: number;
  readonly name?: string;
}

export const DEFAULT_TRIGGER = { from: 20, to: 20000, holdOff: 1 };
/** Each reason for a missing reading is reported once, up to this many reasons. */
const MAX_REASONS = 20;

/** Throws an InputError for a bad option. */
export function planSeries(options: RecordOptions): SeriesPlan {
  const {
    every,
    above,
    from = DEFAULT_TRIGGER.from,
    to = DEFAULT_TRIGGER.to,
    holdOff = DEFAULT_TRIGGER.holdOff,
  } = options;
  const analysis = planAnalysis({ ...options, from: undefined, to: undefined });
  checkRange("interval", every, RANGES.duration);
  if (every !== undefined) return { ...analysis, when: { everySeconds: every } };
  if (above === undefined)
    throw new InputError("record needs to know when to save. Give --every 10s, or --above with a level.");
  frequencyRange({ from, to });
  return { ...analysis, when: { trigger: { fromHz: from, toHz: to, levelDb: above, holdOffSeconds: holdOff } } };
}

/**
 * Yields a series of snapshots as the input arrives. An interval's snapshot normally waits for the next frame, and a
 * "pause" among the blocks releases it at once. If the input fails, the unfinished interval is still yielded.
 */
export async function* record(
  input: Omit<AudioInput, "blocks"> & { readonly blocks: AsyncIterable<Block | "pause"> },
  options: RecordOptions,
  warn: Warn,
): AsyncGenerator<Snapshot> {
  const plan = planSeries(options);
  checkMemory(input, plan.frame.size);
  checkMeterMemory(input.name, input, plan.meters);
  if ("trigger" in plan.when && plan.when.trigger.fromHz >= input.sampleRate / 2)
    throw new InputError(`${input.name} has no frequencies above ${input.sampleRate / 2} Hz. Lower --from.`);
  const recorder = createRecorder(input, plan);
  const startedAt = Date.now();
  const reported = new Set<string>();
  const newLosses = lossCounter(input);
  let [index, unplacedSamples] = [0, 0];

  function* snapshotsOf(entries: readonly SeriesEntry[]): Generator<Snapshot> {
    for (const entry of entries) {
      for (const reason of reasonsOf(entry.readings, input.channelNames))
        if (reported.size < MAX_REASONS && !reported.has(reason) && reported.add(reason))
          warn(`At ${formatClock(entry.startSeconds)}: ${reason}`);
      const losses = input.losses && { droppedSamples: entry.droppedSamples + unplacedSamples, unplacedSamples };
      const fields = { name: options.name, source: input.name, ...losses };
      unplacedSamples = 0;
      yield withBands(toSeriesSnapshot(entry, index++, startedAt, fields), options.bands);
    }
  }

  try {
    for await (const block of input.blocks) {
      const { gap, unplaced } = newLosses();
      unplacedSamples += unplaced;
      if (gap > 0) yield* snapshotsOf(recorder.interrupt("gap", gap));
      yield* snapshotsOf(block === "pause" ? recorder.flush() : recorder.push(block));
    }
  } finally {
    yield* snapshotsOf(recorder.finish());
  }
  warnOfLosses(input, warn);
}
