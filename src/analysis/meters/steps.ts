/** Readings over time, in steps that are counted in samples. */

import { type Block, sliceBlock } from "../../dsp/block.ts";

/** Sound level and loudness are looked at a hundred times a second, and a history keeps every tenth look. */
export const STEP_SECONDS = 0.01;
export const STEPS_PER_POINT = 10;

/** Cuts a stream at every step. At any rate, the steps keep time. */
export class Steps {
  /** How many have ended. */
  count = 0;
  frames = 0;
  readonly #length: number;

  constructor(sampleRate: number) {
    this.#length = Math.max(1, STEP_SECONDS * sampleRate);
  }

  run(block: Block, take: (piece: Block) => void, endStep: () => void): void {
    for (let start = 0; start < block[0].length; ) {
      const due = Math.round((this.count + 1) * this.#length);
      const end = Math.min(block[0].length, start + due - this.frames);
      take(sliceBlock(block, start, end));
      this.frames += end - start;
      start = end;
      if (this.frames < due) continue;
      this.count++;
      endStep();
    }
  }
}

export interface HistoryOptions {
  /** How far back a reading's `history` may reach. By default there is none. */
  readonly historySeconds?: number;
}

/** The points that have not been read yet. */
export class Unread<Point> {
  readonly #most: number;
  readonly #points: Point[] = [];

  constructor({ historySeconds = 0 }: HistoryOptions) {
    this.#most = historySeconds / (STEPS_PER_POINT * STEP_SECONDS);
  }

  add(point: () => Point): void {
    if (this.#most > 0 && this.#points.push(point()) > this.#most) this.#points.shift();
  }

  take(): Point[] {
    return this.#points.splice(0);
  }
}
