/**
 * Plays a file from a ring that the file worker keeps full. The worker reads the file in an endless loop. It marks each
 * end of the file with END_OF_FILE, and each seek with the new position. Nothing here allocates after its construction.
 */

import { END_OF_FILE, NO_END, PLAYER_STATUS } from "./capture-writer.ts";
import { type RingMemory, RingReader } from "./ring.ts";

/**
 * The layout of the shared transport state. The page writes `playing`, `loop` and the number of `seeks`. The player
 * writes the `position` in frames, and clears `playing` at the end of the file.
 */
export const TRANSPORT = { playing: 0, loop: 1, seeks: 2, position: 3 } as const;

export const allocateTransport = (): Float64Array => new Float64Array(new SharedArrayBuffer(32));

export interface FilePlayerOptions {
  readonly ring: RingMemory;
  readonly transport: Float64Array;
  readonly playerStatus: Int32Array;
}

export class FilePlayer {
  readonly #ring: RingReader;
  readonly #transport: Float64Array;
  readonly #playerStatus: Int32Array;
  #seeksDone = 0;

  constructor({ ring, transport, playerStatus }: FilePlayerOptions) {
    this.#ring = new RingReader(ring);
    this.#transport = transport;
    this.#playerStatus = playerStatus;
  }

  /** `output` must be silent on entry, and stays silent if there is nothing to play. */
  play(output: readonly Float32Array[]): void {
    const playerStatus = this.#playerStatus;
    const transport = this.#transport;
    playerStatus[PLAYER_STATUS.frames] = 0;
    playerStatus[PLAYER_STATUS.jumped] = 0;
    playerStatus[PLAYER_STATUS.endOfFile] = NO_END;
    if (!this.#catchUpWithSeeks() || !transport[TRANSPORT.playing]) return;

    this.#fill(output);
    if (!this.#ring.atMark || this.#takeMark() !== END_OF_FILE) return;
    playerStatus[PLAYER_STATUS.endOfFile] = playerStatus[PLAYER_STATUS.frames];
    transport[TRANSPORT.position] = 0;
    if (transport[TRANSPORT.loop]) this.#fill(output);
    else transport[TRANSPORT.playing] = 0;
  }

  #fill(output: readonly Float32Array[]): void {
    const count = this.#ring.read(output, this.#playerStatus[PLAYER_STATUS.frames], output[0].length);
    this.#playerStatus[PLAYER_STATUS.frames] += count;
    this.#transport[TRANSPORT.position] += count;
  }

  /** Discards the frames that were read ahead before a seek. Returns false until the latest seek's mark has arrived. */
  #catchUpWithSeeks(): boolean {
    while (this.#seeksDone < this.#transport[TRANSPORT.seeks]) {
      this.#ring.skip();
      if (!this.#ring.atMark) return false;
      this.#takeMark();
    }
    return true;
  }

  #takeMark(): number {
    const mark = this.#ring.readMark();
    if (mark !== END_OF_FILE) {
      this.#seeksDone++;
      this.#transport[TRANSPORT.position] = mark;
      this.#playerStatus[PLAYER_STATUS.jumped] = 1;
    }
    return mark;
  }
}
