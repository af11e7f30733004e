/** Converts between FIR taps and power responses. A response has size/2 + 1 bins, from 0 Hz to half the sample rate. */

import type { RealFftPlan } from "../fft/plan.ts";
import { MAX_SIZE } from "../fft/planner.ts";
import { planRealFft } from "../fft/transform.ts";

/** The cache of plans. While the user drags a filter's handle, the same few sizes are needed over and over. */
const plans = new Map<number, WeakRef<RealFftPlan<Float64Array>>>();

/** Returns a float64 plan that all callers share, so a caller must finish with its arrays before the next call. */
export function cachedRealFft(size: number): RealFftPlan<Float64Array> {
  const plan = plans.get(size)?.deref() ?? planRealFft(size, { precision: 64 });
  plans.set(size, new WeakRef(plan));
  return plan;
}

const fftSizeOf = (power: Float64Array) => 2 * (power.length - 1);

/** Returns the smallest power of two that is at least `minSize`, but no more than the largest FFT size. */
export const nextFftSize = (minSize: number): number => Math.min(MAX_SIZE, 2 ** Math.ceil(Math.log2(minSize)));

export function powerResponse(taps: ArrayLike<number>, size: number): Float64Array {
  const { samples, re, im, forward } = cachedRealFft(size);
  samples.fill(0, taps.length).set(taps);
  forward();
  const power = new Float64Array(re.length);
  for (let bin = 0; bin < power.length; bin++) power[bin] = re[bin] * re[bin] + im[bin] * im[bin];
  return power;
}

/** Returns the linear-phase impulse response that has this power response, centred on the middle of the array. */
export function linearPhase(power: Float64Array): Float64Array {
  const { samples, re, im, inverse } = cachedRealFft(fftSizeOf(power));
  for (let bin = 0; bin < power.length; bin++) re[bin] = (bin % 2 === 0 ? 1 : -1) * Math.sqrt(power[bin]);
  im.fill(0);
  inverse();
  return samples.slice();
}

/**
 * Returns the minimum-phase impulse response that has this power response, by folding the cepstrum onto positive time.
 * Every bin's power must be above zero.
 */
export function minimumPhase(power: Float64Array): Float64Array {
  const { samples, re, im, forward, inverse, size } = cachedRealFft(fftSizeOf(power));
  for (let bin = 0; bin < power.length; bin++) re[bin] = Math.log(power[bin]);
  im.fill(0);
  inverse();
  samples[0] /= 2;
  samples[size / 2] /= 2;
  samples.fill(0, size / 2 + 1);
  forward();
  for (let bin = 0; bin < power.length; bin++) {
    const magnitude = Math.exp(re[bin]);
    re[bin] = magnitude * Math.cos(im[bin]);
    im[bin] = magnitude * Math.sin(im[bin]);
  }
  inverse();
  return samples.slice();
}

/**
 * Returns minimum-phase taps with the same length and magnitude response. `floor` is added to the power, which moves
 * the zeros off the unit circle.
 */
export function toMinimumPhase(taps: Float64Array, floor: number): Float64Array {
  const power = powerResponse(taps, nextFftSize(Math.max(4096, 16 * taps.length)));
  for (let bin = 0; bin < power.length; bin++) power[bin] += floor;
  return minimumPhase(power).slice(0, taps.length);
}
