/** The time steps and the history that the sound level and loudness meters share. */

import { type Block, sliceBlock } from "../../dsp/block.ts";

/** The meters update a hundred times a second, and a history keeps every tenth update. */
export const STEP_SECONDS = 0.01;
export const STEPS_PER_POINT = 10;

/** Cuts a stream at the end of every step. The steps do not drift, even if a step is not a whole number of samples. */
export class StepClock {
  /** The number of completed steps. */
  count = 0;
  frames = 0;
  readonly #length: number;

  constructor(sampleRate: number) {
    this.#length = Math.max(1, STEP_SECONDS * sampleRate);
  }

  run(block: Block, onSamples: (block: Block) => void, onStepEnd: () => void): void {
    for (let start = 0; start < block[0].length; ) {
      const due = Math.round((this.count + 1) * this.#length);
      const end = Math.min(block[0].length, start + due - this.frames);
      onSamples(sliceBlock(block, start, end));
      this.frames += end - start;
      start = end;
      if (this.frames < due) continue;
      this.count++;
      onStepEnd();
    }
  }
}

export interface HistoryOptions {
  /** The maximum length of a reading's `history`. By default no history is kept. */
  readonly historySeconds?: number;
}

/** Holds the history points that have not been read yet. */
export class PointHistory<Point> {
  readonly #maxPoints: number;
  readonly #points: Point[] = [];

  constructor({ historySeconds = 0 }: HistoryOptions) {
    this.#maxPoints = historySeconds / (STEPS_PER_POINT * STEP_SECONDS);
  }

  add(point: () => Point): void {
    if (this.#maxPoints > 0 && this.#points.push(point()) > this.#maxPoints) this.#points.shift();
  }

  drain(): Point[] {
    return this.#points.splice(0);
  }
}
