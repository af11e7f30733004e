/**
 * Chromium queues a microphone's buffers for the audio graph, and does not count what the queue does to them. When the
 * queue is empty, it inserts a buffer of zeros. When it is full, it discards a buffer. This class compares what came
 * out of the queue (the input) with what went in (the track tap), sample by sample. Zeros therefore count as padding
 * only if the tap does not have them.
 */

import { allocateBlock, type Block, isSilent, sliceBlock } from "../../dsp/block.ts";
import type { TrackTap } from "../input.ts";
import { RingReader } from "../ring/ring.ts";

/** What the next `frames` frames of the input are. */
export type Comparison =
  /** "early" frames are the zeros before the first buffer, which are not part of the input. */
  | { readonly kind: "same" | "padding" | "early"; readonly frames: number }
  /** The queue discarded this block just before the next frame of the input. It is valid until the next call. */
  | { readonly kind: "discarded"; readonly block: Block };

/** This is enough to find a position in the tap even in the quietest noise, and is shorter than any buffer. */
const PATTERN_FRAMES = 64;
/** The queue holds about six buffers. The tap is never further ahead than this, unless buffers were discarded. */
const MAX_QUEUED_BUFFERS = 12;
/** The queue is nearly empty when it pads, and nearly full when it discards. */
const HALF_FULL_BUFFERS = 4;
/** How late the worker that writes the tap may be. */
const TIMEOUT_SECONDS = 2;

export class CaptureQueueCheck {
  /** True once the input and the tap have differed in a way that the queue does not explain. */
  failed = false;
  readonly #tap: RingReader;
  readonly #bufferFrames: Int32Array;
  readonly #timeoutFrames: number;
  readonly #blockFrames: number;
  readonly #tapBlock: Block;
  /** Whether the tap's next frame is known to be the input's next frame. */
  #inSync = false;
  /** The input frames that were not found in the tap since the two were last in sync. */
  #unmatchedFrames = 0;
  /** The frames that have passed since the input's ring last had a backlog. A full ring marks its gap only later. */
  #framesSinceBacklog = 0;
  #framesToRestore = 0;
  #framesToRemove = 0;

  constructor({ ring, bufferFrames }: TrackTap, sampleRate: number, blockFrames: number) {
    this.#tap = new RingReader(ring);
    this.#bufferFrames = bufferFrames;
    this.#timeoutFrames = TIMEOUT_SECONDS * sampleRate;
    this.#blockFrames = blockFrames;
    this.#tapBlock = allocateBlock(ring.channelCount, ring.capacity);
  }

  /** Call this when frames are missing from the input's own ring. */
  interrupt(): void {
    this.#inSync = false;
    this.#framesToRemove = 0;
  }

  /**
   * Classifies the start of `input`, which holds the oldest of the `backlog` frames in the input's ring. `gapFollows`
   * means that no further frames will be appended to them. Returns undefined if it needs more frames of the input or of
   * the tap.
   */
  compare(input: Block, backlog: number, gapFollows: boolean): Comparison | undefined {
    const unchecked: Comparison = { kind: "same", frames: input[0].length };
    if (this.#unmatchedFrames > this.#timeoutFrames) return unchecked;
    if (this.#framesToRestore > 0) return this.#restore();
    if (this.#framesToRemove > 0) return this.#remove(input);
    while (this.#tap.atMark) {
      this.#tap.readMark();
      this.#inSync = false;
    }
    const [bufferFrames, tapFrames] = [this.#bufferFrames[0], this.#tap.available];
    const [lead, tapTimedOut] = [tapFrames - backlog, backlog > this.#timeoutFrames];
    if (tapFrames === 0 && !tapTimedOut) return undefined;
    if (backlog > this.#blockFrames) this.#framesSinceBacklog = 0;
    if (this.#inSync) {
      // In silence, or in a tone that repeats with every buffer, discards show only in the tap's growing lead.
      if (lead > this.#timeoutFrames && this.#framesSinceBacklog > this.#blockFrames && !gapFollows)
        return this.#restore(lead - (lead % bufferFrames) - HALF_FULL_BUFFERS * bufferFrames);
      const frames = commonLength(input, this.#peek(input[0].length));
      if (frames > 0) return this.#pass(frames);
      // Only the sound after these zeros shows whether they are padding, or follow a discarded buffer.
      if (
        lead >= HALF_FULL_BUFFERS * bufferFrames &&
        !gapFollows &&
        input[0].length < this.#blockFrames &&
        isSilent(input)
      )
        return undefined;
    }

    if (input[0].length < PATTERN_FRAMES) return gapFollows ? unchecked : undefined;
    const comparison = this.#inSync ? this.#explainMismatch(input, lead) : this.#findSync(input, gapFollows ? 0 : lead);
    if (comparison || !(tapTimedOut || (lead >= 0 && tapFrames > MAX_QUEUED_BUFFERS * bufferFrames))) return comparison;
    this.#unmatchedFrames += tapTimedOut ? input[0].length : PATTERN_FRAMES;
    this.failed ||= this.#inSync || this.#unmatchedFrames > PATTERN_FRAMES;
    this.#inSync = false;
    return tapTimedOut ? unchecked : { kind: "same", frames: PATTERN_FRAMES };
  }

  /** Handles the case that the input and the tap differ in their next frame. */
  #explainMismatch(input: Block, lead: number): Comparison | undefined {
    const pattern = sliceBlock(input, 0, PATTERN_FRAMES);
    const bufferFrames = this.#bufferFrames[0];
    const silent = isSilent(pattern);
    if (!silent || lead >= HALF_FULL_BUFFERS * bufferFrames) {
      const tapped = this.#peek();
      const zeros = silent ? leadingZeros(input) : 0;
      const sound = sliceBlock(input, zeros, Math.min(zeros + PATTERN_FRAMES, input[0].length));
      const isPadding = silent && zeros % bufferFrames === 0 && sound[0].length > 0 && commonLength(sound, tapped) > 0;
      const offset =
        find(sliceBlock(input, 0, zeros + sound[0].length), tapped, bufferFrames) ??
        (isPadding ? undefined : find(pattern, tapped, silent ? bufferFrames : 1));
      if (offset !== undefined) return this.#restore(offset);
    }
    if (!silent) return undefined;
    this.#framesToRemove = bufferFrames;
    return this.#remove(input);
  }

  /** Finds the input's position in the tap. The tap starts earlier, and its ring may have overflowed meanwhile. */
  #findSync(input: Block, lead: number): Comparison | undefined {
    const stale = lead - MAX_QUEUED_BUFFERS * this.#bufferFrames[0];
    if (stale > 0) this.#tap.skip(stale);
    const zeros = leadingZeros(input);
    if (zeros > 0) {
      const tapped = this.#peek();
      if (find(allocateBlock(input.length, PATTERN_FRAMES), tapped, PATTERN_FRAMES) !== undefined)
        return { kind: "same", frames: zeros };
      // The tap's own first samples may be zeros too.
      const early = zeros - leadingZeros(tapped);
      if (early > 0) return { kind: "early", frames: early };
    }
    const offset = find(sliceBlock(input, 0, PATTERN_FRAMES), this.#peek(), 1);
    if (offset === undefined) {
      if (!this.#tap.hasMark) return undefined;
      this.#tap.skip();
      return { kind: "same", frames: 0 };
    }
    this.#tap.skip(offset);
    [this.#inSync, this.#unmatchedFrames] = [true, 0];
    return this.#pass(PATTERN_FRAMES);
  }

  #pass(frames: number): Comparison {
    this.#framesSinceBacklog += frames;
    this.#tap.skip(frames);
    return { kind: "same", frames };
  }

  #restore(frames = this.#framesToRestore): Comparison {
    const block = this.#peek(Math.min(frames, this.#blockFrames));
    this.#tap.skip(block[0].length);
    this.#framesToRestore = frames - block[0].length;
    return { kind: "discarded", block };
  }

  #remove(input: Block): Comparison {
    const zeros = Math.min(this.#framesToRemove, leadingZeros(input));
    this.#framesToRemove = zeros < input[0].length ? 0 : this.#framesToRemove - zeros;
    return { kind: "padding", frames: zeros };
  }

  #peek(maxFrames = this.#tapBlock[0].length): Block {
    return sliceBlock(this.#tapBlock, 0, this.#tap.peek(this.#tapBlock, 0, maxFrames));
  }
}

/** Returns the number of leading frames of `block` that equal those of `other` from `start` on. */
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

/** Returns the first offset of `pattern` in `block` that is a multiple of `step`. */
function find(pattern: Block, block: Block, step: number): number | undefined {
  const { length } = pattern[0];
  for (let offset = 0; offset + length <= block[0].length; offset += step) {
    if (commonLength(pattern, block, offset) === length) return offset;
  }
  return undefined;
}

function leadingZeros(block: Block): number {
  const firstNonZero = block.map((samples) => samples.findIndex((sample) => sample !== 0));
  return Math.min(block[0].length, ...firstNonZero.filter((offset) => offset >= 0));
}
