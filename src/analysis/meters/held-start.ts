import { type Block, concatBlocks } from "../../dsp/block.ts";

/** Holds an input's first samples back, so that a meter can look at them before it starts. */
export class HeldStart {
  readonly #frames: number;
  readonly #start: (first: Block) => void;
  readonly #take: (block: Block) => void;
  #held: Block[] | undefined = [];
  #count = 0;

  /** `start` gets up to `frames` of them. `take` then gets every sample, from the first. */
  constructor(frames: number, start: (first: Block) => void, take: (block: Block) => void) {
    this.#frames = Math.ceil(frames);
    this.#start = start;
    this.#take = take;
  }

  push(block: Block): void {
    if (this.#held === undefined) this.#take(block);
    else {
      this.#held.push(block.map((samples) => samples.slice()));
      this.#count += block[0].length;
      if (this.#count >= this.#frames) this.flush();
    }
  }

  flush(): void {
    if (this.#held === undefined || this.#count === 0) return;
    const all = concatBlocks(this.#held);
    this.#held = undefined;
    this.#start(all.map((samples) => samples.subarray(0, this.#frames)));
    this.#take(all);
  }

  /** The next sample is the first of another input. */
  restart(): void {
    this.flush();
    [this.#held, this.#count] = [[], 0];
  }
}
