import { allocateBlock, type Block } from "./block.ts";

/** Keeps the latest samples of each channel contiguous, so that an FFT frame can be read without wrapping around. */
export class SampleHistory {
  readonly #channels: Float32Array[];
  readonly #capacity: number;
  #end = 0;

  constructor(channelCount: number, capacity: number) {
    this.#capacity = capacity;
    this.#channels = allocateBlock(channelCount, 2 * capacity);
  }

  get length(): number {
    return Math.min(this.#end, this.#capacity);
  }

  append(block: Block, start = 0, end = block[0].length): void {
    const count = Math.min(end - start, this.#capacity);
    if (this.#end + count > 2 * this.#capacity) {
      for (const samples of this.#channels) samples.copyWithin(0, this.#end - this.#capacity, this.#end);
      this.#end = this.#capacity;
    }
    for (const [channel, samples] of this.#channels.entries()) {
      samples.set(block[channel].subarray(end - count, end), this.#end);
    }
    this.#end += count;
  }

  /**
   * Returns views of the latest `count` samples, or of fewer if there are not that many. They are valid until the next
   * `append`.
   */
  latest(count: number): Block {
    return this.#channels.map((samples) => samples.subarray(this.#end - Math.min(count, this.length), this.#end));
  }

  clear(): void {
    this.#end = 0;
  }
}
