import { amplitudeToDb, meanSquareToDbfs } from "../../dsp/decibels.ts";
import { SampleLevels } from "../../dsp/sample-levels.ts";

/** Tracks the RMS, peak and clipping of the samples in a running average. Each block's weight decays with its age. */
export class RunningLevels {
  readonly #timeConstantSamples: number;
  readonly #fullScale: number | undefined;
  #frames = 0;
  #sum = 0;
  #sumOfSquares = 0;
  /** The block peaks of the last three time constants that no later peak exceeds. */
  #peaks: { readonly amplitude: number; readonly at: number }[] = [];
  #clipped: { readonly count: number; readonly at: number }[] = [];
  #now = 0;

  /** An infinite time constant keeps every sample at full weight. */
  constructor(timeConstantSamples: number, fullScale?: number) {
    this.#fullScale = fullScale;
    this.#timeConstantSamples = timeConstantSamples;
  }

  /** The effective number of samples. */
  get frames(): number {
    return Math.min(this.#now, Math.round(2 * this.#frames));
  }

  get power(): SampleLevels["power"] {
    return { meanSquare: this.#sumOfSquares / this.#frames, offsetSquare: (this.#sum / this.#frames) ** 2 };
  }

  get summary(): SampleLevels["summary"] {
    return {
      rms: meanSquareToDbfs(this.#sumOfSquares / Math.max(1, this.#frames)),
      samplePeak: amplitudeToDb(this.#peaks[0]?.amplitude ?? 0),
      clippedSamples: this.#clipped.reduce((sum, { count }) => sum + count, 0),
    };
  }

  add(samples: Float32Array): void {
    const block = new SampleLevels(this.#fullScale);
    block.add(samples);
    const decay = Math.exp(-block.count / this.#timeConstantSamples);
    this.#frames = decay * this.#frames + block.count;
    this.#sumOfSquares = decay * this.#sumOfSquares + block.sumOfSquares;
    this.#sum = decay * this.#sum + block.sum;
    this.#now += block.count;

    const recent = ({ at }: { at: number }) => this.#now - at <= 3 * this.#timeConstantSamples;
    this.#peaks = [
      ...this.#peaks.filter((peak) => recent(peak) && peak.amplitude > block.peak),
      { amplitude: block.peak, at: this.#now },
    ];
    this.#clipped = this.#clipped.filter(recent);
    if (block.clipped > 0) this.#clipped.push({ count: block.clipped, at: this.#now });
    if (Number.isFinite(this.#timeConstantSamples)) return;
    this.#peaks.length = 1;
    this.#clipped = [{ count: this.summary.clippedSamples, at: this.#now }];
  }
}
