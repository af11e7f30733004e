/** The impulse response, and functions that window it and find its peak and its onset. */

import { checkSampleRate, RANGES } from "../option-ranges.ts";

export interface FrequencyRange {
  readonly fromHz: number;
  readonly toHz: number;
}

/** The range in which the response to a sweep could be read. */
export interface SweptRange extends FrequencyRange {
  /**
   * The time in the impulse response, in seconds, at which the recording of `toHz` ends. Each lower octave was recorded
   * for `octaveSeconds` longer.
   */
  readonly recordedUntil: number;
  readonly octaveSeconds: number;
}

export interface ImpulseResponse {
  readonly sampleRate: number;
  readonly samples: Float32Array;
  /** The time of the first sample, relative to the reference signal. */
  readonly startSeconds: number;
  /** The valid range, if the impulse response comes from a sweep. */
  readonly sweptRange?: SweptRange;
}

const INTERPOLATION = { halfWidth: 48, steps: 16 };
const DIRECT_SECONDS = 0.001;

/** Throws an InputError if the rate is out of range. The work grows with the rate, which a tiny file can claim. */
export const checkImpulseRate = (sampleRate: number, name = "The impulse response"): void =>
  checkSampleRate(name, sampleRate, RANGES.impulseSampleRate, "the analysis of an impulse response");

/** Rises from 0 at `from` to 1 at `to` in the shape of half a Hann window. Either limit may be the larger one. */
export function ramp(value: number, from: number, to: number): number {
  const fraction = (value - from) / (to - from);
  return fraction >= 1 ? 1 : fraction > 0 ? Math.sin((Math.PI / 2) * fraction) ** 2 : 0;
}

/**
 * Copies `length` samples of a circular sequence from `start` on, with a fade-in of `rise` samples and a fade-out of
 * `fall`.
 */
export function excerpt(
  values: Float32Array | Float64Array,
  start: number,
  length: number,
  rise = 0,
  fall = 0,
): Float64Array {
  const part = new Float64Array(length);
  const size = values.length;
  for (let n = 0, at = ((start % size) + size) % size; n < length; n += size - at, at = 0)
    part.set(values.subarray(at, at + length - n), n);
  for (let n = 0; n < Math.min(rise, length); n++) part[n] *= ramp(n + 0.5, 0, rise);
  for (let n = 0; n < Math.min(fall, length); n++) part[length - 1 - n] *= ramp(n + 0.5, 0, fall);
  return part;
}

/** Returns the index of the largest magnitude. */
export function peakIndex(values: ArrayLike<number>, start = 0, end = values.length): number {
  const stop = Math.min(end, values.length);
  let best = start;
  let highest = -1;
  for (let n = start; n < stop; n++) {
    const height = Math.abs(values[n]);
    if (!(height > highest)) continue;
    best = n;
    highest = height;
  }
  return best;
}

/** Returns the first index at which the magnitude reaches this fraction of its maximum. */
export function onsetIndex(values: ArrayLike<number>, fraction: number): number {
  const threshold = fraction * Math.abs(values[peakIndex(values)]);
  let position = 0;
  while (Math.abs(values[position]) < threshold) position++;
  return position;
}

/** Returns the offset of a parabola's vertex from the middle one of three evenly spaced points. */
export const parabolaVertex = (before: number, peak: number, after: number): number =>
  (after - before) / (2 * (2 * peak - before - after));

/** Returns the fractional index at which the band-limited signal peaks, within one sample of `near`. */
export function interpolatePeak(values: ArrayLike<number>, near: number): number {
  const { halfWidth, steps } = INTERPOLATION;
  const heights = Array.from({ length: 2 * steps + 1 }, (_, step) => {
    let sum = 0;
    for (let n = Math.max(0, near - halfWidth); n <= Math.min(values.length - 1, near + halfWidth); n++) {
      const away = near + step / steps - 1 - n;
      const sinc = away === 0 ? 1 : Math.sin(Math.PI * away) / (Math.PI * away);
      sum += values[n] * sinc * Math.max(0, 1 - (away / halfWidth) ** 2) ** 5;
    }
    return Math.abs(sum);
  });
  const best = peakIndex(heights, 1, 2 * steps);
  const [before, peak, after] = heights.slice(best - 1, best + 2);
  const between = parabolaVertex(before, peak, after) || 0;
  return near - 1 + (best + Math.max(-1, Math.min(1, between))) / steps;
}

/** Returns the time of the highest peak, in seconds. */
export const peakTime = ({ samples, sampleRate, startSeconds }: ImpulseResponse): number =>
  startSeconds + interpolatePeak(samples, peakIndex(samples)) / sampleRate;

/** Returns the time of the direct sound's peak, in seconds. A later reflection may be up to 10 dB higher. */
export function arrivalTime({ samples, sampleRate, startSeconds }: ImpulseResponse): number {
  const onset = onsetIndex(samples, 0.316);
  let position = peakIndex(samples, onset, onset + DIRECT_SECONDS * sampleRate);
  while (Math.abs(samples[position + 1]) > Math.abs(samples[position])) position++;
  return startSeconds + interpolatePeak(samples, position) / sampleRate;
}
