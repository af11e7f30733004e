/** Writes captured audio into a ring, and marks every gap. Nothing here allocates after its construction. */

import { type RingMemory, RingWriter } from "./ring.ts";

/** A positive mark in a capture ring is the number of frames that were dropped there. The other marks follow. */
export const SEEK = 0;
export const END_OF_FILE = -1;
/** No input was lost, but the playback was interrupted. */
export const UNDERRUN = -2;

/**
 * The layout of the player status, through which the file player reports on the current block: how many frames came from the
 * file, whether a seek came before them, and at which frame the file ended. The player and the capture both run on the
 * audio thread, the player first.
 */
export const PLAYER_STATUS = { frames: 0, jumped: 1, endOfFile: 2 } as const;
export const NO_END = -1;

export const allocatePlayerStatus = (): Int32Array => new Int32Array(new SharedArrayBuffer(12));

export class CaptureWriter {
  readonly #ring: RingWriter;
  readonly #playerStatus: Int32Array | undefined;
  #dropped = 0;

  constructor(ring: RingMemory, playerStatus?: Int32Array) {
    this.#ring = new RingWriter(ring);
    this.#playerStatus = playerStatus;
  }

  write(block: readonly (Float32Array | undefined)[], length: number): void {
    const playerStatus = this.#playerStatus;
    if (playerStatus === undefined) {
      this.#writeOrCount(block, 0, length);
      return;
    }
    if (playerStatus[PLAYER_STATUS.jumped]) this.#ring.mark(SEEK);
    const end = playerStatus[PLAYER_STATUS.endOfFile];
    if (end !== NO_END) {
      this.#writeOrCount(block, 0, end);
      this.#ring.mark(END_OF_FILE);
    }
    this.#writeOrCount(block, Math.max(0, end), playerStatus[PLAYER_STATUS.frames]);
  }

  /** Adds a mark, such as one that arrived in the host's stream. */
  mark(value: number): void {
    if (value > 0) this.#dropped += value;
    else this.#ring.mark(value);
  }

  /** Frames that do not fit are counted, and their count is marked before the next frames that fit. */
  #writeOrCount(block: readonly (Float32Array | undefined)[], start: number, end: number): void {
    if (this.#dropped > 0 && this.#ring.freeFrames >= end - start && this.#ring.mark(this.#dropped)) this.#dropped = 0;
    if (this.#dropped > 0 || !this.#ring.write(block, start, end)) this.#dropped += end - start;
  }
}
