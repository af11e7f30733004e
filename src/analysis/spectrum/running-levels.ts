import { amplitudeToDb, meanSquareToDbfs } from "../../dsp/decibels.ts";
import { SampleLevels } from "../../dsp/sample-levels.ts";

/** The levels of the samples behind a running average: each block counts for less as it grows old. */
export class RunningLevels {
  readonly #memory: number;
  readonly #fullScale: number | undefined;
  #frames = 0;
  #sum = 0;
  #sumOfSquares = 0;
  /** The blocks of the last three time constants that no later one surpasses. */
  #peaks: { readonly size: number; readonly at: number }[] = [];
  #clipped: { readonly count: number; readonly at: number }[] = [];
  #now = 0;

  /** `memory` is the time constant in samples. With an infinite one, nothing is forgotten. */
  constructor(memory: number, fullScale?: number) {
    this.#fullScale = fullScale;
    this.#memory = memory;
  }

  /** How many samples of equal weight it amounts to. */
  get frames(): number {
    return Math.min(this.#now, Math.round(2 * this.#frames));
  }

  get power(): SampleLevels["power"] {
    return { meanSquare: this.#sumOfSquares / this.#frames, offsetSquare: (this.#sum / this.#frames) ** 2 };
  }

  get summary(): SampleLevels["summary"] {
    return {
      rms: meanSquareToDbfs(this.#sumOfSquares / Math.max(1, this.#frames)),
      samplePeak: amplitudeToDb(this.#peaks[0]?.size ?? 0),
      clippedSamples: this.#clipped.reduce((sum, { count }) => sum + count, 0),
    };
  }

  add(samples: Float32Array): void {
    const block = new SampleLevels(this.#fullScale);
    block.add(samples);
    const kept = Math.exp(-block.count / this.#memory);
    this.#frames = kept * this.#frames + block.count;
    this.#sumOfSquares = kept * this.#sumOfSquares + block.sumOfSquares;
    this.#sum = kept * this.#sum + block.sum;
    this.#now += block.count;

    const recent = ({ at }: { at: number }) => this.#now - at <= 3 * this.#memory;
    this.#peaks = [
      ...this.#peaks.filter((peak) => recent(peak) && peak.size > block.peak),
      { size: block.peak, at: this.#now },
    ];
    this.#clipped = this.#clipped.filter(recent);
    if (block.clipped > 0) this.#clipped.push({ count: block.clipped, at: this.#now });
    if (Number.isFinite(this.#memory)) return;
    this.#peaks.length = 1;
    this.#clipped = [{ count: this.summary.clippedSamples, at: this.#now }];
  }
}
