/** Complex spectra of whole signals, and the filters and correlations that are calculated with them. */

import { cachedRealFft, nextFftSize } from "../dsp/frequency-response.ts";

export interface ComplexSpectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** Returns the DFT with sample `origin` as time zero. Samples beyond `size` wrap around, which keeps each bin exact. */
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

/** Applies a zero-phase filter. The result has `lead` extra samples in front, which hold the filter's pre-ringing. */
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
