/** Takes a recording onto a clock that runs at almost the same rate. */

import { kaiserOrderTimesWidth, windowedSinc } from "../dsp/kaiser.ts";

const [STEPS, ATTENUATION_DB] = [256, 90];
/** The share of the sample rate up to which the level is kept, unless less is asked for. */
export const STRETCH_PASSBAND = 0.455;

/** y[n + drift·(n − fixed)], so that sample `fixed` stays where it is. */
export function stretched(y: Float32Array, drift: number, fixed: number, passband = STRETCH_PASSBAND): Float32Array {
  const reach = Math.ceil(kaiserOrderTimesWidth(ATTENUATION_DB) / (4 * (0.5 - passband)));
  const sinc = windowedSinc(2 * reach * STEPS + 1, 0.5 / STEPS, ATTENUATION_DB);
  const width = 2 * reach;
  // A row of taps for each fraction of a sample.
  const rows = Float64Array.from(
    { length: (STEPS + 1) * width },
    (_, at) => STEPS * sinc[(width - 1 - (at % width)) * STEPS + Math.floor(at / width)],
  );
  const margin = reach + Math.ceil(Math.abs(drift) * y.length) + 1;
  const padded = new Float64Array(y.length + 2 * margin);
  padded.set(y, margin);
  const result = new Float32Array(y.length);
  for (let n = 0; n < y.length; n++) {
    const place = n + drift * (n - fixed);
    const nearest = Math.floor(place);
    const offset = (place - nearest) * STEPS;
    const below = Math.floor(offset) | 0;
    const first = (margin + nearest - reach + 1) | 0;
    const row = below * width;
    let lower = 0;
    let upper = 0;
    for (let tap = 0; tap < width; tap += 2) {
      const one = padded[first + tap];
      const other = padded[first + tap + 1];
      lower += one * rows[row + tap] + other * rows[row + tap + 1];
      upper += one * rows[row + width + tap] + other * rows[row + width + tap + 1];
    }
    result[n] = lower + (offset - below) * (upper - lower);
  }
  return result;
}
