import type { Algorithm } from "./planner.ts";
import { simdPowerSpectrum } from "./simd/power-spectrum.ts";
import { isTuned, planRealFft, planSteps } from "./transform.ts";

/** Window, real FFT, squared magnitude and decibels, in one memory. Running it allocates nothing. */
export interface PowerSpectrumPlan {
  readonly samples: Float32Array;
  readonly power: Float32Array;
  readonly levels: Float32Array;
  /** power = |DFT(window · samples)|². Overwrites `samples` and `levels`. */
  transform(): void;
  /** levels = 10·log10(power), but no lower than the floor. */
  toDecibels(): void;
}

export function planPowerSpectrum(window: Float64Array, floorDb: number, algorithm: Algorithm): PowerSpectrumPlan {
  const size = window.length;
  const tuned =
    isTuned(algorithm) && size % 2 === 0 && simdPowerSpectrum(window, floorDb, planSteps(size / 2, 1, algorithm));
  return tuned || plainPowerSpectrum(window, floorDb, algorithm);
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
