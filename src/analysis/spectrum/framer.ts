import { type Block, sliceBlock } from "../../dsp/block.ts";
import { SampleHistory } from "../../dsp/sample-history.ts";

/** Cuts a stream into overlapping frames of `size` samples, `hop` apart, however the stream is split into blocks. */
export class Framer {
  /** The latest `size` samples. Inside `onFrame` it may lag behind the frame. */
  readonly history: SampleHistory;
  /** The number of samples that the next frame still needs. */
  samplesToNextFrame: number;
  readonly #size: number;
  readonly #hop: number;

  constructor(channelCount: number, size: number, hop: number) {
    this.history = new SampleHistory(channelCount, size);
    [this.samplesToNextFrame, this.#size, this.#hop] = [size, size, hop];
  }

  /** Calls `onFrame` for each frame that this block completes. A frame is valid only during that call. */
  push(block: Block, onFrame: (frame: Block) => void): void {
    let [stored, end] = [0, this.samplesToNextFrame];
    for (; end <= block[0].length; end += this.#hop) {
      // Only a frame that begins before the block needs the history.
      if (end >= this.#size) onFrame(sliceBlock(block, end - this.#size, end));
      else {
        this.history.append(block, stored, end);
        stored = end;
        onFrame(this.history.latest(this.#size));
      }
    }
    this.history.append(block, stored);
    this.samplesToNextFrame = end - block[0].length;
  }

  /** Forgets all samples. The next frame ends after `samplesToNextFrame` more. */
  restart(samplesToNextFrame = this.#size): void {
    this.history.clear();
    this.samplesToNextFrame = samplesToNextFrame;
  }
}
