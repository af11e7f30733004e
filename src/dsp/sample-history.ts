import { allocateBlock, type Block } from "./block.ts";

/** The latest samples of each channel, kept in one piece so that a frame can be read without a seam. */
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

  /** Views of up to `count` samples, which hold until the next `append`. */
  latest(count: number): Block {
    return this.#channels.map((samples) => samples.subarray(this.#end - Math.min(count, this.length), this.#end));
  }

  clear(): void {
    this.#end = 0;
  }
}
