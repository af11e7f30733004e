/** Reads an input's ring as chunks of audio and the interruptions between them, and accounts for every sample. */

import { allocateBlock, type Block, sliceBlock } from "../../dsp/block.ts";
import { sanitizeBlock } from "../../dsp/sample-levels.ts";
import { type ChannelRole, type Input, type Losses, NO_LOSSES, ROLES } from "../input.ts";
import { END_OF_FILE, UNDERRUN } from "../ring/capture-writer.ts";
import { RingReader } from "../ring/ring.ts";
import { CaptureQueueCheck, type Comparison } from "./capture-queue-check.ts";

/**
 * One block for each role that the ring has. If the browser's capture queue padded the input, "input" is absent. If the
 * queue discarded samples, a chunk restores them and has only "input".
 */
export type InputChunk = { readonly [Each in ChannelRole]?: Block };

export interface Interruption {
  readonly boundary: "gap" | "file";
  readonly droppedSamples: number;
  /** True if only the playback was interrupted, and the input was not. */
  readonly outputOnly?: boolean;
}

/** The maximum length of a chunk. If more frames than this wait in the ring, they count as a backlog. */
export const BLOCK_FRAMES = 4096;

export class InputReader {
  readonly #input: Input;
  readonly #ring: RingReader;
  readonly #block: Block;
  readonly #check: CaptureQueueCheck | undefined;
  readonly #losses = { ...NO_LOSSES };

  constructor(input: Input) {
    const { ring, trackTap, sampleRate } = input;
    this.#input = input;
    this.#ring = new RingReader(ring);
    this.#block = allocateBlock(ring.channelCount, BLOCK_FRAMES);
    this.#check = typeof trackTap === "object" ? new CaptureQueueCheck(trackTap, sampleRate, BLOCK_FRAMES) : undefined;
  }

  get losses(): Losses {
    const unknown = this.#input.trackTap === "missing" || this.#check?.failed;
    return { ...this.#losses, ...(unknown && { lossesUnknown: true }) };
  }

  /** Counts frames that the device reports as lost at an unknown position. */
  countLostAtUnknownPosition(frames: number): void {
    this.#losses.droppedSamples += frames;
    this.#losses.unplacedSamples += frames;
  }

  /** Returns undefined if nothing new has arrived. A chunk is valid until the next call, and its samples are finite. */
  next(): InputChunk | Interruption | undefined {
    if (this.#ring.atMark) return this.#takeMark();
    const backlog = this.#ring.available;
    const frames = this.#ring.peek(this.#block, 0, Math.min(backlog, BLOCK_FRAMES));
    if (frames === 0) return undefined;
    const comparison: Comparison | undefined = this.#check
      ? this.#check.compare(this.#splitByRole(frames).input ?? [], backlog, this.#ring.hasMark)
      : { kind: "same", frames };
    if (comparison === undefined) return undefined;
    if (comparison.kind === "discarded") {
      this.#losses.restoredSamples += comparison.block[0].length;
      return { input: sanitizeBlock(comparison.block) };
    }
    this.#ring.skip(comparison.frames);
    const chunk = this.#splitByRole(comparison.frames, sanitizeBlock);
    if (comparison.kind === "same") return chunk;
    if (comparison.kind === "padding") this.#losses.paddingSamples += comparison.frames;
    return { ...chunk, input: undefined };
  }

  #takeMark(): Interruption {
    const mark = this.#ring.readMark();
    const droppedSamples = Math.max(0, mark);
    this.#losses.droppedSamples += droppedSamples;
    this.#check?.interrupt();
    return {
      boundary: mark === END_OF_FILE ? "file" : "gap",
      droppedSamples,
      ...(mark === UNDERRUN && { outputOnly: true }),
    };
  }

  #splitByRole(frames: number, clean = (block: Block) => block): InputChunk {
    const all = clean(sliceBlock(this.#block, 0, frames));
    const byRole = ROLES.map(
      (role) => [role, all.filter((_, index) => this.#input.channels[index].role === role)] as const,
    );
    return Object.fromEntries(byRole.filter(([, block]) => block.length > 0));
  }
}
