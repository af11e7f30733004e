/**
 * Converts a stream to another sample rate at a fixed ratio. The response is flat up to 0.45 times the lower rate, and
 * aliases are attenuated by 100 dB.
 */

import { allocateBlock, type Block, concatBlocks, sliceBlock } from "./block.ts";
import { kaiserOrderTimesWidth, windowedSinc } from "./kaiser.ts";

const ATTENUATION_DB = 100;
const TRANSITION = 0.1;
/** Half the length of the interpolator, in samples at the lower rate. */
const HALF_LENGTH = Math.ceil(kaiserOrderTimesWidth(ATTENUATION_DB) / TRANSITION / 2);
const TABLE_STEPS = 512;

export class Resampler {
  readonly #table = windowedSinc(2 * HALF_LENGTH * TABLE_STEPS + 1, 0.5 / TABLE_STEPS, ATTENUATION_DB);
  /** The distance between two outputs, and half the interpolator's length, both in input samples. */
  readonly #step: number;
  readonly #halfLength: number;
  #pending: Block;
  /** The fractional index in `#pending` of the next output. */
  #position: number;

  constructor(channelCount: number, fromRate: number, toRate: number) {
    this.#step = fromRate / toRate;
    this.#halfLength = HALF_LENGTH * Math.max(1, this.#step);
    this.#position = Math.ceil(this.#halfLength);
    this.#pending = allocateBlock(channelCount, this.#position);
  }

  /**
   * Resamples a block. The output is aligned in time with the input, so the block's last samples come out only with the
   * next block.
   */
  push(block: Block): Block {
    const [table, step, halfLength, first] = [this.#table, this.#step, this.#halfLength, this.#position];
    const input = concatBlocks([this.#pending, block]);
    const count = Math.max(0, Math.ceil((input[0].length - 1 - halfLength - first) / step));
    const stride = (HALF_LENGTH * TABLE_STEPS) / halfLength;
    const output = input.map((samples) =>
      Float32Array.from({ length: count }, (_, m) => {
        const start = first + m * step - halfLength;
        let sum = 0;
        for (let n = Math.ceil(start), at = (n - start) * stride; at < table.length - 1; n++, at += stride) {
          const below = at | 0;
          sum += samples[n] * (table[below] + (at - below) * (table[below + 1] - table[below]));
        }
        return sum * stride;
      }),
    );
    const consumed = Math.max(0, Math.floor(first + count * step - halfLength));
    this.#pending = sliceBlock(input, consumed);
    this.#position = first + count * step - consumed;
    return output;
  }

  /** Flushes the resampler with silence, and returns the remaining samples. */
  finish(): Block {
    return this.push(allocateBlock(this.#pending.length, Math.ceil(this.#halfLength) + 1));
  }
}
