/** Timing marks: one short sound, played before and after the sweep. Their spacing as heard gives the clocks' drift. */

import { nextFftSize } from "../../dsp/frequency-response.ts";
import { InputError } from "../../input-error.ts";
import { arrivalTime, crossCorrelate, excerpt, finePeak, peakOf, spectrumOf } from "../impulse.ts";
import type { Recording } from "../recordings.ts";
import { quantile, squaresOf, sumOf } from "../statistics.ts";
import { lengthOf, type Sweep, soundsIn } from "./recognize.ts";

export interface Marks {
  readonly shape: Float32Array;
  /** Where each starts in the reference. The last follows the sweep, and the others precede it. */
  readonly places: readonly number[];
}

const LONGEST_SECONDS = 1;
const ALIKE = { played: 0.98, heard: 0.7 };
/** The marks' speaker may be so much earlier or later than the sweep's. */
const SEARCH_SECONDS = 0.15;
/** The part of a mark's response that is compared, around its peak. */
const COMPARED_SECONDS = 0.01;
/** A mark's peak stands so far above the median of its surroundings. */
const MIN_HEIGHT = 15;
const MARGIN = 64;
const MAX_DRIFT = 2e-3;
/** In seconds. The second mark may be so far from where the first and the last put it. */
const MAX_DISAGREEMENT = 8e-6;

/** In the channel that played them, which may be the sweep's own. */
export function marksIn(samples: Float32Array, sweep: Sweep, sampleRate: number): Marks | undefined {
  const short = soundsIn(samples, sampleRate).filter((sound) => lengthOf(sound) < LONGEST_SECONDS * sampleRate);
  const before = short.filter(({ end }) => end <= sweep.start);
  const after = short.find(({ start }) => start >= sweep.end);
  if (before.length === 0 || !after) return undefined;
  const shape = samples.slice(after.start, after.end);
  const places = before.flatMap(({ start }) => {
    const { place, likeness } = bestMatch(shape, padded(samples, start - 4, shape.length + 8));
    return likeness > ALIKE.played ? start - 4 + place : [];
  });
  return places.length > 0 ? { shape, places: [...places, after.start] } : undefined;
}

/**
 * By how many samples the delay grows for each sample. `lag` is roughly the sweep's delay. Undefined where the marks
 * were not heard. Throws where they contradict each other.
 */
export function driftOf({ shape, places }: Marks, heard: Recording, lag: number): number | undefined {
  const { sampleRate } = heard;
  const [search, half] = [SEARCH_SECONDS, COMPARED_SECONDS].map((seconds) => Math.round(seconds * sampleRate));
  const response = (start: number, length: number) => matched(heard.samples, shape, start, length);

  const from = Math.round(places[0] + lag) - search;
  const first = response(from, 2 * search);
  const peak = peakOf(first);
  // Before its peak there is only noise, however long the room rings.
  const noise = quantile(response(from + peak - search, search).map(Math.abs), 0.5);
  if (!(Math.abs(first[peak]) > MIN_HEIGHT * noise)) return undefined;
  const model = excerpt(response(from + peak - half, 2 * half), 0, 2 * half, half / 2, half / 2);
  const gainAt = (place: number, reach: number) => {
    const distance = place - places[0];
    const start = from + peak - half + Math.round(distance) - reach;
    const match = bestMatch(model, response(start, 2 * (half + reach)));
    return { distance, samples: match.place - reach + Math.round(distance) - distance, likeness: match.likeness };
  };
  const lastPlace = places[places.length - 1];
  const gains = places.slice(1).map((place) => gainAt(place, Math.ceil(MAX_DRIFT * (lastPlace - places[0]))));
  const last = gains[gains.length - 1];
  const dropout = new InputError(
    `${heard.name} has a dropout: its timing marks show that samples were lost or added, or that something moved. Close other programs, and measure again.`,
  );
  if (!(last.likeness > ALIKE.heard)) {
    // A late buffer of the output moves the last mark further than any drift does.
    if (gainAt(lastPlace, search).likeness > ALIKE.heard) throw dropout;
    return undefined;
  }
  const drift = last.samples / last.distance;
  const disagrees = ({ distance, samples, likeness }: typeof last) =>
    likeness > ALIKE.heard && Math.abs(samples - drift * distance) > MAX_DISAGREEMENT * sampleRate;
  if (gains.some(disagrees)) throw dropout;
  return drift;
}

/** How late the first mark's direct sound is, in samples. `heard` has no drift left. */
export function marksLagOf({ shape, places }: Marks, heard: Float32Array, lag: number, sampleRate: number): number {
  const search = Math.round(SEARCH_SECONDS * sampleRate);
  const from = Math.round(places[0] + lag) - search;
  const samples = new Float32Array(matched(heard, shape, from, 2 * search));
  return from + arrivalTime({ samples, sampleRate, startSeconds: 0 }) * sampleRate - places[0];
}

/** The recording through the mark's matched filter, from `start` on. */
function matched(heard: Float32Array, shape: Float32Array, start: number, length: number): Float64Array {
  return correlation(padded(heard, start, length + shape.length), shape).subarray(0, length);
}

/** With zeros for what lies outside the samples. */
function padded(samples: Float32Array, start: number, length: number): Float32Array {
  const part = new Float32Array(length);
  const inside = samples.subarray(Math.max(0, start), Math.max(0, start + length));
  if (inside.length > 0) part.set(inside, Math.max(0, -start));
  return part;
}

/** Where `model` lies in `signal`, to a fraction of a sample, and their correlation there. */
function bestMatch(model: Float32Array | Float64Array, signal: Float32Array | Float64Array) {
  // The margin gives a peak at either end its neighbours.
  const products = excerpt(correlation(signal, model), -MARGIN, signal.length + MARGIN);
  const best = peakOf(products, MARGIN, MARGIN + signal.length - model.length + 1);
  const energies =
    sumOf(squaresOf(model)) * sumOf(squaresOf(signal.subarray(best - MARGIN, best - MARGIN + model.length)));
  return { place: finePeak(products, best) - MARGIN, likeness: products[best] / Math.sqrt(energies) };
}

/** The sum of model[n]·signal[n + lag] for each lag, with the negative ones at the end. */
function correlation(signal: ArrayLike<number>, model: ArrayLike<number>): Float64Array {
  const size = nextFftSize(signal.length + 2 * MARGIN);
  return crossCorrelate(spectrumOf(signal, size), spectrumOf(model, size));
}
