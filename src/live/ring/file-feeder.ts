import type { AudioFile } from "../../formats/audio/audio-file.ts";
import { END_OF_FILE } from "./capture-writer.ts";
import { type RingMemory, RingWriter } from "./ring.ts";

/** Keeps the file player's ring full. file-player.ts explains the marks. */
export class FileFeeder {
  readonly #file: AudioFile;
  readonly #ring: RingWriter;
  readonly #pause: () => Promise<void>;
  /** The player counts seeks, so each seek gets its mark, even if the next seek is already waiting. */
  readonly #seeks: number[] = [];

  /** `pause` waits a moment while the ring is full. */
  constructor(file: AudioFile, ring: RingMemory, pause: () => Promise<void>) {
    this.#file = file;
    this.#ring = new RingWriter(ring);
    this.#pause = pause;
  }

  seek(frame: number): void {
    this.#seeks.push(frame);
  }

  /** Runs until the file can no longer be read, and then rejects. */
  async run(): Promise<never> {
    for (let start = 0; ; ) {
      if (this.#seeks.length === 0) await this.#feed(start);
      const target = this.#seeks.shift();
      while (!this.#ring.mark(target ?? END_OF_FILE)) await this.#pause();
      start = target ?? 0;
    }
  }

  async #feed(frame: number): Promise<void> {
    for await (const block of this.#file.readFrom(frame)) {
      for (let start = 0; start < block[0].length && this.#seeks.length === 0; ) {
        const end = Math.min(block[0].length, start + this.#ring.freeFrames);
        this.#ring.write(block, start, end);
        start = end;
        if (end < block[0].length) await this.#pause();
      }
      if (this.#seeks.length > 0) return;
    }
  }
}
