/** Kaiser's windowed sinc, and his rules for it (1974). Frequencies are in cycles per sample. */

import { besselI0 } from "./windows.ts";

/** The length, less one, times the width of the transition. */
export const kaiserOrderTimesWidth = (attenuationDb: number): number => (attenuationDb - 7.95) / 14.36;

/** A low-pass with this −6 dB point, for attenuations from 50 dB up. A cut-off of ½ passes everything. */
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
