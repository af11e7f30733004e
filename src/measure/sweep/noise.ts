/**
 * Estimates the steady noise in the recording of a sweep. At any one frequency, most of the recording holds only noise.
 */

import { nextFftSize } from "../../dsp/frequency-response.ts";
import { meanOf, sumOf } from "../statistics.ts";
import { framePowers } from "./frames.ts";

/** Returns the variance of white noise that is as strong as the noise at this frequency. */
export type NoiseSpectrum = (hz: number) => number;

const FRAME_SECONDS = 0.16;
const MIN_FRAMES = 16;
const QUIET_QUANTILE = 0.25;
/** The estimate is averaged over this fraction of the frequency on each side. */
const WIDTH = 0.03;
/** At high frequencies, only one bin is evaluated for each step of this fraction of the frequency. */
const STEP = 0.001;

export function estimateNoise(recorded: Float32Array, sampleRate: number): NoiseSpectrum {
  const size = nextFftSize(Math.max(16, Math.min(FRAME_SECONDS * sampleRate, recorded.length / MIN_FRAMES)));
  const frames: Float64Array[] = [];
  for (const powers of framePowers(recorded, size, size / 2)) frames.push(powers.slice());
  // Digital silence around a recording says nothing about its noise.
  const nonSilent = frames.filter((powers) => sumOf(powers, size / 4) > 1e-22 * size);
  const used = nonSilent.length >= MIN_FRAMES ? nonSilent : frames;
  const column = new Float64Array(used.length);
  const levels = new Float64Array(size / 2 + 1);
  for (let bin = 0, step = 1; bin < levels.length; bin += step, step = Math.ceil(bin * STEP)) {
    for (let frame = 0; frame < used.length; frame++) column[frame] = used[frame][bin];
    // The noise power in one bin has an exponential distribution, so its mean follows from a quantile.
    levels.fill(
      column.sort()[Math.floor(QUIET_QUANTILE * used.length)] / -Math.log(1 - QUIET_QUANTILE),
      bin,
      bin + step,
    );
  }
  const smooth = new Float64Array(levels.length);
  for (let bin = 0, step = 1; bin < levels.length; bin += step, step = Math.ceil(bin * STEP))
    smooth.fill(meanOf(levels, bin * (1 - WIDTH) - 1, bin * (1 + WIDTH) + 1.5), bin, bin + step);
  return (hz) => smooth[Math.min(size / 2, Math.round((hz * size) / sampleRate))];
}
