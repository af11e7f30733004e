/** Some neighbouring bands, from Hann frames of one size at one rate. */

import type { Block } from "../../dsp/block.ts";
import { SILENCE_DB } from "../../dsp/decibels.ts";
import { dot } from "../../dsp/kernels/dot.ts";
import { SampleHistory } from "../../dsp/sample-history.ts";
import { makeWindow } from "../../dsp/windows.ts";
import type { PowerSpectrumPlan } from "../../fft/plan.ts";
import { planPowerSpectrum } from "../../fft/power-spectrum.ts";
import type { Corrections } from "../corrections.ts";
import { type Averaging, newestFrameWeight } from "../spectrum/averaging.ts";
import type { BinWeights, StagePlan } from "./band-plan.ts";
import { binWeightsOf } from "./band-plan.ts";

export class BandStage {
  readonly plan: StagePlan;
  /** For each channel, the highest power of each band in any one frame. */
  readonly maxima: Float64Array[];
  readonly #sums: Float64Array[];
  readonly #fft: PowerSpectrumPlan;
  readonly #bands: BinWeights[];
  /** The share of the window's energy before each sample. */
  readonly #shares: Float64Array;
  readonly #history: SampleHistory;
  readonly #kept: number;
  /** How many frames' worth of the input the sums hold. */
  #weight = 0;
  #untilFrame = 0;
  /** Places among the samples, counted from the first that was pushed: the next one, and the input's two ends. */
  #place = 0;
  #start = 0;
  #end = 0;

  constructor(plan: StagePlan, channelCount: number, averaging: Averaging, corrections: Corrections) {
    const { size, hop, sampleRate, edgesHz } = plan;
    const window = makeWindow("hann", size);
    const energy = (3 * size) / 8;
    this.plan = plan;
    this.#fft = planPowerSpectrum(
      window.map((weight) => (2 * weight) / Math.sqrt(size * energy)),
      SILENCE_DB,
      "auto",
    );
    this.#bands = binWeightsOf(plan, corrections);
    this.#shares = new Float64Array(size + 1);
    for (let n = 0; n < size; n++) this.#shares[n + 1] = this.#shares[n] + window[n] ** 2 / energy;
    this.#history = new SampleHistory(channelCount, size);
    this.#kept = 1 - newestFrameWeight(averaging, hop / sampleRate);
    [this.#sums, this.maxima] = [0, 1].map(() =>
      Array.from({ length: channelCount }, () => new Float64Array(edgesHz.length - 1)),
    );
  }

  get weight(): number {
    return this.#weight;
  }

  power(channel: number, band: number): number {
    return this.#sums[channel][band] / this.#weight;
  }

  /**
   * The input begins `delay` samples into what will be pushed. With `before`, each channel has had that value for
   * ever, and frames reach into that time. Without it, the first frame begins where the decimation has settled.
   */
  begin(delay: number, before?: readonly number[]): void {
    const { size, hop } = this.plan;
    [this.#place, this.#start, this.#end] = [0, delay, Number.POSITIVE_INFINITY];
    this.#history.clear();
    if (before) this.#history.append(constantBlock(before, size));
    this.#untilFrame = before ? hop : size + Math.ceil(2 * delay);
  }

  push(block: Block): void {
    for (let start = 0; start < block[0].length; ) {
      const count = Math.min(this.#untilFrame, block[0].length - start);
      this.#history.append(block, start, start + count);
      start += count;
      this.#place += count;
      this.#untilFrame -= count;
      if (this.#untilFrame > 0) continue;
      this.#untilFrame = this.plan.hop;
      this.#addFrame();
    }
  }

  /** The input is this many samples long, and whatever is pushed after them is padding. */
  endAt(length: number): void {
    this.#end = this.#start + length;
  }

  reset(): void {
    this.#weight = 0;
    for (const values of [...this.#sums, ...this.maxima]) values.fill(0);
  }

  #addFrame(): void {
    const { size } = this.plan;
    const { samples, power, transform } = this.#fft;

    const weight = this.#shareBefore(this.#end) - this.#shareBefore(this.#start);
    this.#weight = this.#kept * this.#weight + weight;
    for (const [channel, frame] of this.#history.latest(size).entries()) {
      samples.set(frame);
      transform();
      const [sums, maxima] = [this.#sums[channel], this.maxima[channel]];
      for (let band = 0; band < sums.length; band++) {
        const sum = dot(this.#bands[band].weights, power, this.#bands[band].first);
        // The offset lies far below silence, and keeps the decay out of the slow denormal numbers.
        sums[band] = this.#kept * sums[band] + sum + 1e-60;
        maxima[band] = Math.max(maxima[band], sum);
      }
    }
  }

  #shareBefore(place: number): number {
    const { size } = this.plan;
    const at = Math.max(0, Math.min(size, place - this.#place + size));
    const below = Math.min(size - 1, Math.floor(at));
    return this.#shares[below] + (at - below) * (this.#shares[below + 1] - this.#shares[below]);
  }
}

export const constantBlock = (values: readonly number[], length: number): Block =>
  values.map((value) => new Float32Array(length).fill(value));
