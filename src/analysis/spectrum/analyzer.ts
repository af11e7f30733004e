import type { Block } from "../../dsp/block.ts";
import { Framer } from "./framer.ts";
import { hopLength, type SpectrumSettings } from "./options.ts";
import { Periodogram } from "./periodogram.ts";

/** Receives one channel of one frame. The arrays are valid only during the call. */
export type FrameListener = (channel: number, power: Float32Array, samples: Float32Array) => void;

/**
 * The spectrum analyzer behind the window, the command line and the library. It cuts a stream into overlapping frames
 * and computes the power spectrum of every frame.
 */
export class Analyzer {
  readonly settings: SpectrumSettings;
  readonly #framer: Framer;
  readonly #listener: FrameListener;
  readonly #fullFrame: Periodogram;
  #periodogram: Periodogram;
  #frameCount = 0;
  /** The longest run of samples before an interruption. It is kept only until the first frame is complete. */
  #longest: Block | undefined;

  constructor(settings: SpectrumSettings, channelCount: number, listener: FrameListener) {
    this.settings = settings;
    this.#framer = new Framer(channelCount, settings.size, hopLength(settings));
    this.#listener = listener;
    this.#fullFrame = new Periodogram(settings);
    this.#periodogram = this.#fullFrame;
  }

  /** The periodogram that made the latest frame. Use it to turn that frame's power into levels and peaks. */
  get periodogram(): Periodogram {
    return this.#periodogram;
  }

  get samplesToNextFrame(): number {
    return this.#framer.samplesToNextFrame;
  }

  get frameCount(): number {
    return this.#frameCount;
  }

  push(block: Block): void {
    this.#framer.push(block, (frame) => this.#transform(frame, this.#fullFrame));
  }

  /** Marks that the next sample does not follow the previous one, so that no frame contains both. */
  interrupt(): void {
    if (this.#frameCount === 0) this.#longest = this.#longestRun.map((samples) => samples.slice());
    this.#framer.restart();
  }

  /** Prepares for a new input. */
  restart(): void {
    this.interrupt();
    this.#frameCount = 0;
    this.#longest = undefined;
  }

  /**
   * Call this at the end of the input. If the input never filled a frame, this transforms its longest unbroken run.
   * Otherwise, `includeTail` adds one frame that ends at the last sample.
   */
  finish(includeTail = false): void {
    const frame = this.#frameCount === 0 ? this.#longestRun : this.#framer.history.latest(this.settings.size);
    const { length } = frame[0];
    const leftOver = length === this.settings.size && this.#framer.samplesToNextFrame < hopLength(this.settings);
    if (this.#frameCount > 0 ? !(includeTail && leftOver) : length === 0) return;
    this.#transform(
      frame,
      length === this.#periodogram.length ? this.#periodogram : new Periodogram(this.settings, length),
    );
  }

  get #longestRun(): Block {
    const latest = this.#framer.history.latest(this.settings.size);
    return this.#longest && this.#longest[0].length > latest[0].length ? this.#longest : latest;
  }

  #transform(frame: Block, periodogram: Periodogram): void {
    this.#periodogram = periodogram;
    this.#frameCount++;
    for (const [channel, samples] of frame.entries()) this.#listener(channel, periodogram.power(samples), samples);
  }
}
