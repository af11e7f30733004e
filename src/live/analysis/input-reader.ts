/** Reads an input's ring as blocks by role and boundaries between them, and keeps the count of every sample. */

import { allocateBlock, type Block, sliceBlock } from "../../dsp/block.ts";
import { sanitizeBlock } from "../../dsp/sample-levels.ts";
import { type ChannelRole, type Input, type Losses, NO_LOSSES, ROLES } from "../input.ts";
import { END_OF_FILE, UNDERRUN } from "../ring/capture.ts";
import { RingReader } from "../ring/ring.ts";
import { CaptureQueueCheck, type Comparison } from "./capture-queue-check.ts";

/** A role is absent where the ring has none. Where the queue slipped, either the input or the others are absent. */
export type InputChunk = { readonly [Each in ChannelRole]?: Block };

export interface Interruption {
  readonly boundary: "gap" | "file";
  readonly droppedSamples: number;
  /** Only the sound that was being played broke off. */
  readonly outputOnly?: boolean;
}

/** More than this, waiting in the ring, counts as a backlog. */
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

  /** For frames that the device reports as lost, without saying where. */
  countUnplaced(frames: number): void {
    this.#losses.droppedSamples += frames;
    this.#losses.unplacedSamples += frames;
  }

  /** Undefined where there is nothing yet. A stretch is lent until the next call, and its samples are finite. */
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
    const mark = this.#ring.takeMark();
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
