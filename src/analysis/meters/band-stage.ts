/** Measures a group of neighbouring bands from Hann-windowed frames of one size, at one sample rate. */

import type { Block } from "../../dsp/block.ts";
import { SILENCE_DB } from "../../dsp/decibels.ts";
import { dot } from "../../dsp/kernels/dot.ts";
import { makeWindow } from "../../dsp/windows.ts";
import type { PowerSpectrumPlan } from "../../fft/plan.ts";
import { planPowerSpectrum } from "../../fft/power-spectrum.ts";
import type { Corrections } from "../corrections.ts";
import { type Averaging, newestFrameWeight } from "../spectrum/averaging.ts";
import { Framer } from "../spectrum/framer.ts";
import { type BinWeights, binWeightsOf, type StagePlan } from "./band-plan.ts";

export class BandStage {
  readonly plan: StagePlan;
  /** For each channel, the highest power of each band in any one frame. */
  readonly maxima: Float64Array[];
  readonly #sums: Float64Array[];
  readonly #fft: PowerSpectrumPlan;
  readonly #bands: BinWeights[];
  /** For each sample of the window, the fraction of the window's energy that comes before it. */
  readonly #cumulativeEnergy: Float64Array;
  readonly #framer: Framer;
  readonly #decay: number;
  /** The number of frames in the sums. A frame that includes padding counts only in part. */
  #weight = 0;
  /**
   * Sample positions, counted from the first pushed sample: the end of the next frame, and the input's start and end.
   */
  #frameEnd = 0;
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
    this.#cumulativeEnergy = new Float64Array(size + 1);
    for (let n = 0; n < size; n++) this.#cumulativeEnergy[n + 1] = this.#cumulativeEnergy[n] + window[n] ** 2 / energy;
    this.#framer = new Framer(channelCount, size, hop);
    this.#decay = 1 - newestFrameWeight(averaging, hop / sampleRate);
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
   * Starts a run of samples. The input begins `delay` samples into the pushed stream. With `before`, each channel is
   * padded with that constant value, and the first frames extend into the padding. Without it, the first frame starts
   * after the decimation filters have settled.
   */
  begin(delay: number, before?: readonly number[]): void {
    const { size, hop } = this.plan;
    this.#frameEnd = before ? hop : size + Math.ceil(2 * delay);
    [this.#start, this.#end] = [delay, Number.POSITIVE_INFINITY];
    this.#framer.restart(this.#frameEnd);
    if (before) this.#framer.history.append(constantBlock(before, size));
  }

  push(block: Block): void {
    this.#framer.push(block, (frame) => this.#addFrame(frame));
  }

  /** Sets the input's length in samples. Anything pushed beyond that length is padding. */
  endAt(length: number): void {
    this.#end = this.#start + length;
  }

  reset(): void {
    this.#weight = 0;
    for (const values of [...this.#sums, ...this.maxima]) values.fill(0);
  }

  #addFrame(frames: Block): void {
    const { samples, power, transform } = this.#fft;

    const weight = this.#energyBefore(this.#end) - this.#energyBefore(this.#start);
    this.#weight = this.#decay * this.#weight + weight;
    this.#frameEnd += this.plan.hop;
    for (const [channel, frame] of frames.entries()) {
      samples.set(frame);
      transform();
      const [sums, maxima] = [this.#sums[channel], this.maxima[channel]];
      for (let band = 0; band < sums.length; band++) {
        const sum = dot(this.#bands[band].weights, power, this.#bands[band].first);
        // The added constant is far below silence. It keeps the decay out of the denormal numbers, which are slow.
        sums[band] = this.#decay * sums[band] + sum + 1e-60;
        maxima[band] = Math.max(maxima[band], sum);
      }
    }
  }

  #energyBefore(position: number): number {
    const { size } = this.plan;
    const at = Math.max(0, Math.min(size, position - this.#frameEnd + size));
    const below = Math.min(size - 1, Math.floor(at));
    return (
      this.#cumulativeEnergy[below] + (at - below) * (this.#cumulativeEnergy[below + 1] - this.#cumulativeEnergy[below])
    );
  }
}

export const constantBlock = (values: readonly number[], length: number): Block =>
  values.map((value) => new Float32Array(length).fill(value));
