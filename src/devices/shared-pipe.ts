/**
 * Shares standard input among the windows, which may come and go. From the first listener on, the pipe is read in real
 * time, so a file plays at its normal speed and a live source is never blocked.
 */

import { setTimeout as sleep } from "node:timers/promises";
import type { AudioInput } from "../api/audio-input.ts";
import { sanitizeBlock } from "../dsp/sample-levels.ts";
import { messageOf } from "../input-error.ts";
import { END_OF_FILE } from "../live/ring/capture-writer.ts";
import { type RingMemory, RingWriter } from "../live/ring/ring.ts";

/** Reading is this much faster than real time, because a live source's clock may run ahead of this machine's. */
const READ_SPEED = 1.0005;
const CHUNK_SECONDS = 0.02;
/** After a pause, up to this much sound is read at once. */
const CATCH_UP_MS = 2000;

export class SharedPipe {
  readonly input: AudioInput;
  /** Once the pipe has ended, the message that says why. */
  ended: string | undefined;
  readonly #listeners = new Set<RingWriter>();
  #reading: Promise<void> | undefined;

  constructor(input: AudioInput) {
    this.input = input;
  }

  /** Writes the samples into `ring` from here on. Returns a function that stops the writing. */
  listen(ring: RingMemory): () => void {
    const writer = new RingWriter(ring);
    this.#listeners.add(writer);
    this.#reading ??= this.#read();
    return () => this.#listeners.delete(writer);
  }

  async #read(): Promise<void> {
    const { sampleRate, blocks } = this.input;
    const chunkFrames = Math.ceil(CHUNK_SECONDS * sampleRate);
    let dueAt = performance.now();
    try {
      for await (const block of blocks) {
        const valid = sanitizeBlock(block);
        for (let start = 0; start < valid[0].length; start += chunkFrames) {
          const end = Math.min(valid[0].length, start + chunkFrames);
          for (const writer of this.#listeners)
            while (this.#listeners.has(writer) && !writer.write(valid, start, end)) await sleep(5);
          dueAt = Math.max(dueAt, performance.now() - CATCH_UP_MS) + (1000 * (end - start)) / sampleRate / READ_SPEED;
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
