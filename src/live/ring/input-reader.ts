/** Reads an input's ring as blocks by role and boundaries between them, and keeps the count of every sample. */

import { allocateBlock, type Block, sliceBlock } from "../../dsp/block.ts";
import { sanitizeBlock } from "../../dsp/sample-levels.ts";
import { type ChannelRole, type Input, type Losses, NO_LOSSES, ROLES } from "../input.ts";
import { END_OF_FILE, UNDERRUN } from "./capture.ts";
import { QueueCheck, type Verdict } from "./queue-check.ts";
import { RingReader } from "./ring.ts";

/** A role is absent where the ring has none. Where the queue slipped, either the input or the others are absent. */
export type InputChunk = { readonly [Each in ChannelRole]?: Block };

export interface Interruption {
  readonly boundary: "gap" | "file";
  readonly droppedSamples: number;
  /** Only the sound that was being played broke off. */
  readonly ofOutput?: boolean;
}

/** More than this, waiting in the ring, counts as a backlog. */
export const BLOCK_FRAMES = 4096;

export class InputReader {
  readonly #input: Input;
  readonly #ring: RingReader;
  readonly #block: Block;
  readonly #check: QueueCheck | undefined;
  readonly #losses = { ...NO_LOSSES };

  constructor(input: Input) {
    const { ring, original, sampleRate } = input;
    this.#input = input;
    this.#ring = new RingReader(ring);
    this.#block = allocateBlock(ring.channelCount, BLOCK_FRAMES);
    this.#check = typeof original === "object" ? new QueueCheck(original, sampleRate, BLOCK_FRAMES) : undefined;
  }

  get losses(): Losses {
    const unknown = this.#input.original === "missing" || this.#check?.failed;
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
    const verdict: Verdict | undefined = this.#check
      ? this.#check.judge(this.#cut(frames).input ?? [], backlog, this.#ring.hasMark)
      : { kind: "same", frames };
    if (verdict === undefined) return undefined;
    if (verdict.kind === "discarded") {
      this.#losses.restoredSamples += verdict.block[0].length;
      return { input: sanitizeBlock(verdict.block) };
    }
    this.#ring.skip(verdict.frames);
    const stretch = this.#cut(verdict.frames, sanitizeBlock);
    if (verdict.kind === "same") return stretch;
    if (verdict.kind === "padding") this.#losses.paddingSamples += verdict.frames;
    return { ...stretch, input: undefined };
  }

  #takeMark(): Interruption {
    const mark = this.#ring.takeMark();
    const droppedSamples = Math.max(0, mark);
    this.#losses.droppedSamples += droppedSamples;
    this.#check?.interrupt();
    return {
      boundary: mark === END_OF_FILE ? "file" : "gap",
      droppedSamples,
      ...(mark === UNDERRUN && { ofOutput: true }),
    };
  }

  #cut(frames: number, clean = (block: Block) => block): InputChunk {
    const all = clean(sliceBlock(this.#block, 0, frames));
    const byRole = ROLES.map(
      (role) => [role, all.filter((_, place) => this.#input.channels[place].role === role)] as const,
    );
    return Object.fromEntries(byRole.filter(([, block]) => block.length > 0));
  }
}
