/** An impulse response on its true time axis, and the places in it that readings start from. */

import { cachedRealFft, nextFftSize } from "../dsp/frequency-response.ts";

export interface FrequencyRange {
  readonly fromHz: number;
  readonly toHz: number;
}

/** Where a sweep's response could be read. */
export interface SweptRange extends FrequencyRange {
  /** The time in the response at which the recording of `toHz` ends. Each octave lower has `octaveSeconds` more. */
  readonly recordedUntil: number;
  readonly octaveSeconds: number;
}

export interface ImpulseResponse {
  readonly sampleRate: number;
  readonly samples: Float32Array;
  /** The time of the first sample, in seconds after the reference. */
  readonly startSeconds: number;
  /** Where it was measured, if that is not everywhere. */
  readonly sweptRange?: SweptRange;
}

export interface ComplexSpectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

const INTERPOLATION = { reach: 48, steps: 16 };
const DIRECT_SECONDS = 0.001;

/** From 0 at `from` to 1 at `to`, as half a Hann window. Either may be the larger. */
export function ramp(value: number, from: number, to: number): number {
  const share = (value - from) / (to - from);
  return share >= 1 ? 1 : share > 0 ? Math.sin((Math.PI / 2) * share) ** 2 : 0;
}

/** The DFT, with sample `origin` as time zero. More samples than `size` are folded, which leaves each bin exact. */
export function spectrumOf(values: ArrayLike<number>, size: number, origin = 0): ComplexSpectrum {
  const { samples, re, im, forward } = cachedRealFft(size);
  const first = ((-origin % size) + size) % size;
  samples.fill(0);
  if (first + values.length <= size) samples.set(values, first);
  else for (let n = 0; n < values.length; n++) samples[(first + n) % size] += values[n];
  forward();
  return { re: re.slice(), im: im.slice() };
}

/** Wraps an angle into the range from −180° to 180°. */
export const wrapDegrees = (degrees: number): number => degrees - 360 * Math.round(degrees / 360);

/** Returns the phase of a complex value in degrees, after a delay of `delayCycles` periods has been removed. */
export const phaseDegrees = (re: number, im: number, delayCycles: number): number =>
  wrapDegrees((180 / Math.PI) * Math.atan2(im, re) + 360 * delayCycles);

/** Returns the inverse FFT of Y·X*, with each bin multiplied by its weight. Negative lags are at the end. */
export function crossCorrelate(y: ComplexSpectrum, x: ComplexSpectrum, weights?: Float64Array): Float64Array {
  const { samples, re, im, inverse } = cachedRealFft(2 * (x.re.length - 1));
  const [{ re: xRe, im: xIm }, { re: yRe, im: yIm }] = [x, y];
  for (let bin = 0; bin < re.length; bin++) {
    const weight = weights ? weights[bin] : 1;
    re[bin] = weight * (yRe[bin] * xRe[bin] + yIm[bin] * xIm[bin]);
    im[bin] = weight * (yIm[bin] * xRe[bin] - yRe[bin] * xIm[bin]);
  }
  inverse();
  return samples.slice();
}

export function powersOf({ re, im }: ComplexSpectrum): Float64Array {
  const powers = new Float64Array(re.length);
  for (let bin = 0; bin < powers.length; bin++) powers[bin] = re[bin] * re[bin] + im[bin] * im[bin];
  return powers;
}

/** `length` samples of a circular sequence from `start` on, faded in over `rise` samples and out over `fall`. */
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

/** Through a filter that leaves the phase alone. The result has `lead` more samples in front, for its ringing. */
export function filterZeroPhase(
  values: ArrayLike<number>,
  sampleRate: number,
  gainAt: (hz: number) => number,
  lead: number,
): Float32Array {
  const { samples, re, im, forward, inverse, size } = cachedRealFft(nextFftSize(lead + values.length + sampleRate / 2));
  samples.fill(0).set(values, lead);
  forward();
  for (let bin = 0; bin < re.length; bin++) {
    const gain = gainAt((bin * sampleRate) / size);
    re[bin] *= gain;
    im[bin] *= gain;
  }
  inverse();
  return new Float32Array(samples.subarray(0, lead + values.length));
}

/** The place of the largest magnitude. */
export function peakOf(values: ArrayLike<number>, start = 0, end = values.length): number {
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

/** The first place that reaches this share of the largest magnitude. */
export function onsetOf(values: ArrayLike<number>, share: number): number {
  const threshold = share * Math.abs(values[peakOf(values)]);
  let place = 0;
  while (Math.abs(values[place]) < threshold) place++;
  return place;
}

/** Where the band-limited signal peaks beside sample `near`, to a fraction of a sample. */
export function finePeak(values: ArrayLike<number>, near: number): number {
  const { reach, steps } = INTERPOLATION;
  const heights = Array.from({ length: 2 * steps + 1 }, (_, step) => {
    let sum = 0;
    for (let n = Math.max(0, near - reach); n <= Math.min(values.length - 1, near + reach); n++) {
      const away = near + step / steps - 1 - n;
      const sinc = away === 0 ? 1 : Math.sin(Math.PI * away) / (Math.PI * away);
      sum += values[n] * sinc * Math.max(0, 1 - (away / reach) ** 2) ** 5;
    }
    return Math.abs(sum);
  });
  const best = peakOf(heights, 1, 2 * steps);
  const [before, peak, after] = heights.slice(best - 1, best + 2);
  const between = (after - before) / (2 * (2 * peak - before - after)) || 0;
  return near - 1 + (best + Math.max(-1, Math.min(1, between))) / steps;
}

/** The time of the highest peak, in seconds. */
export const peakTime = ({ samples, sampleRate, startSeconds }: ImpulseResponse): number =>
  startSeconds + finePeak(samples, peakOf(samples)) / sampleRate;

/** The time of the direct sound's peak, in seconds. A reflection may be up to 10 dB higher. */
export function arrivalTime({ samples, sampleRate, startSeconds }: ImpulseResponse): number {
  const onset = onsetOf(samples, 0.316);
  let place = peakOf(samples, onset, onset + DIRECT_SECONDS * sampleRate);
  while (Math.abs(samples[place + 1]) > Math.abs(samples[place])) place++;
  return startSeconds + finePeak(samples, place) / sampleRate;
}
