import { type Block, History } from "./history.ts";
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
  readonly #history: History;
  readonly #listener: FrameListener;
  #periodogram: Periodogram;
  #padded = false;
  #untilFrame: number;
  #frameCount = 0;

  constructor(settings: SpectrumSettings, channelCount: number, listener: FrameListener) {
    this.settings = settings;
    this.#history = new History(channelCount, settings.size);
    this.#listener = listener;
    this.#periodogram = new Periodogram(settings);
    this.#untilFrame = settings.size;
  }

  /** The one that made the latest frame, which turns power into levels and peaks. */
  get periodogram(): Periodogram {
    return this.#periodogram;
  }

  get frameCount(): number {
    return this.#frameCount;
  }

  push(block: Block): void {
    for (let start = 0; start < block[0].length; ) {
      const count = Math.min(this.#untilFrame, block[0].length - start);
      this.#history.append(block, start, start + count);
      start += count;
      this.#untilFrame -= count;
      if (this.#untilFrame > 0) continue;
      this.#untilFrame = hopLength(this.settings);
      if (this.#padded) this.#periodogram = new Periodogram(this.settings);
      this.#padded = false;
      this.#transform();
    }
  }

  /** The next sample does not follow the last one, so no frame may hold both. */
  interrupt(): void {
    this.#history.clear();
    this.#untilFrame = this.settings.size;
  }

  /** As at the start of a new input. */
  restart(): void {
    this.interrupt();
    this.#frameCount = 0;
  }

  /** At the end of the input. If it never filled a frame, this transforms what there is. */
  finish(): void {
    const { length } = this.#history;
    if (this.#frameCount > 0 || length === 0) return;
    this.#periodogram = new Periodogram(this.settings, length);
    this.#padded = true;
    this.#transform();
  }

  #transform(): void {
    this.#frameCount++;
    for (const [channel, samples] of this.#history.latest(this.settings.size).entries()) {
      this.#listener(channel, this.#periodogram.power(samples), samples);
    }
  }
}
