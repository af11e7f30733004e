/**
 * The acoustic timing reference is a short sound, the timing mark, that is played before and after the sweep. The first
 * mark gives time zero, and the spacing of the marks in the recording gives the clock drift.
 */

import { nextFftSize } from "../../dsp/frequency-response.ts";
import { InputError } from "../../input-error.ts";
import { arrivalTime, excerpt, interpolatePeak, peakIndex } from "../impulse.ts";
import type { Recording } from "../recordings.ts";
import { crossCorrelate, spectrumOf } from "../spectrum.ts";
import { quantile, squaresOf, sumOf } from "../statistics.ts";
import { findSounds, lengthOf, type RecognizedSweep } from "./recognize.ts";

export interface TimingMarks {
  readonly shape: Float32Array;
  /**
   * The index at which each mark starts in the reference. The last mark follows the sweep, and the others precede it.
   */
  readonly positions: readonly number[];
}

const MAX_MARK_SECONDS = 1;
const MIN_SIMILARITY = { played: 0.98, recorded: 0.7 };
/** The speaker that plays the marks may be this much earlier or later than the one that plays the sweep. */
const SEARCH_SECONDS = 0.15;
/** Two recorded marks are compared over this time on each side of their peaks. */
const COMPARED_SECONDS = 0.01;
/** The peak of a mark must be this many times the median magnitude before it. */
const MIN_HEIGHT = 15;
const MARGIN = 64;
const MAX_DRIFT = 2e-3;
/** The second mark may be this many seconds away from the time that the first and the last mark predict. */
const MAX_DISAGREEMENT = 8e-6;

/**
 * Finds the marks in the channel that played them, which may be the sweep's channel. Returns undefined if it has none.
 */
export function findMarks(samples: Float32Array, sweep: RecognizedSweep, sampleRate: number): TimingMarks | undefined {
  const short = findSounds(samples, sampleRate).filter((sound) => lengthOf(sound) < MAX_MARK_SECONDS * sampleRate);
  const before = short.filter(({ end }) => end <= sweep.start);
  const after = short.find(({ start }) => start >= sweep.end);
  if (before.length === 0 || !after) return undefined;
  const shape = samples.slice(after.start, after.end);
  const positions = before.flatMap(({ start }) => {
    const { position, similarity } = bestMatch(shape, padded(samples, start - 4, shape.length + 8));
    return similarity > MIN_SIMILARITY.played ? start - 4 + position : [];
  });
  return positions.length > 0 ? { shape, positions: [...positions, after.start] } : undefined;
}

/**
 * Returns the growth of the delay in samples per sample. `lag` is the approximate delay of the sweep. Returns undefined
 * if the marks are not in the recording, and throws an InputError if they contradict each other.
 */
export function driftFromMarks(
  { shape, positions }: TimingMarks,
  recorded: Recording,
  lag: number,
): number | undefined {
  const { sampleRate } = recorded;
  const [search, half] = [SEARCH_SECONDS, COMPARED_SECONDS].map((seconds) => Math.round(seconds * sampleRate));
  const response = (start: number, length: number) => matched(recorded.samples, shape, start, length);

  const from = Math.round(positions[0] + lag) - search;
  const first = response(from, 2 * search);
  const peak = peakIndex(first);
  // Before the mark's peak there is only noise, however long the room rings.
  const noise = quantile(response(from + peak - search, search).map(Math.abs), 0.5);
  if (!(Math.abs(first[peak]) > MIN_HEIGHT * noise)) return undefined;
  const template = excerpt(response(from + peak - half, 2 * half), 0, 2 * half, half / 2, half / 2);
  const shiftAt = (position: number, halfWidth: number) => {
    const distance = position - positions[0];
    const start = from + peak - half + Math.round(distance) - halfWidth;
    const match = bestMatch(template, response(start, 2 * (half + halfWidth)));
    return {
      distance,
      samples: match.position - halfWidth + Math.round(distance) - distance,
      similarity: match.similarity,
    };
  };
  const lastPlace = positions[positions.length - 1];
  const shifts = positions
    .slice(1)
    .map((position) => shiftAt(position, Math.ceil(MAX_DRIFT * (lastPlace - positions[0]))));
  const last = shifts[shifts.length - 1];
  const dropout = new InputError(
    `${recorded.name} has a dropout: its timing marks show that samples were lost or added, or that something moved. Close other programs, and measure again.`,
  );
  if (!(last.similarity > MIN_SIMILARITY.recorded)) {
    // An underrun of the output moves the last mark further than any drift does.
    if (shiftAt(lastPlace, search).similarity > MIN_SIMILARITY.recorded) throw dropout;
    return undefined;
  }
  const drift = last.samples / last.distance;
  const disagrees = ({ distance, samples, similarity }: typeof last) =>
    similarity > MIN_SIMILARITY.recorded && Math.abs(samples - drift * distance) > MAX_DISAGREEMENT * sampleRate;
  if (shifts.some(disagrees)) throw dropout;
  return drift;
}

/** Returns the delay of the first mark's direct sound. The drift must already have been removed from the recording. */
export function marksDelaySamples(
  { shape, positions }: TimingMarks,
  recorded: Float32Array,
  lag: number,
  sampleRate: number,
): number {
  const search = Math.round(SEARCH_SECONDS * sampleRate);
  const from = Math.round(positions[0] + lag) - search;
  const samples = new Float32Array(matched(recorded, shape, from, 2 * search));
  return from + arrivalTime({ samples, sampleRate, startSeconds: 0 }) * sampleRate - positions[0];
}

/** Returns the output of the mark's matched filter, from index `start` of the recording on. */
const matched = (recorded: Float32Array, shape: Float32Array, start: number, length: number): Float64Array =>
  correlation(padded(recorded, start, length + shape.length), shape).subarray(0, length);

/** Copies a part of the samples, with zeros for any indices outside them. */
function padded(samples: Float32Array, start: number, length: number): Float32Array {
  const part = new Float32Array(length);
  const inside = samples.subarray(Math.max(0, start), Math.max(0, start + length));
  if (inside.length > 0) part.set(inside, Math.max(0, -start));
  return part;
}

/** Returns the fractional index at which `template` best matches `signal`, and their normalized correlation there. */
function bestMatch(template: Float32Array | Float64Array, signal: Float32Array | Float64Array) {
  // The margin gives a peak at either end the neighbours that interpolation needs.
  const products = excerpt(correlation(signal, template), -MARGIN, signal.length + MARGIN);
  const best = peakIndex(products, MARGIN, MARGIN + signal.length - template.length + 1);
  const energies =
    sumOf(squaresOf(template)) * sumOf(squaresOf(signal.subarray(best - MARGIN, best - MARGIN + template.length)));
  return { position: interpolatePeak(products, best) - MARGIN, similarity: products[best] / Math.sqrt(energies) };
}

/** Returns the sum of template[n]·signal[n + lag] for each lag. Negative lags are at the end. */
function correlation(signal: ArrayLike<number>, template: ArrayLike<number>): Float64Array {
  const size = nextFftSize(signal.length + 2 * MARGIN);
  return crossCorrelate(spectrumOf(signal, size), spectrumOf(template, size));
}
