/** The steady noise in the recording of a sweep. At any one frequency, much of the recording holds nothing else. */

import { nextFftSize } from "../../dsp/frequency-response.ts";
import { meanOf, sumOf } from "../statistics.ts";
import { framePowers } from "./frames.ts";

/** The variance of white noise that is as strong as the noise at this frequency. */
export type Noise = (hz: number) => number;

const FRAME_SECONDS = 0.16;
const MIN_FRAMES = 16;
const QUIET_SHARE = 0.25;
/** The estimate is a mean over this share of the frequency on each side. */
const WIDTH = 0.03;
/** High up, one bin stands for this share of its frequency. */
const STEP = 0.001;

export function noiseOf(heard: Float32Array, sampleRate: number): Noise {
  const size = nextFftSize(Math.max(16, Math.min(FRAME_SECONDS * sampleRate, heard.length / MIN_FRAMES)));
  const frames: Float64Array[] = [];
  for (const powers of framePowers(heard, size, size / 2)) frames.push(powers.slice());
  // Digital silence around a recording says nothing of its noise.
  const heardFrames = frames.filter((powers) => sumOf(powers, size / 4) > 1e-22 * size);
  const used = heardFrames.length >= MIN_FRAMES ? heardFrames : frames;
  const column = new Float64Array(used.length);
  const levels = new Float64Array(size / 2 + 1);
  for (let bin = 0, step = 1; bin < levels.length; bin += step, step = Math.ceil(bin * STEP)) {
    for (let frame = 0; frame < used.length; frame++) column[frame] = used[frame][bin];
    // The power of noise in one bin has an exponential distribution.
    levels.fill(column.sort()[Math.floor(QUIET_SHARE * used.length)] / -Math.log(1 - QUIET_SHARE), bin, bin + step);
  }
  const smooth = new Float64Array(levels.length);
  for (let bin = 0, step = 1; bin < levels.length; bin += step, step = Math.ceil(bin * STEP))
    smooth.fill(meanOf(levels, bin * (1 - WIDTH) - 1, bin * (1 + WIDTH) + 1.5), bin, bin + step);
  return (hz) => smooth[Math.min(size / 2, Math.round((hz * size) / sampleRate))];
}
