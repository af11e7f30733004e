import { makeWindow } from "../dsp/windows.ts";
import type { RealFftPlan } from "../fft/plan.ts";

/** The auto-spectra |X|² and |Y|² and the cross-spectrum Y·X*, each summed over all frames. */
export interface CrossSpectrum {
  readonly xx: Float64Array;
  readonly yy: Float64Array;
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly frames: number;
}

/** A reference x and a measured signal y that have the same length and are aligned in time. */
export interface AlignedPair {
  readonly x: Float32Array;
  readonly y: Float32Array;
}

export const slicePair = ({ x, y }: AlignedPair, start: number, end: number): AlignedPair => ({
  x: x.subarray(start, end),
  y: y.subarray(start, end),
});

/** Moves y earlier by `delay` samples, and cuts both signals to the part that they share. */
export function alignPair(x: Float32Array, y: Float32Array, delay: number): AlignedPair {
  const pair = { x: x.subarray(Math.max(0, -delay)), y: y.subarray(Math.max(0, delay)) };
  return slicePair(pair, 0, Math.min(pair.x.length, pair.y.length));
}

/**
 * Sums Hann frames that overlap by 75 %. With `overhang`, the frames extend past both ends, so that the start and the
 * end of a sweep count in full. That does not suit noise or music, because the ends would cut the signal off without a
 * window, and its bass would leak into every notch.
 */
export function crossSpectrum({ x, y }: AlignedPair, plan: RealFftPlan<Float64Array>, overhang = false): CrossSpectrum {
  const { size, samples, re, im } = plan;
  const window = makeWindow("hann", size);
  const [xx, yy, crossRe, crossIm, xRe, xIm] = Array.from({ length: 6 }, () => new Float64Array(re.length));
  const transform = (signal: Float32Array, start: number) => {
    windowFrame(signal, start, window, samples);
    plan.forward();
  };
  const margin = overhang ? size >> 1 : 0;
  let frames = 0;
  for (let start = -margin; start + size <= x.length + margin; start += Math.ceil(size / 4), frames++) {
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

/** Writes the windowed frame that begins at `start` into `frame`. Samples outside the signal count as zeros. */
function windowFrame(signal: Float32Array, start: number, window: Float64Array, frame: Float64Array): void {
  const end = Math.min(window.length, signal.length - start);
  frame.fill(0);
  for (let n = Math.max(0, -start); n < end; n++) frame[n] = window[n] * signal[start + n];
}

export function coherenceOf({ xx, yy, re, im }: CrossSpectrum): Float64Array {
  return xx.map((power, bin) => Math.min(1, (re[bin] ** 2 + im[bin] ** 2) / (power * yy[bin]) || 0));
}

/** Returns the lag of the largest magnitude in a circular sequence, from −length/2 to length/2. */
export function peakLag(values: Float64Array): number {
  const maxLag = values.length >> 1;
  let best = 0;
  const at = (lag: number) => Math.abs(values[(lag + values.length) % values.length]);
  for (let lag = -maxLag; lag <= maxLag; lag++) if (at(lag) > at(best)) best = lag;
  return best;
}
