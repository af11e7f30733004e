import { type Block, sliceBlock } from "../../dsp/block.ts";
import { SampleHistory } from "../../dsp/sample-history.ts";
import { hopLength, type SpectrumSettings } from "./options.ts";
import { Periodogram } from "./periodogram.ts";

/** Takes one channel of one frame. The arrays are lent for the length of the call. */
export type FrameListener = (channel: number, power: Float32Array, samples: Float32Array) => void;

/**
 * The core behind the window, the command line and the library. It cuts a stream into overlapping
 * frames by counting samples, and transforms every one, however the stream is split into blocks.
 */
export class Analyzer {
  readonly settings: SpectrumSettings;
  readonly #history: SampleHistory;
  readonly #listener: FrameListener;
  readonly #whole: Periodogram;
  #periodogram: Periodogram;
  #untilFrame: number;
  #frameCount = 0;
  /** While no frame has been filled: the longest run of samples before an interruption. */
  #longest: Block | undefined;

  constructor(settings: SpectrumSettings, channelCount: number, listener: FrameListener) {
    this.settings = settings;
    this.#history = new SampleHistory(channelCount, settings.size);
    this.#listener = listener;
    this.#whole = new Periodogram(settings);
    this.#periodogram = this.#whole;
    this.#untilFrame = settings.size;
  }

  /** The one that made the latest frame, which turns power into levels and peaks. */
  get periodogram(): Periodogram {
    return this.#periodogram;
  }

  get untilFrame(): number {
    return this.#untilFrame;
  }

  get frameCount(): number {
    return this.#frameCount;
  }

  push(block: Block): void {
    const { size } = this.settings;
    const { length } = block[0];
    let [kept, end] = [0, this.#untilFrame];
    for (; end <= length; end += hopLength(this.settings)) {
      this.#periodogram = this.#whole;
      // Only a frame that begins before the block needs the history.
      if (end >= size) this.#transform(sliceBlock(block, end - size, end));
      else {
        this.#history.append(block, kept, end);
        kept = end;
        this.#transform(this.#history.latest(size));
      }
    }
    this.#history.append(block, kept, length);
    this.#untilFrame = end - length;
  }

  /** The next sample does not follow the last one, so no frame may hold both. */
  interrupt(): void {
    if (this.#frameCount === 0) this.#longest = this.#longestRun.map((samples) => samples.slice());
    this.#history.clear();
    this.#untilFrame = this.settings.size;
  }

  /** As at the start of a new input. */
  restart(): void {
    this.interrupt();
    this.#frameCount = 0;
    this.#longest = undefined;
  }

  /**
   * At the end of the input. If it never filled a frame, this transforms its longest unbroken run. Otherwise,
   * `toTheEnd` adds a frame that ends at the last sample.
   */
  finish(toTheEnd = false): void {
    const frame = this.#frameCount === 0 ? this.#longestRun : this.#history.latest(this.settings.size);
    const { length } = frame[0];
    const leftOver = length === this.settings.size && this.#untilFrame < hopLength(this.settings);
    if (this.#frameCount > 0 ? !(toTheEnd && leftOver) : length === 0) return;
    if (length !== this.#periodogram.length) this.#periodogram = new Periodogram(this.settings, length);
    this.#transform(frame);
  }

  get #longestRun(): Block {
    const longest = this.#longest;
    return longest && longest[0].length > this.#history.length ? longest : this.#history.latest(this.settings.size);
  }

  #transform(frame: Block): void {
    this.#frameCount++;
    for (const [channel, samples] of frame.entries()) {
      this.#listener(channel, this.#periodogram.power(samples), samples);
    }
  }
}
