import { setTimeout as sleep } from "node:timers/promises";
import type { AudioInput } from "../api/audio-input.ts";
import { sanitizeBlock } from "../dsp/sample-levels.ts";
import { messageOf } from "../input-error.ts";
import { END_OF_FILE } from "../live/ring/capture-writer.ts";
import type { RingMemory } from "../live/ring/ring.ts";
import { RingWriter } from "../live/ring/ring.ts";

/**
 * Standard input for the window, which may come and go. From the first listener on, it is read at the pace of a clock,
 * so that a file plays as it would sound and a live source is never held up.
 */

/** A live source's clock may run this much faster than ours. */
const PACE = 1.0005;
const PIECE_SECONDS = 0.02;
/** After a pause, so much may be made up at once. */
const CATCH_UP_MS = 2000;

export class SharedPipe {
  readonly input: AudioInput;
  /** Why nothing more will come. */
  ended: string | undefined;
  readonly #listeners = new Set<RingWriter>();
  #started = false;

  constructor(input: AudioInput) {
    this.input = input;
  }

  /** Returns the function that ends it. */
  listen(ring: RingMemory): () => void {
    const writer = new RingWriter(ring);
    this.#listeners.add(writer);
    if (!this.#started) void this.#run();
    this.#started = true;
    return () => this.#listeners.delete(writer);
  }

  async #run(): Promise<void> {
    const { sampleRate, blocks } = this.input;
    const piece = Math.ceil(PIECE_SECONDS * sampleRate);
    let dueAt = performance.now();
    try {
      for await (const block of blocks) {
        const valid = sanitizeBlock(block);
        for (let start = 0; start < valid[0].length; start += piece) {
          const end = Math.min(valid[0].length, start + piece);
          for (const writer of this.#listeners)
            while (this.#listeners.has(writer) && !writer.write(valid, start, end)) await sleep(5);
          dueAt = Math.max(dueAt, performance.now() - CATCH_UP_MS) + (1000 * (end - start)) / sampleRate / PACE;
          if (dueAt > performance.now()) await sleep(dueAt - performance.now());
        }
      }
      this.ended = "Standard input has ended. Choose another source.";
    } catch (error) {
      this.ended = messageOf(error);
    }
    for (const writer of this.#listeners) writer.mark(END_OF_FILE);
  }
}
