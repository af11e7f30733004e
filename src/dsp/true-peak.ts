/** Finds the true peak, which is the highest point of the waveform between the samples (ITU-R BS.1770, annex 2). */

import { windowedSinc } from "./kaiser.ts";
import { sampleSums } from "./kernels/sums.ts";

const PHASES = 4;
/** Half the interpolator's length in samples. The interpolation is within 0.01 dB up to 0.43 times the sample rate. */
const HALF_LENGTH = 16;
const KERNEL = windowedSinc(2 * HALF_LENGTH * PHASES + 1, 0.5 / PHASES, 70).map((tap) => PHASES * tap);
/** The taps that interpolate at a quarter, a half and three quarters of the way to the next sample. */
const TAPS = [1, 2, 3].map((phase) =>
  Float64Array.from({ length: 2 * HALF_LENGTH }, (_, n) => KERNEL[PHASES * (n + 1) - phase]),
);
/** Up to a third of the sample rate, no peak is more than twice as high as its nearest sample. */
const MAX_OVERSHOOT = 2;
const HISTORY_SAMPLES = 2 * HALF_LENGTH;
/** The search skips a whole chunk of this many samples if none of them is high enough to matter. */
const CHUNK_SAMPLES = 512;

export class TruePeak {
  /** The highest magnitude so far. The search skips lower peaks, so a high initial value saves time. */
  peak: number;
  #buffer = new Float32Array(2 * HISTORY_SAMPLES);
  #buffered = 0;

  constructor(peak = 0) {
    this.peak = peak;
  }

  push(samples: Float32Array): void {
    const length = this.#buffered + samples.length;
    if (length > this.#buffer.length) {
      const larger = new Float32Array(length + HISTORY_SAMPLES);
      larger.set(this.#buffer.subarray(0, HISTORY_SAMPLES));
      this.#buffer = larger;
    }
    const x = this.#buffer;
    x.set(samples, this.#buffered);
    for (let start = 0; start < length; start += CHUNK_SAMPLES) {
      const { peak: samplePeak } = sampleSums(x.subarray(start, Math.min(length, start + CHUNK_SAMPLES)));
      if (MAX_OVERSHOOT * samplePeak <= this.peak) continue;
      const [from, to] = [Math.max(HALF_LENGTH, start), Math.min(length - HALF_LENGTH, start + CHUNK_SAMPLES)];
      const newSamplePeak = start < this.#buffered ? sampleSums(samples.subarray(0, CHUNK_SAMPLES)).peak : samplePeak;
      this.peak = highestPeak(x, from, to, Math.max(this.peak, newSamplePeak));
    }
    this.#buffered = Math.min(HISTORY_SAMPLES, length);
    x.copyWithin(0, length - this.#buffered, length);
  }

  /** Marks a gap before the next sample. `isSilence` says that the gap was silent. Otherwise its content is unknown. */
  interrupt(isSilence: boolean): void {
    if (isSilence) this.push(new Float32Array(HISTORY_SAMPLES));
    else this.#buffered = 0;
  }
}

function highestPeak(x: Float32Array, from: number, to: number, knownPeak: number): number {
  let peak = knownPeak;
  for (let n = from; n < to; n++) {
    const sample = x[n];
    if (MAX_OVERSHOOT * Math.abs(sample) <= peak) continue;
    if (sample * (sample - x[n - 1]) < 0 || sample * (sample - x[n + 1]) <= 0) continue;
    peak = Math.max(peak, peakNear(x, n));
  }
  return peak;
}

/** Climbs from sample `n` in steps of a quarter sample, and fits a parabola through the three highest points. */
function peakNear(x: Float32Array, n: number): number {
  const sign = Math.sign(x[n]);
  const left = sign * interpolate(x, PHASES * n - 1);
  const right = sign * interpolate(x, PHASES * n + 1);
  const side = right > left ? 1 : -1;
  let behind = Math.min(left, right);
  let top = sign * x[n];
  let ahead = Math.max(left, right);
  for (let step = 2; ahead > top && step <= PHASES; step++) {
    behind = top;
    top = ahead;
    ahead = sign * interpolate(x, PHASES * n + side * step);
  }
  const curvature = 2 * top - behind - ahead;
  return curvature > 0 && top >= ahead ? top + (ahead - behind) ** 2 / (8 * curvature) : Math.max(top, ahead);
}

/** Returns the waveform's value at a position that is counted in quarter samples. */
function interpolate(x: Float32Array, quarters: number): number {
  const n = quarters >> 2;
  if (quarters % PHASES === 0) return x[n];
  const taps = TAPS[(quarters % PHASES) - 1];
  let sum = 0;
  for (let k = 0, at = n - HALF_LENGTH + 1; k < taps.length; k++, at++) sum += taps[k] * x[at];
  return sum;
}
