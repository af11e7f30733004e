/**
 * Chromium queues a microphone's buffers for the audio graph, and counts none of what that does to them. When the
 * queue is empty, it puts in a buffer of zeros. When it is full, it discards a buffer. This compares what came out of
 * the queue with what went in, sample by sample, so that zeros count as padding only where the original has none.
 */

import { allocateBlock, type Block, isSilent, sliceBlock } from "../../dsp/block.ts";
import type { Original } from "../input.ts";
import { RingReader } from "./ring.ts";

/** `frames` counts from the first of those that were judged. */
export type Verdict =
  /** `early` frames are the zeros before the first buffer, which are no part of the input. */
  | { readonly kind: "same" | "padding" | "early"; readonly frames: number }
  /** These belong before the frames that were judged. They are lent until the next call. */
  | { readonly kind: "discarded"; readonly block: Block };

/** Enough to find a place in the original, even in the quietest noise, and less than any buffer. */
const PATTERN_FRAMES = 64;
/** The queue holds about six buffers. The original is never further ahead than this, unless some were discarded. */
const MAX_QUEUED = 12;
/** The queue is nearly empty when it pads, and nearly full when it discards. */
const HALF_FULL = 4;
/** How long the thread that writes the original may be late. */
const PATIENCE_SECONDS = 2;

export class QueueCheck {
  /** True once the two have differed in a way that the queue does not explain. */
  failed = false;
  readonly #original: RingReader;
  readonly #bufferFrames: Int32Array;
  readonly #patience: number;
  readonly #blockFrames: number;
  readonly #ahead: Block;
  /** Whether the next frame of the original is known to be the next of the input. */
  #inStep = false;
  /** Frames that have passed since the two were last in step, and were not found in the original. */
  #unmatched = 0;
  /** Frames that have passed since the input's ring last had a backlog. A full ring marks its gap only later. */
  #sinceBacklog = 0;
  #toRestore = 0;
  #toRemove = 0;

  constructor({ ring, bufferFrames }: Original, sampleRate: number, blockFrames: number) {
    this.#original = new RingReader(ring);
    this.#bufferFrames = bufferFrames;
    this.#patience = PATIENCE_SECONDS * sampleRate;
    this.#blockFrames = blockFrames;
    this.#ahead = allocateBlock(ring.channelCount, ring.capacity);
  }

  /** Frames are missing from the input's own ring. */
  interrupt(): void {
    this.#inStep = false;
    this.#toRemove = 0;
  }

  /**
   * `heard` is the start of the `backlog` frames that wait in the input's ring. With `gapFollows`, no more will join
   * them. Undefined where more of either must come first.
   */
  judge(heard: Block, backlog: number, gapFollows: boolean): Verdict | undefined {
    const unchecked: Verdict = { kind: "same", frames: heard[0].length };
    if (this.#unmatched > this.#patience) return unchecked;
    if (this.#toRestore > 0) return this.#restore();
    if (this.#toRemove > 0) return this.#remove(heard);
    while (this.#original.atMark) {
      this.#original.takeMark();
      this.#inStep = false;
    }
    const [buffer, known] = [this.#bufferFrames[0], this.#original.available];
    const [lead, overdue] = [known - backlog, backlog > this.#patience];
    if (known === 0 && !overdue) return undefined;
    if (backlog > this.#blockFrames) this.#sinceBacklog = 0;
    if (this.#inStep) {
      // In silence, or in a tone that repeats with every buffer, discards show only as the original's growing lead.
      if (lead > this.#patience && this.#sinceBacklog > this.#blockFrames && !gapFollows)
        return this.#restore(lead - (lead % buffer) - HALF_FULL * buffer);
      const frames = commonLength(heard, this.#peek(heard[0].length));
      if (frames > 0) return this.#pass(frames);
      // Whether these zeros are padding, or follow a discarded buffer, shows in the sound that comes after them.
      if (lead >= HALF_FULL * buffer && !gapFollows && heard[0].length < this.#blockFrames && isSilent(heard))
        return undefined;
    }

    if (heard[0].length < PATTERN_FRAMES) return gapFollows ? unchecked : undefined;
    const verdict = this.#inStep ? this.#explain(heard, lead) : this.#findStep(heard, gapFollows ? 0 : lead);
    if (verdict || !(overdue || (lead >= 0 && known > MAX_QUEUED * buffer))) return verdict;
    this.#unmatched += overdue ? heard[0].length : PATTERN_FRAMES;
    this.failed ||= this.#inStep || this.#unmatched > PATTERN_FRAMES;
    this.#inStep = false;
    return overdue ? unchecked : { kind: "same", frames: PATTERN_FRAMES };
  }

  /** The input and the original differ in their next frame. */
  #explain(heard: Block, lead: number): Verdict | undefined {
    const pattern = sliceBlock(heard, 0, PATTERN_FRAMES);
    const buffer = this.#bufferFrames[0];
    const silent = isSilent(pattern);
    if (!silent || lead >= HALF_FULL * buffer) {
      const ahead = this.#peek();
      const zeros = silent ? leadingZeros(heard) : 0;
      const sound = sliceBlock(heard, zeros, Math.min(zeros + PATTERN_FRAMES, heard[0].length));
      const isPadding = silent && zeros % buffer === 0 && sound[0].length > 0 && commonLength(sound, ahead) > 0;
      const place =
        find(sliceBlock(heard, 0, zeros + sound[0].length), ahead, buffer) ??
        (isPadding ? undefined : find(pattern, ahead, silent ? buffer : 1));
      if (place !== undefined) return this.#restore(place);
    }
    if (!silent) return undefined;
    this.#toRemove = buffer;
    return this.#remove(heard);
  }

  /** The original starts earlier than the input, and its ring may have run over meanwhile. */
  #findStep(heard: Block, lead: number): Verdict | undefined {
    const stale = lead - MAX_QUEUED * this.#bufferFrames[0];
    if (stale > 0) this.#original.skip(stale);
    const zeros = leadingZeros(heard);
    if (zeros > 0) {
      const ahead = this.#peek();
      if (find(allocateBlock(heard.length, PATTERN_FRAMES), ahead, PATTERN_FRAMES) !== undefined)
        return { kind: "same", frames: zeros };
      // The original's own first samples may be zeros, too.
      const early = zeros - leadingZeros(ahead);
      if (early > 0) return { kind: "early", frames: early };
    }
    const place = find(sliceBlock(heard, 0, PATTERN_FRAMES), this.#peek(), 1);
    if (place === undefined) {
      if (!this.#original.hasMark) return undefined;
      this.#original.skip();
      return { kind: "same", frames: 0 };
    }
    this.#original.skip(place);
    [this.#inStep, this.#unmatched] = [true, 0];
    return this.#pass(PATTERN_FRAMES);
  }

  #pass(frames: number): Verdict {
    this.#sinceBacklog += frames;
    this.#original.skip(frames);
    return { kind: "same", frames };
  }

  #restore(frames = this.#toRestore): Verdict {
    const block = this.#peek(Math.min(frames, this.#blockFrames));
    this.#original.skip(block[0].length);
    this.#toRestore = frames - block[0].length;
    return { kind: "discarded", block };
  }

  #remove(heard: Block): Verdict {
    const zeros = Math.min(this.#toRemove, leadingZeros(heard));
    this.#toRemove = zeros < heard[0].length ? 0 : this.#toRemove - zeros;
    return { kind: "padding", frames: zeros };
  }

  #peek(most = this.#ahead[0].length): Block {
    return sliceBlock(this.#ahead, 0, this.#original.peek(this.#ahead, 0, most));
  }
}

/** For how many frames `block` is the same as `other` from `start` on. */
function commonLength(block: Block, other: Block, start = 0): number {
  let length = Math.min(block[0].length, other[0].length - start);
  for (let channel = 0; channel < block.length; channel++) {
    const [own, others] = [block[channel], other[channel]];
    let n = 0;
    while (n < length && own[n] === others[start + n]) n++;
    length = n;
  }
  return length;
}

/** The first place of `pattern` in `block` that is a multiple of `step`. */
function find(pattern: Block, block: Block, step: number): number | undefined {
  const { length } = pattern[0];
  for (let place = 0; place + length <= block[0].length; place += step) {
    if (commonLength(pattern, block, place) === length) return place;
  }
  return undefined;
}

function leadingZeros(block: Block): number {
  const firstSounds = block.map((samples) => samples.findIndex((sample) => sample !== 0));
  return Math.min(block[0].length, ...firstSounds.filter((place) => place >= 0));
}
