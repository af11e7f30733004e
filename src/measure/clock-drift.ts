/** Resamples a recording onto a clock that runs at almost the same rate. */

import { kaiserOrderTimesWidth, windowedSinc } from "../dsp/kaiser.ts";

const [STEPS, ATTENUATION_DB] = [256, 90];
/** The default passband of the resampler, as a fraction of the sample rate. */
export const DRIFT_PASSBAND = 0.455;

/**
 * Returns y[n + drift·(n − fixed)] for each n, so sample `fixed` does not move. The interpolator is a windowed sinc.
 */
export function resampleForDrift(
  y: Float32Array,
  drift: number,
  fixed: number,
  passband = DRIFT_PASSBAND,
): Float32Array {
  const halfWidth = Math.ceil(kaiserOrderTimesWidth(ATTENUATION_DB) / (4 * (0.5 - passband)));
  const sinc = windowedSinc(2 * halfWidth * STEPS + 1, 0.5 / STEPS, ATTENUATION_DB);
  const width = 2 * halfWidth;
  // The polyphase table has one row of taps for each fractional delay.
  const rows = Float64Array.from(
    { length: (STEPS + 1) * width },
    (_, at) => STEPS * sinc[(width - 1 - (at % width)) * STEPS + Math.floor(at / width)],
  );
  const margin = halfWidth + Math.ceil(Math.abs(drift) * y.length) + 1;
  const padded = new Float64Array(y.length + 2 * margin);
  padded.set(y, margin);
  const result = new Float32Array(y.length);
  for (let n = 0; n < y.length; n++) {
    const position = n + drift * (n - fixed);
    const nearest = Math.floor(position);
    const offset = (position - nearest) * STEPS;
    const below = Math.floor(offset) | 0;
    const first = (margin + nearest - halfWidth + 1) | 0;
    const row = below * width;
    let lower = 0;
    let upper = 0;
    for (let tap = 0; tap < width; tap += 2) {
      const even = padded[first + tap];
      const odd = padded[first + tap + 1];
      lower += even * rows[row + tap] + odd * rows[row + tap + 1];
      upper += even * rows[row + width + tap] + odd * rows[row + width + tap + 1];
    }
    result[n] = lower + (offset - below) * (upper - lower);
  }
  return result;
}
