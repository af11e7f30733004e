/** Whether two recordings are fit to measure a response with. */

import { medianDcOffset } from "../dsp/dc-offset.ts";
import { cachedRealFft } from "../dsp/frequency-response.ts";
import { SampleLevels } from "../dsp/sample-levels.ts";
import { InputError, type Warn } from "../input-error.ts";
import { crossSpectrum } from "./cross-spectrum.ts";
import { peakOf } from "./impulse.ts";
import { sumOf } from "./statistics.ts";

export interface Recording {
  /** What messages call it. */
  readonly name: string;
  readonly sampleRate: number;
  readonly samples: Float32Array;
}

/** The offset is found from the sums of so many samples, which is quicker. */
const OFFSET_BLOCK = 16;
const SILENT_DB = -120;
/** A tone or two have this share of their power in so few bins of this size. */
const TONE = { share: 0.9999, bins: 20, size: 2 ** 15 };

/** Throws an InputError where they are not. */
export function checkRecordings(
  recordings: readonly [reference: Recording, measured: Recording],
  warn: Warn,
): Recording[] {
  const [reference, measured] = recordings.map(({ name, sampleRate, samples }) => {
    const levels = new SampleLevels();
    const valid = levels.add(samples);
    if (levels.summary.rms < SILENT_DB)
      throw new InputError(`${name} is silent. Check the connections and the levels, and measure again.`);
    if (levels.invalid > 0) warn(`${name} has samples that cannot be audio, such as NaN. They were read as 0.`);
    return { name, sampleRate, samples: valid };
  });
  if (looksClipped(measured.samples)) {
    // The samples of a tone repeat exactly, so they look like flat tops.
    refuseTone(reference);
    throw clippedError(measured.name);
  }
  return [reference, measured];
}

export const clippedError = (name: string): InputError =>
  new InputError(`${name} is clipped. Lower the level, and measure again.`);

export function refuseTone(reference: Recording): void {
  if (isTone(reference.samples))
    throw new InputError(`${reference.name} is a tone, which shows no response beside it. Use noise or a sweep.`);
}

function isTone(samples: Float32Array): boolean {
  const powers = crossSpectrum({ x: samples, y: samples }, cachedRealFft(TONE.size)).xx.sort();
  return sumOf(powers, powers.length - TONE.bins) > TONE.share * sumOf(powers);
}

/** Float samples may pass full scale unharmed, so it is flat tops that count: a few at full scale, or many anywhere. */
function looksClipped(samples: Float32Array): boolean {
  const largest = Math.abs(samples[peakOf(samples)]);
  let atTop = 0;
  for (let n = 0; n < samples.length; n++) if (Math.abs(samples[n]) >= largest - largest / 30000) atTop++;
  const nearFullScale = largest > 0.998 && largest <= 1;
  return (
    atTop > Math.max(20, samples.length * (nearFullScale ? 1e-4 : 0.03)) &&
    (!nearFullScale || atTop > 3 * countJustBelow(samples, largest))
  );
}

/** A full-scale sine or white noise has about as many samples just under its top as at it. */
function countJustBelow(samples: Float32Array, largest: number): number {
  return samples.reduce(
    (count, sample) => count + Number(Math.abs(Math.abs(sample) / largest - (1 - 2.5 / 30000)) < 1.5 / 30000),
    0,
  );
}

/** A copy. An offset would be a step at each end of a sweep. */
export function withoutOffset(samples: Float32Array): Float32Array {
  const sums = new Float32Array(Math.ceil(samples.length / OFFSET_BLOCK));
  for (let n = 0; n < samples.length; n++) sums[Math.floor(n / OFFSET_BLOCK)] += samples[n];
  const offset = medianDcOffset(sums) / OFFSET_BLOCK;
  const result = new Float32Array(samples.length);
  for (let n = 0; n < result.length; n++) result[n] = samples[n] - offset;
  return result;
}
