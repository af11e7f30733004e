/** Checks that recordings are good enough to measure a response. */

import { medianDcOffset } from "../dsp/dc-offset.ts";
import { cachedRealFft } from "../dsp/frequency-response.ts";
import { SampleLevels } from "../dsp/sample-levels.ts";
import { InputError, type Warn } from "../input-error.ts";
import { crossSpectrum } from "./cross-spectrum.ts";
import { peakIndex } from "./impulse.ts";
import { sumOf } from "./statistics.ts";

export interface Recording {
  /** The name that messages use for this recording. */
  readonly name: string;
  readonly sampleRate: number;
  readonly samples: Float32Array;
}

/** The DC offset is estimated from sums of this many samples, which is faster. */
const OFFSET_BLOCK = 16;
const SILENT_DB = -120;
/** A signal counts as one or two tones if this fraction of its power lies in this many bins of an FFT of this size. */
const TONE = { fraction: 0.9999, bins: 20, size: 2 ** 15 };

/**
 * Returns the recordings with invalid samples set to 0. Throws an InputError if one is silent or the measured one
 * clips.
 */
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
    throw new InputError(
      `${reference.name} is a tone, which shows the response at only one frequency. Use noise or a sweep.`,
    );
}

function isTone(samples: Float32Array): boolean {
  const powers = crossSpectrum({ x: samples, y: samples }, cachedRealFft(TONE.size)).xx.sort();
  return sumOf(powers, powers.length - TONE.bins) > TONE.fraction * sumOf(powers);
}

/**
 * Float samples can exceed full scale unharmed, so this looks for flat tops: a few at full scale, or many at any level.
 */
function looksClipped(samples: Float32Array): boolean {
  const largest = Math.abs(samples[peakIndex(samples)]);
  let atTop = 0;
  for (let n = 0; n < samples.length; n++) if (Math.abs(samples[n]) >= largest - largest / 30000) atTop++;
  const nearFullScale = largest > 0.998 && largest <= 1;
  return (
    atTop > Math.max(20, samples.length * (nearFullScale ? 1e-4 : 0.03)) &&
    (!nearFullScale || atTop > 3 * countJustBelow(samples, largest))
  );
}

/** An unclipped full-scale sine or white noise has about as many samples just below its peak as at the peak. */
function countJustBelow(samples: Float32Array, largest: number): number {
  return samples.reduce(
    (count, sample) => count + Number(Math.abs(Math.abs(sample) / largest - (1 - 2.5 / 30000)) < 1.5 / 30000),
    0,
  );
}

/** Returns a copy without the DC offset, which would otherwise be a step at each end of a sweep. */
export function withoutOffset(samples: Float32Array): Float32Array {
  const sums = new Float32Array(Math.ceil(samples.length / OFFSET_BLOCK));
  for (let n = 0; n < samples.length; n++) sums[Math.floor(n / OFFSET_BLOCK)] += samples[n];
  const offset = medianDcOffset(sums) / OFFSET_BLOCK;
  const result = new Float32Array(samples.length);
  for (let n = 0; n < result.length; n++) result[n] = samples[n] - offset;
  return result;
}
