/** Takes a stream to another sample rate. It is flat to 0.45 of the lower rate, and aliases lie 100 dB down. */

import { allocateBlock, type Block, concatBlocks, sliceBlock } from "./block.ts";
import { kaiserOrderTimesWidth, windowedSinc } from "./kaiser.ts";

const ATTENUATION_DB = 100;
const TRANSITION = 0.1;
/** Samples of the lower rate on each side. */
const HALF_LENGTH = Math.ceil(kaiserOrderTimesWidth(ATTENUATION_DB) / TRANSITION / 2);
const TABLE_STEPS = 512;

export class Resampler {
  readonly #table = windowedSinc(2 * HALF_LENGTH * TABLE_STEPS + 1, 0.5 / TABLE_STEPS, ATTENUATION_DB);
  /** In samples of the input: from one output to the next, and the interpolator's reach. */
  readonly #step: number;
  readonly #halfLength: number;
  #pending: Block;
  /** Where the next output lies among the pending samples. */
  #position: number;

  constructor(channelCount: number, fromRate: number, toRate: number) {
    this.#step = fromRate / toRate;
    this.#halfLength = HALF_LENGTH * Math.max(1, this.#step);
    this.#position = Math.ceil(this.#halfLength);
    this.#pending = allocateBlock(channelCount, this.#position);
  }

  /** The output has no delay, so its last samples come only with the next block. */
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

  /** The last samples, with silence after the input. */
  finish(): Block {
    return this.push(allocateBlock(this.#pending.length, Math.ceil(this.#halfLength) + 1));
  }
}
