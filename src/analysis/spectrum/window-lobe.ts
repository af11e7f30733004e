/** Models the lobe that a window makes of a single tone. Peaks are fitted to this shape. */

import { polynomialPower } from "../../dsp/biquad.ts";
import { makeWindow, type WindowName } from "../../dsp/windows.ts";

/** Measured in bins, the lobe hardly changes for windows longer than this. */
const MODEL_LENGTH = 512;
const STEPS_PER_BIN = 128;
const SKIRT_BINS = 32;
const SKIRT_STEPS_PER_BIN = 4;

export interface WindowLobe {
  /**
   * Returns the tone that best explains the magnitudes of a bin, its larger neighbour and its smaller neighbour.
   * `offset` is in bins, towards the larger neighbour.
   */
  fit(own: number, larger: number, smaller: number): { offset: number; amplitude: number };
  /** Returns the maximum leakage of a tone of amplitude 1, at this distance or further. */
  leakage(distanceBins: number): number;
}

/** Models a window of `length` samples in an FFT of `size` points. */
export function modelLobe(name: WindowName, length: number, size: number): WindowLobe {
  const response = windowResponse(makeWindow(name, Math.min(length, MODEL_LENGTH)));
  const lengthRatio = length / size;

  // There is one template for each offset, from one step below 0 to one step above half a bin.
  const templates = Array.from({ length: STEPS_PER_BIN / 2 + 3 }, (_, index) => {
    const offset = (index - 1) / STEPS_PER_BIN;
    const heights = [offset, 1 - offset, 1 + offset].map((distance) => response(distance * lengthRatio));
    const norm = Math.hypot(...heights);
    return { norm, own: heights[0] / norm, larger: heights[1] / norm, smaller: heights[2] / norm };
  });

  const skirt = new Float64Array(Math.min(SKIRT_BINS, Math.ceil(length / 2)) * SKIRT_STEPS_PER_BIN);
  for (let index = skirt.length - 1; index >= 0; index--) {
    skirt[index] = Math.max(response(index / SKIRT_STEPS_PER_BIN), skirt[index + 1] ?? 0);
  }

  return {
    fit(own, larger, smaller) {
      // The least-squares fit is the template with the largest projection.
      const scores = templates.map((each) => own * each.own + larger * each.larger + smaller * each.smaller);
      let best = 1;
      for (let index = 2; index < scores.length - 1; index++) if (scores[index] > scores[best]) best = index;
      const [below, at, above] = scores.slice(best - 1, best + 2);
      const curvature = 2 * at - below - above;
      const shift = curvature > 0 ? Math.max(-0.5, Math.min(0.5, (above - below) / (2 * curvature))) : 0;
      return { offset: (best - 1 + shift) / STEPS_PER_BIN, amplitude: at / templates[best].norm };
    },
    leakage: (distanceBins) => skirt[Math.floor(distanceBins * lengthRatio * SKIRT_STEPS_PER_BIN)] ?? 0,
  };
}

/** Returns the magnitude of the window's transform as a function of the distance in bins, relative to its peak. */
function windowResponse(window: Float64Array): (distanceBins: number) => number {
  const sum = window.reduce((total, weight) => total + weight, 0);
  return (distanceBins) => {
    const angle = (2 * Math.PI * distanceBins) / window.length;
    return Math.sqrt(polynomialPower(window, Math.cos(angle), Math.sin(angle))) / sum;
  };
}
