/** Converts an impulse response to another sample rate, and preserves its frequency response. */

import { toMinimumPhase } from "./frequency-response.ts";
import { kaiserOrderTimesWidth, windowedSinc } from "./kaiser.ts";

const ATTENUATION_DB = 100;
/**
 * The most delay that resampling may add. The interpolator's pre-ringing must be kept, or the frequency response would
 * change.
 */
const MAX_LEAD_SECONDS = 0.001;
/**
 * The limits of half the interpolator's length, in samples at the lower rate. The shortest is flat up to 0.4 times that
 * rate, and the longest up to 0.48 times.
 */
const HALF_LENGTH = { min: Math.ceil(kaiserOrderTimesWidth(ATTENUATION_DB) / 0.4 - 0.1), max: 80 };
const TABLE_STEPS = 512;

interface ResampledImpulse {
  readonly channels: Float32Array[];
  /** The delay that resampling added, in samples at the new rate. */
  readonly addedDelaySamples: number;
}

export function resampleImpulse(channels: readonly Float32Array[], fromRate: number, toRate: number): ResampledImpulse {
  const lowerRate = Math.min(fromRate, toRate);
  const maxLead = Math.floor((Math.floor(MAX_LEAD_SECONDS * toRate) * lowerRate) / toRate);
  const halfLength = Math.max(HALF_LENGTH.min, Math.min(HALF_LENGTH.max, maxLead));
  const symmetric = windowedSinc(2 * halfLength * TABLE_STEPS + 1, 0.5 / TABLE_STEPS, ATTENUATION_DB);
  // At the lowest rates the pre-ringing does not fit in a millisecond, so a minimum-phase interpolator is used, which
  // has none.
  const [table, lead] = halfLength <= maxLead ? [symmetric, halfLength] : [toMinimumPhase(symmetric, 1e-14), 0];
  const addedDelaySamples = Math.ceil((lead * toRate) / lowerRate - 1e-9);

  // These are distances in the table, which has TABLE_STEPS entries for each sample at the lower rate.
  const [inputStep, outputStep] = [fromRate, toRate].map((rate) => (TABLE_STEPS * lowerRate) / rate);
  const origin = lead * TABLE_STEPS - addedDelaySamples * outputStep;
  const last = table.length - 1;
  // The gain includes the factor fromRate/toRate. Without it, more taps would sum to a higher gain.
  const gain = outputStep;
  const convert = (taps: Float32Array) => {
    const result = new Float32Array(Math.ceil(((taps.length - 1) * inputStep + last - origin) / outputStep));
    for (let m = 0; m < result.length; m++) {
      const position = origin + m * outputStep;
      const end = Math.min(taps.length - 1, Math.floor(position / inputStep));
      let sum = 0;
      for (let n = Math.max(0, Math.ceil((position - last + 1) / inputStep)); n <= end; n++) {
        const at = position - n * inputStep;
        const below = at | 0;
        sum += taps[n] * (table[below] + (at - below) * (table[below + 1] - table[below]));
      }
      result[m] = gain * sum;
    }
    return result;
  };
  return { channels: channels.map(convert), addedDelaySamples };
}
