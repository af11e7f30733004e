import type { PowerSpectrumPlan } from "./plan.ts";
import type { Algorithm } from "./planner.ts";
import { simdPowerSpectrum } from "./simd/power-spectrum.ts";
import { planRealFft, planSteps, usesSimd } from "./transform.ts";

export function planPowerSpectrum(window: Float64Array, floorDb: number, algorithm: Algorithm): PowerSpectrumPlan {
  const size = window.length;
  const simd =
    usesSimd(algorithm) && size % 2 === 0 && simdPowerSpectrum(window, floorDb, planSteps(size / 2, 1, algorithm));
  return simd || plainPowerSpectrum(window, floorDb, algorithm);
}

function plainPowerSpectrum(window: Float64Array, floorDb: number, algorithm: Algorithm): PowerSpectrumPlan {
  const { samples, re, im, forward } = planRealFft(window.length, { algorithm });
  const power = new Float32Array(re.length);
  const levels = new Float32Array(re.length);
  return {
    samples,
    power,
    levels,
    transform() {
      for (let n = 0; n < samples.length; n++) samples[n] *= window[n];
      forward();
      for (let k = 0; k < power.length; k++) power[k] = re[k] * re[k] + im[k] * im[k];
    },
    toDecibels() {
      for (let k = 0; k < power.length; k++) levels[k] = Math.max(floorDb, 10 * Math.log10(power[k]));
    },
  };
}
