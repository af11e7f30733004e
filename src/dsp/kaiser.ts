/** FIR design with a Kaiser-windowed sinc, by Kaiser's formulas (1974). Frequencies are in cycles per sample. */

import { besselI0 } from "./windows.ts";

/**
 * Returns the product of the filter's order (its length minus one) and its transition width that this attenuation
 * needs.
 */
export const kaiserOrderTimesWidth = (attenuationDb: number): number => (attenuationDb - 7.95) / 14.36;

/**
 * Returns a low-pass whose −6 dB point is `cutoff`. The attenuation must be at least 50 dB. A cutoff of ½ passes
 * everything.
 */
export function windowedSinc(length: number, cutoff: number, attenuationDb: number): Float64Array {
  const beta = 0.1102 * (attenuationDb - 8.7);
  const windowPeak = besselI0(beta);
  const middle = (length - 1) / 2;
  const taps = new Float64Array(length);
  for (let n = 0; n <= middle; n++) {
    const time = middle - n;
    const window = besselI0(beta * Math.sqrt(1 - (time / middle) ** 2)) / windowPeak;
    taps[n] = time === 0 ? 2 * cutoff : (window * Math.sin(2 * Math.PI * cutoff * time)) / (Math.PI * time);
    taps[length - 1 - n] = taps[n];
  }
  return taps;
}
