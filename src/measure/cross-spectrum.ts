import { makeWindow } from "../dsp/windows.ts";
import type { RealFftPlan } from "../fft/plan.ts";

/** Sums over frames of |X|², |Y|² and Y·conj X. */
export interface CrossSpectrum {
  readonly xx: Float64Array;
  readonly yy: Float64Array;
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly frames: number;
}

/** Two recordings of one length, lined up in time. */
export interface Pair {
  readonly x: Float32Array;
  readonly y: Float32Array;
}

export const cutPair = ({ x, y }: Pair, start: number, end: number): Pair => ({
  x: x.subarray(start, end),
  y: y.subarray(start, end),
});

/** With y moved earlier by `delay` samples, and cut to what both have. */
export function linedUp(x: Float32Array, y: Float32Array, delay: number): Pair {
  const pair = { x: x.subarray(Math.max(0, -delay)), y: y.subarray(Math.max(0, delay)) };
  return cutPair(pair, 0, Math.min(pair.x.length, pair.y.length));
}

/**
 * Hann frames, a quarter apart. With `overhang` they run off both ends, so that a sweep's first and last notes count in
 * full. That does not suit noise or music: the ends cut it off unwindowed, and its bass leaks into every notch.
 */
export function crossSpectrum({ x, y }: Pair, plan: RealFftPlan<Float64Array>, overhang = false): CrossSpectrum {
  const { size, samples, re, im } = plan;
  const window = makeWindow("hann", size);
  const [xx, yy, crossRe, crossIm, xRe, xIm] = Array.from({ length: 6 }, () => new Float64Array(re.length));
  const transform = (signal: Float32Array, start: number) => {
    samples.fill(0);
    for (let n = Math.max(0, -start); n < Math.min(size, signal.length - start); n++)
      samples[n] = window[n] * signal[start + n];
    plan.forward();
  };
  const reach = overhang ? size >> 1 : 0;
  let frames = 0;
  for (let start = -reach; start + size <= x.length + reach; start += Math.ceil(size / 4), frames++) {
    transform(x, start);
    xRe.set(re);
    xIm.set(im);
    transform(y, start);
    for (let bin = 0; bin < re.length; bin++) {
      xx[bin] += xRe[bin] * xRe[bin] + xIm[bin] * xIm[bin];
      yy[bin] += re[bin] * re[bin] + im[bin] * im[bin];
      crossRe[bin] += re[bin] * xRe[bin] + im[bin] * xIm[bin];
      crossIm[bin] += im[bin] * xRe[bin] - re[bin] * xIm[bin];
    }
  }
  return { xx, yy, re: crossRe, im: crossIm, frames };
}

export function coherenceOf({ xx, yy, re, im }: CrossSpectrum): Float64Array {
  return xx.map((power, bin) => Math.min(1, (re[bin] ** 2 + im[bin] ** 2) / (power * yy[bin]) || 0));
}

/** The place of the largest magnitude in a circular sequence, from −length/2 to length/2. */
export function peakLag(values: Float64Array): number {
  const most = values.length >> 1;
  let best = 0;
  const at = (lag: number) => Math.abs(values[(lag + values.length) % values.length]);
  for (let lag = -most; lag <= most; lag++) if (at(lag) > at(best)) best = lag;
  return best;
}
