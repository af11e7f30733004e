import { allocateBlock, type Block } from "./block.ts";
import { windowedSinc } from "./kaiser.ts";

/**
 * Resamples a live stream at a ratio that may change from block to block. The resampler is a polyphase filter that
 * interpolates between its phases. Its response is flat up to 0.43 times the lower sample rate. It allocates nothing
 * after construction.
 */

const ATTENUATION_DB = 130;
/** Half the length of the filter, in samples at the lower rate. */
const HALF_LENGTH = 32;
const PHASES = 1024;

export class DriftResampler {
  /** `process` writes its result to the start of these arrays. */
  readonly output: Block;
  /** The latency, in input samples. */
  readonly delaySamples: number;
  readonly #nominalStep: number;
  /** One row of taps for each phase, and a last row for a shift of one whole sample. */
  readonly #table: Float64Array;
  readonly #taps: Float64Array;
  /** The past samples that the filter still needs, followed by the newest block. */
  readonly #input: Block;
  /** The fractional index in `#input` of the next output's first tap. */
  readonly #position = new Float64Array(1);

  /** `nominalStep` is the input's sample rate divided by the output's. */
  constructor(channelCount: number, blockFrames: number, nominalStep: number) {
    const decimation = Math.max(1, nominalStep);
    this.delaySamples = Math.ceil(HALF_LENGTH * decimation);
    const length = 2 * this.delaySamples;
    const sinc = windowedSinc(length * PHASES + 1, 0.5 / decimation / PHASES, ATTENUATION_DB);
    this.#table = new Float64Array((PHASES + 1) * length).map(
      (_, index) => PHASES * sinc[((index % length) + 1) * PHASES - Math.floor(index / length)],
    );
    this.#nominalStep = nominalStep;
    this.#taps = new Float64Array(length);
    this.#input = allocateBlock(channelCount, length + blockFrames);
    this.output = allocateBlock(channelCount, Math.ceil((1.01 * blockFrames) / nominalStep) + 2);
  }

  /**
   * `drift` is the fraction by which the input runs faster than its nominal rate. Returns the number of output frames.
   */
  process(block: Block, drift: number): number {
    const input = this.#input;
    const { length } = this.#taps;
    const frames = block[0].length;
    const step = this.#nominalStep * (1 + drift);
    for (let channel = 0; channel < input.length; channel++) input[channel].set(block[channel], length);
    let position = this.#position[0];
    let count = 0;
    for (; position < frames; position += step, count++) {
      const first = Math.floor(position);
      // At equal rates and a whole-numbered position the filter is a pure delay, so the samples are copied unchanged.
      if (step === 1 && position === first)
        for (let channel = 0; channel < input.length; channel++)
          this.output[channel][count] = input[channel][first + this.delaySamples - 1];
      else this.#interpolate(first, (position - first) * PHASES, count);
    }
    this.#position[0] = position - frames;
    for (let channel = 0; channel < input.length; channel++) input[channel].copyWithin(0, frames, frames + length);
    return count;
  }

  #interpolate(first: number, phase: number, index: number): void {
    const table = this.#table;
    const taps = this.#taps;
    const { length } = taps;
    const row = Math.floor(phase) * length;
    const fraction = phase - Math.floor(phase);
    for (let n = 0; n < length; n++) taps[n] = table[row + n] + fraction * (table[row + length + n] - table[row + n]);
    for (let channel = 0; channel < this.#input.length; channel++) {
      const samples = this.#input[channel];
      let sum = 0;
      for (let n = 0; n < length; n++) sum += taps[n] * samples[first + n];
      this.output[channel][index] = sum;
    }
  }
}
