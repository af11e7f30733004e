/**
 * A ring buffer of audio frames in one SharedArrayBuffer, for one writing thread and one reading thread. Neither waits
 * for the other, and only the constructors allocate.
 *
 * The writer can put a mark between two frames. A mark is a number that the reader receives at exactly that position.
 * All counters wrap around at 2^32, which is a multiple of every capacity.
 */

export interface RingMemory {
  readonly buffer: SharedArrayBuffer;
  readonly channelCount: number;
  /** The capacity in frames, which is a power of two. */
  readonly capacity: number;
}

const FRAMES_WRITTEN = 0;
const FRAMES_READ = 1;
const MARKS_WRITTEN = 2;
const MARKS_READ = 3;
const COUNTS_BYTES = 16;
const MAX_MARKS = 4096;
/** Each mark is two float64: its position and its value. */
const SAMPLES_OFFSET = COUNTS_BYTES + 16 * MAX_MARKS;

export function allocateRing(channelCount: number, minFrames: number): RingMemory {
  const capacity = 2 ** Math.ceil(Math.log2(minFrames));
  return { buffer: new SharedArrayBuffer(SAMPLES_OFFSET + 4 * channelCount * capacity), channelCount, capacity };
}

class RingEnd {
  protected readonly counts: Int32Array;
  protected readonly marks: Float64Array;
  protected readonly channels: Float32Array[];
  protected readonly capacity: number;

  constructor({ buffer, channelCount, capacity }: RingMemory) {
    this.capacity = capacity;
    this.counts = new Int32Array(buffer, 0, COUNTS_BYTES / 4);
    this.marks = new Float64Array(buffer, COUNTS_BYTES, 2 * MAX_MARKS);
    this.channels = Array.from(
      { length: channelCount },
      (_, channel) => new Float32Array(buffer, SAMPLES_OFFSET + 4 * channel * capacity, capacity),
    );
  }

  protected distance(from: number, to: number): number {
    return (Atomics.load(this.counts, to) - Atomics.load(this.counts, from)) | 0;
  }
}

export class RingWriter extends RingEnd {
  /** The number of frames that can be written now. */
  get freeFrames(): number {
    return this.capacity - this.distance(FRAMES_READ, FRAMES_WRITTEN);
  }

  /** Writes the frames from `start` to `end`, or returns false if they do not all fit. A missing channel is silent. */
  write(block: readonly (Float32Array | undefined)[], start: number, end: number): boolean {
    if (end - start > this.freeFrames) return false;
    const mask = this.capacity - 1;
    const first = this.counts[FRAMES_WRITTEN] & mask;
    for (let channel = 0; channel < this.channels.length; channel++) {
      const source = block[channel];
      const target = this.channels[channel];
      if (source?.length === end - start && first + source.length <= this.capacity) target.set(source, first);
      else for (let n = start, index = first; n < end; n++, index++) target[index & mask] = source ? source[n] : 0;
    }
    Atomics.add(this.counts, FRAMES_WRITTEN, end - start);
    return true;
  }

  /** Puts a mark after the frames written so far. Returns false if there is no room for the mark. */
  mark(value: number): boolean {
    if (this.distance(MARKS_READ, MARKS_WRITTEN) === MAX_MARKS) return false;
    const slot = 2 * (this.counts[MARKS_WRITTEN] & (MAX_MARKS - 1));
    this.marks[slot] = this.counts[FRAMES_WRITTEN];
    this.marks[slot + 1] = value;
    Atomics.add(this.counts, MARKS_WRITTEN, 1);
    return true;
  }
}

export class RingReader extends RingEnd {
  /** The number of frames that can be read before the next mark. */
  get available(): number {
    // The frames are counted first. A mark is written before the frames that follow it, so it cannot be missed.
    const frames = this.distance(FRAMES_READ, FRAMES_WRITTEN);
    return this.hasMark ? Math.min(frames, this.#untilMark) : frames;
  }

  /** Whether a mark lies anywhere ahead. */
  get hasMark(): boolean {
    return this.distance(MARKS_READ, MARKS_WRITTEN) > 0;
  }

  get atMark(): boolean {
    return this.hasMark && this.#untilMark === 0;
  }

  /** Removes the next mark and returns its value. Call it only if `atMark` is true. */
  readMark(): number {
    const value = this.marks[this.#slot + 1];
    Atomics.add(this.counts, MARKS_READ, 1);
    return value;
  }

  /** Fills `block` from `start` up to `end` or the next mark, and returns the number of frames. */
  read(block: readonly Float32Array[], start: number, end: number): number {
    const count = this.peek(block, start, end);
    this.skip(count);
    return count;
  }

  /** Like `read`, but the frames stay in the ring. */
  peek(block: readonly Float32Array[], start: number, end: number): number {
    const count = Math.min(end - start, this.available);
    const mask = this.capacity - 1;
    const first = this.counts[FRAMES_READ] & mask;
    for (let channel = 0; channel < this.channels.length; channel++) {
      const source = this.channels[channel];
      const target = block[channel];
      for (let n = 0; n < count; n++) target[start + n] = source[(first + n) & mask];
    }
    return count;
  }

  /** Discards this many frames, or by default all frames before the next mark. */
  skip(frames = this.available): void {
    Atomics.add(this.counts, FRAMES_READ, frames);
  }

  get #slot(): number {
    return 2 * (this.counts[MARKS_READ] & (MAX_MARKS - 1));
  }

  get #untilMark(): number {
    return (this.marks[this.#slot] - this.counts[FRAMES_READ]) | 0;
  }
}
