import { type Block, concatBlocks } from "../../dsp/block.ts";

/** Buffers an input's first samples, so that a meter can inspect them before it starts. */
export class StartBuffer {
  readonly #frames: number;
  readonly #onStart: (first: Block) => void;
  readonly #onBlock: (block: Block) => void;
  #buffered: Block[] | undefined = [];
  #count = 0;

  /**
   * `onStart` receives up to `frames` of the first samples. `onBlock` then receives every sample, from the first one
   * on.
   */
  constructor(frames: number, onStart: (first: Block) => void, onBlock: (block: Block) => void) {
    this.#frames = Math.ceil(frames);
    this.#onStart = onStart;
    this.#onBlock = onBlock;
  }

  push(block: Block): void {
    if (this.#buffered === undefined) this.#onBlock(block);
    else {
      this.#buffered.push(block.map((samples) => samples.slice()));
      this.#count += block[0].length;
      if (this.#count >= this.#frames) this.flush();
    }
  }

  flush(): void {
    if (this.#buffered === undefined || this.#count === 0) return;
    const all = concatBlocks(this.#buffered);
    this.#buffered = undefined;
    this.#onStart(all.map((samples) => samples.subarray(0, this.#frames)));
    this.#onBlock(all);
  }

  /** Treats the next sample as the start of a new input. */
  restart(): void {
    this.flush();
    [this.#buffered, this.#count] = [[], 0];
  }
}
