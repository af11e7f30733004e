import type { Block } from "./block.ts";

/** The latest samples of each channel, kept in one piece so that a frame can be read without a seam. */
export class SampleHistory {
  readonly #channels: Float32Array[];
  readonly #depth: number;
  #end = 0;

  constructor(channelCount: number, depth: number) {
    this.#depth = depth;
    this.#channels = Array.from({ length: channelCount }, () => new Float32Array(2 * depth));
  }

  get length(): number {
    return Math.min(this.#end, this.#depth);
  }

  append(block: Block, start = 0, end = block[0].length): void {
    const count = Math.min(end - start, this.#depth);
    if (this.#end + count > 2 * this.#depth) {
      for (const samples of this.#channels) samples.copyWithin(0, this.#end - this.#depth, this.#end);
      this.#end = this.#depth;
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
