/**
 * Plays a file from a ring that a worker keeps full. The worker goes round and round the file, and marks
 * each end and each place that it was told to seek. Nothing here allocates once it is constructed.
 */

import { END_OF_FILE, GATE, NO_END } from "./capture.ts";
import { type RingMemory, RingReader } from "./ring.ts";

/** The page sets the first three, and the player the position, in frames. It also stops itself at the end. */
export const TRANSPORT = { playing: 0, loop: 1, seeks: 2, position: 3 } as const;

export const allocateTransport = (): Float64Array => new Float64Array(new SharedArrayBuffer(32));

export interface FilePlayerOptions {
  readonly ring: RingMemory;
  readonly transport: Float64Array;
  readonly gate: Int32Array;
}

export class FilePlayer {
  readonly #ring: RingReader;
  readonly #transport: Float64Array;
  readonly #gate: Int32Array;
  #seeksDone = 0;

  constructor({ ring, transport, gate }: FilePlayerOptions) {
    this.#ring = new RingReader(ring);
    this.#transport = transport;
    this.#gate = gate;
  }

  /** `output` arrives silent, and stays so where there is nothing to play. */
  play(output: readonly Float32Array[]): void {
    const gate = this.#gate;
    const transport = this.#transport;
    gate[GATE.frames] = 0;
    gate[GATE.jumped] = 0;
    gate[GATE.endOfFile] = NO_END;
    if (!this.#catchUpWithSeeks() || !transport[TRANSPORT.playing]) return;

    this.#fill(output);
    if (!this.#ring.atMark || this.#takeMark() !== END_OF_FILE) return;
    gate[GATE.endOfFile] = gate[GATE.frames];
    transport[TRANSPORT.position] = 0;
    if (transport[TRANSPORT.loop]) this.#fill(output);
    else transport[TRANSPORT.playing] = 0;
  }

  #fill(output: readonly Float32Array[]): void {
    const count = this.#ring.read(output, this.#gate[GATE.frames], output[0].length);
    this.#gate[GATE.frames] += count;
    this.#transport[TRANSPORT.position] += count;
  }

  /** Throws away what was read ahead for an older position. False while the newest has not arrived. */
  #catchUpWithSeeks(): boolean {
    while (this.#seeksDone < this.#transport[TRANSPORT.seeks]) {
      this.#ring.skip();
      if (!this.#ring.atMark) return false;
      this.#takeMark();
    }
    return true;
  }

  #takeMark(): number {
    const mark = this.#ring.takeMark();
    if (mark !== END_OF_FILE) {
      this.#seeksDone++;
      this.#transport[TRANSPORT.position] = mark;
      this.#gate[GATE.jumped] = 1;
    }
    return mark;
  }
}
