/** The audio thread's end of the way to the analysis. Nothing here allocates once it is constructed. */

import { type RingMemory, RingWriter } from "./ring.ts";

/** A mark above zero in the capture ring counts frames that were dropped there. These are the others. */
export const SEEK = 0;
export const END_OF_FILE = -1;
/** The input is whole, but what was played beside it broke off. */
export const UNDERRUN = -2;

/**
 * How a source that can pause tells the capture which frames of the current block are real. Both run
 * on the audio thread, the source first.
 */
export const GATE = { frames: 0, jumped: 1, endOfFile: 2 } as const;
export const NO_END = -1;

export const allocateGate = (): Int32Array => new Int32Array(new SharedArrayBuffer(12));

export interface CaptureOptions {
  readonly ring: RingMemory;
  readonly gate?: Int32Array;
}

export class Capture {
  readonly #ring: RingWriter;
  readonly #gate: Int32Array | undefined;
  #dropped = 0;

  constructor({ ring, gate }: CaptureOptions) {
    this.#ring = new RingWriter(ring);
    this.#gate = gate;
  }

  take(block: readonly (Float32Array | undefined)[], length: number): void {
    const gate = this.#gate;
    if (gate === undefined) {
      this.#write(block, 0, length);
      return;
    }
    if (gate[GATE.jumped]) this.#ring.mark(SEEK);
    const end = gate[GATE.endOfFile];
    if (end !== NO_END) {
      this.#write(block, 0, end);
      this.#ring.mark(END_OF_FILE);
    }
    this.#write(block, Math.max(0, end), gate[GATE.frames]);
  }

  /** For a mark from further up the way. */
  mark(value: number): void {
    if (value > 0) this.#dropped += value;
    else this.#ring.mark(value);
  }

  /** What does not fit is counted, and the count is marked before the next frames that do. */
  #write(block: readonly (Float32Array | undefined)[], start: number, end: number): void {
    if (this.#dropped > 0 && this.#ring.room >= end - start && this.#ring.mark(this.#dropped)) this.#dropped = 0;
    if (this.#dropped > 0 || !this.#ring.write(block, start, end)) this.#dropped += end - start;
  }
}
