/** Takes an impulse response to another sample rate, and keeps its frequency response. */

import { toMinimumPhase } from "./frequency-response.ts";
import { kaiserOrderTimesWidth, windowedSinc } from "./kaiser.ts";

const ATTENUATION_DB = 100;
/** The interpolator's ringing before a tap must be kept, or the response bends. This much is allowed for it. */
const MAX_LEAD_SECONDS = 0.001;
/** Samples of the lower rate on each side: enough to be flat to 0.4 of that rate, and to 0.48. */
const HALF_LENGTH = { min: Math.ceil(kaiserOrderTimesWidth(ATTENUATION_DB) / 0.4 - 0.1), max: 80 };
const TABLE_STEPS = 512;

interface ResampledImpulse {
  readonly channels: Float32Array[];
  /** At the new rate. */
  readonly addedDelaySamples: number;
}

export function resampleImpulse(channels: readonly Float32Array[], fromRate: number, toRate: number): ResampledImpulse {
  const lowerRate = Math.min(fromRate, toRate);
  const maxLead = Math.floor((Math.floor(MAX_LEAD_SECONDS * toRate) * lowerRate) / toRate);
  const halfLength = Math.max(HALF_LENGTH.min, Math.min(HALF_LENGTH.max, maxLead));
  const symmetric = windowedSinc(2 * halfLength * TABLE_STEPS + 1, 0.5 / TABLE_STEPS, ATTENUATION_DB);
  // At the lowest rates a millisecond is too short, and only a minimum-phase interpolator needs no lead.
  const [table, lead] = halfLength <= maxLead ? [symmetric, halfLength] : [toMinimumPhase(symmetric, 1e-14), 0];
  const addedDelaySamples = Math.ceil((lead * toRate) / lowerRate - 1e-9);

  // Places in the table, which counts in steps of a sample at the lower rate.
  const [inputStep, outputStep] = [fromRate, toRate].map((rate) => (TABLE_STEPS * lowerRate) / rate);
  const origin = lead * TABLE_STEPS - addedDelaySamples * outputStep;
  const last = table.length - 1;
  // This includes the factor fromRate/toRate, without which more taps would sum to more gain.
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
