/** The highest point of the waveform between the samples, as in ITU-R BS.1770, annex 2. */

import { windowedSinc } from "./kaiser.ts";
import { sampleSums } from "./kernels/sums.ts";

const PHASES = 4;
/** Samples to each side. The interpolation is within 0.01 dB up to 0.43 of the rate. */
const REACH = 16;
const KERNEL = windowedSinc(2 * REACH * PHASES + 1, 0.5 / PHASES, 70).map((tap) => PHASES * tap);
/** For a quarter, a half and three quarters of the way to the next sample. */
const TAPS = [1, 2, 3].map((phase) =>
  Float64Array.from({ length: 2 * REACH }, (_, n) => KERNEL[PHASES * (n + 1) - phase]),
);
/** Up to a third of the rate, no crest is more than twice as high as its nearest sample. */
const MAX_OVERSHOOT = 2;
const KEPT = 2 * REACH;
/** Samples are passed over so many at a time, where none is high enough to matter. */
const STRETCH = 512;

export class TruePeak {
  /** The highest magnitude so far. Lower ones are not looked for, so starting it high saves time. */
  peak: number;
  #buffer = new Float32Array(2 * KEPT);
  #kept = 0;

  constructor(peak = 0) {
    this.peak = peak;
  }

  push(samples: Float32Array): void {
    const length = this.#kept + samples.length;
    if (length > this.#buffer.length) {
      const larger = new Float32Array(length + KEPT);
      larger.set(this.#buffer.subarray(0, KEPT));
      this.#buffer = larger;
    }
    const x = this.#buffer;
    x.set(samples, this.#kept);
    for (let start = 0; start < length; start += STRETCH) {
      const { peak: largest } = sampleSums(x.subarray(start, Math.min(length, start + STRETCH)));
      if (MAX_OVERSHOOT * largest <= this.peak) continue;
      const [from, to] = [Math.max(REACH, start), Math.min(length - REACH, start + STRETCH)];
      const newest = start < this.#kept ? sampleSums(samples.subarray(0, STRETCH)).peak : largest;
      this.peak = highestCrest(x, from, to, Math.max(this.peak, newest));
    }
    this.#kept = Math.min(KEPT, length);
    x.copyWithin(0, length - this.#kept, length);
  }

  /** The next sample does not follow the last. With `silence`, that lies between them, and otherwise nobody knows. */
  interrupt(silence: boolean): void {
    if (silence) this.push(new Float32Array(KEPT));
    else this.#kept = 0;
  }
}

function highestCrest(x: Float32Array, from: number, to: number, known: number): number {
  let peak = known;
  for (let n = from; n < to; n++) {
    const sample = x[n];
    if (MAX_OVERSHOOT * Math.abs(sample) <= peak) continue;
    if (sample * (sample - x[n - 1]) < 0 || sample * (sample - x[n + 1]) <= 0) continue;
    peak = Math.max(peak, crestAt(x, n));
  }
  return peak;
}

/** Climbs from the sample in quarter steps, and lays a parabola through the top three points. */
function crestAt(x: Float32Array, n: number): number {
  const sign = Math.sign(x[n]);
  const left = sign * between(x, PHASES * n - 1);
  const right = sign * between(x, PHASES * n + 1);
  const side = right > left ? 1 : -1;
  let behind = Math.min(left, right);
  let top = sign * x[n];
  let ahead = Math.max(left, right);
  for (let step = 2; ahead > top && step <= PHASES; step++) {
    behind = top;
    top = ahead;
    ahead = sign * between(x, PHASES * n + side * step);
  }
  const curvature = 2 * top - behind - ahead;
  return curvature > 0 && top >= ahead ? top + (ahead - behind) ** 2 / (8 * curvature) : Math.max(top, ahead);
}

/** The waveform at a place that is counted in quarters of a sample. */
function between(x: Float32Array, quarters: number): number {
  const n = quarters >> 2;
  if (quarters % PHASES === 0) return x[n];
  const taps = TAPS[(quarters % PHASES) - 1];
  let sum = 0;
  for (let k = 0, at = n - REACH + 1; k < taps.length; k++, at++) sum += taps[k] * x[at];
  return sum;
}
