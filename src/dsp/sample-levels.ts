import type { Block } from "./block.ts";
import { amplitudeToDb, meanSquareToDbfs } from "./decibels.ts";
import { sampleSums } from "./kernels/sums.ts";

/** The highest 16-bit sample value. A converter's positive peak never quite reaches 1. */
const FULL_SCALE = 32767 / 32768;
/** This is +300 dBFS. The power of a much larger sample would overflow float32. */
const MAX_VALID_SAMPLE = 1e15;

/** The totals as plain data, which can be sent between threads. */
export type SampleTotals = Pick<SampleLevels, "count" | "sum" | "sumOfSquares" | "peak" | "clipped" | "invalid">;

/** Accumulates the sums, the peak and the clip count of one channel's samples. */
export class SampleLevels {
  readonly #fullScale: number;
  count = 0;
  sum = 0;
  sumOfSquares = 0;
  peak = 0;
  /** The number of samples at or beyond full scale. */
  clipped = 0;
  /** The number of samples that were NaN, infinite or too large to be audio. They were counted as zero. */
  invalid = 0;

  constructor(fullScale = FULL_SCALE) {
    this.#fullScale = Math.fround(fullScale);
  }

  /**
   * Adds samples to the totals, and returns them. If any is invalid, it returns a copy with zeros in their place, so
   * that they cannot spoil an average.
   */
  add(samples: Float32Array): Float32Array {
    const { sum, sumOfSquares, peak } = sampleSums(samples);
    if (Number.isNaN(sumOfSquares) || peak > MAX_VALID_SAMPLE) {
      const isValid = (sample: number) => Math.abs(sample) <= MAX_VALID_SAMPLE;
      this.invalid += samples.length - samples.filter(isValid).length;
      return this.add(samples.map((sample) => (isValid(sample) ? sample : 0)));
    }
    if (peak >= this.#fullScale) {
      for (let n = 0; n < samples.length; n++) if (Math.abs(samples[n]) >= this.#fullScale) this.clipped++;
    }
    this.count += samples.length;
    this.sum += sum;
    this.sumOfSquares += sumOfSquares;
    this.peak = Math.max(this.peak, peak);
    return samples;
  }

  /** Adds totals that were accumulated elsewhere, such as on another thread. */
  merge(other: SampleTotals): void {
    for (const name of ["count", "sum", "sumOfSquares", "clipped", "invalid"] as const) this[name] += other[name];
    this.peak = Math.max(this.peak, other.peak);
  }

  get power(): { meanSquare: number; offsetSquare: number } {
    return { meanSquare: this.sumOfSquares / this.count, offsetSquare: (this.sum / this.count) ** 2 };
  }

  get summary(): { rms: number; samplePeak: number; clippedSamples: number } {
    const rms = meanSquareToDbfs(this.sumOfSquares / Math.max(1, this.count));
    return { rms, samplePeak: amplitudeToDb(this.peak), clippedSamples: this.clipped };
  }
}

/** Returns the block with zeros in place of any invalid samples. */
export const sanitizeBlock = (block: Block): Block => block.map((samples) => new SampleLevels().add(samples));
