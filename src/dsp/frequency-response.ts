/** Responses on a grid of size/2 + 1 frequencies, from 0 to half the rate, and the way back to taps. */

import type { RealFftPlan } from "../fft/plan.ts";
import { MAX_SIZE } from "../fft/planner.ts";
import { planRealFft } from "../fft/transform.ts";

/** While a handle is dragged, the same few sizes come again and again. A caller must be done before the next. */
const plans = new Map<number, WeakRef<RealFftPlan<Float64Array>>>();

export function cachedRealFft(size: number): RealFftPlan<Float64Array> {
  const plan = plans.get(size)?.deref() ?? planRealFft(size, { precision: 64 });
  plans.set(size, new WeakRef(plan));
  return plan;
}

const fftSizeOf = (power: Float64Array) => 2 * (power.length - 1);

/** The power of two from `least` up, as far as the FFT goes. */
export const nextFftSize = (minSize: number): number => Math.min(MAX_SIZE, 2 ** Math.ceil(Math.log2(minSize)));

export function powerResponse(taps: ArrayLike<number>, size: number): Float64Array {
  const { samples, re, im, forward } = cachedRealFft(size);
  samples.fill(0, taps.length).set(taps);
  forward();
  const power = new Float64Array(re.length);
  for (let bin = 0; bin < power.length; bin++) power[bin] = re[bin] * re[bin] + im[bin] * im[bin];
  return power;
}

/** The symmetric response with this power, centred on the middle of the array. */
export function linearPhase(power: Float64Array): Float64Array {
  const { samples, re, im, inverse } = cachedRealFft(fftSizeOf(power));
  for (let bin = 0; bin < power.length; bin++) re[bin] = (bin % 2 === 0 ? 1 : -1) * Math.sqrt(power[bin]);
  im.fill(0);
  inverse();
  return samples.slice();
}

/** The minimum-phase response with this power, which must be above zero: its cepstrum is folded onto positive time. */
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

/** Taps of the same length and magnitude. Adding `floor` to the power lifts the zeros off the unit circle. */
export function toMinimumPhase(taps: Float64Array, floor: number): Float64Array {
  const power = powerResponse(taps, nextFftSize(Math.max(4096, 16 * taps.length)));
  for (let bin = 0; bin < power.length; bin++) power[bin] += floor;
  return minimumPhase(power).slice(0, taps.length);
}
