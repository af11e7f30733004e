/** Finds each time that a sweep was played in a recording, and chooses the one that answers the reference. */

import { InputError } from "../../input-error.ts";
import { excerpt, peakIndex } from "../impulse.ts";
import { quantile } from "../statistics.ts";
import { lengthOf, type RecognizedSweep } from "./recognize.ts";

/** One sweep in a recording. */
export interface SweepArrival {
  /** The delay after the reference's sweep, in samples. */
  readonly lag: number;
  /** The peak of the matched filter's output. */
  readonly height: number;
}

/** Two sweeps are at least this far apart, in lengths of the sweep and in seconds. A closer arrival is an echo. */
const MIN_SPACING = { lengths: 0.9, seconds: 0.6 };
/** A sweep is at most 30 dB weaker than the strongest one. */
const MIN_HEIGHT = 0.03;
/** A sweep's peak has `ratio` times the median magnitude within `seconds` of it. Noise reaches 7, and a knock less. */
const SHARPNESS = { ratio: 10, seconds: 0.25 };
/** A sweep in the recording may overhang an end of the reference by this much. */
const OVERHANG_SECONDS = 0.3;

export const minSweepSpacing = (sweep: RecognizedSweep, sampleRate: number): number =>
  Math.round(Math.max(MIN_SPACING.lengths * lengthOf(sweep), MIN_SPACING.seconds * sampleRate));

/**
 * Returns the sweeps in the order in which they were played. `matched` is the circular output of the sweep's matched
 * filter, and `firstLag` is the earliest lag that it stands for. The matched filter weights all octaves alike, so a
 * subwoofer's sweep is nearly as high there as a full-range speaker's.
 */
export function findSweeps(
  matched: Float64Array,
  firstLag: number,
  spacing: number,
  sampleRate: number,
): SweepArrival[] {
  const remaining = excerpt(matched, firstLag, matched.length);
  const halfWidth = Math.ceil(SHARPNESS.seconds * sampleRate);
  const threshold = MIN_HEIGHT * Math.abs(remaining[peakIndex(remaining)]);
  const arrivals: SweepArrival[] = [];
  for (let peak = peakIndex(remaining); Math.abs(remaining[peak]) > threshold; peak = peakIndex(remaining)) {
    const [lag, height] = [firstLag + peak, Math.abs(remaining[peak])];
    const around = excerpt(matched, lag - halfWidth, 2 * halfWidth).map(Math.abs);
    const isSweep = height >= around[peakIndex(around)] && height > SHARPNESS.ratio * quantile(around, 0.5);
    if (isSweep) arrivals.push({ lag, height });
    else if (arrivals.length === 0) break;
    const cleared = isSweep ? spacing : halfWidth;
    remaining.fill(0, Math.max(0, peak - cleared), peak + cleared);
  }
  return arrivals.sort((a, b) => a.lag - b.lag);
}

interface ChoiceContext {
  readonly sweep: RecognizedSweep;
  readonly referenceLength: number;
  readonly sampleRate: number;
  /** The name of the recording. */
  readonly name: string;
  /** The sweep that the user chose, counted from 0. */
  readonly sweepIndex?: number;
}

/**
 * Returns the index of the sweep to measure, with a warning if that is a guess. A reference that sweeps several
 * speakers in turn is silent in each channel while the others play. So the sweep that answers this channel is the one
 * that puts all the other sweeps inside the reference's silence.
 */
export function chooseSweep(
  arrivals: readonly SweepArrival[],
  context: ChoiceContext,
): { index: number; warning?: string } {
  const { sweep, referenceLength, sampleRate, name, sweepIndex } = context;
  const count = Math.max(1, arrivals.length);
  if (sweepIndex !== undefined) {
    if (sweepIndex < count) return { index: sweepIndex };
    throw new InputError(`${name} has no sweep ${sweepIndex + 1}. It holds ${count === 1 ? "only one" : count}.`);
  }
  if (arrivals.length === 0) return { index: 0 };
  const secondsOf = (samples: number) => (samples / sampleRate).toFixed(1);
  if (count === 1) {
    const [{ lag }] = arrivals;
    const isEarly = -lag > minSweepSpacing(sweep, sampleRate) && sweep.start + lag > -OVERHANG_SECONDS * sampleRate;
    const warning = `The sweep comes ${secondsOf(-lag)} s earlier in ${name} than in the reference. If several speakers were swept in turn, this may be another speaker's sweep.`;
    return { index: 0, warning: isEarly ? warning : undefined };
  }
  const overhang = OVERHANG_SECONDS * sampleRate;
  const fitting = arrivals.filter(
    ({ lag }) =>
      sweep.start + arrivals[0].lag - lag > -overhang &&
      sweep.end + arrivals[count - 1].lag - lag < referenceLength + overhang,
  );
  if (fitting.length === 1) return { index: arrivals.indexOf(fitting[0]) };
  const candidates = fitting.length > 0 ? fitting : arrivals;
  const index = arrivals.indexOf(candidates[peakIndex(candidates.map(({ height }) => height))]);
  const times = arrivals.map(({ lag }) => secondsOf(Math.max(0, sweep.start + lag))).join(", ");
  return {
    index,
    warning: `${name} holds ${count} sweeps, which start at ${times} s. This is the response to sweep ${index + 1}. In earglass transfer, --sweep chooses another, and --each-sweep gives them all.`,
  };
}
