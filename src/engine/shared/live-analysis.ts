/** The analysis worker's job: it empties the capture ring, and keeps the readings that the window asks for. */

import type { Block } from "../../analysis/history.ts";
import { Meter, type MeterReading } from "../../analysis/meter.ts";
import { END_OF_FILE, FIRST_CHANNEL } from "./capture.ts";
import { LiveSpectrum, type LiveSpectrumSettings, type SpectrumReading } from "./live-spectrum.ts";
import { type RingMemory, RingReader } from "./ring.ts";

export interface LiveSettings extends LiveSpectrumSettings {
  /** How many channels the running filter's taps have. Absent where there is no filter. */
  readonly filterChannels?: number;
}

export interface Spectra {
  readonly input: SpectrumReading;
  readonly filtered?: SpectrumReading;
}

export interface LiveFrame {
  readonly meters: readonly MeterReading[];
  /** Absent where they have not changed since the last frame. */
  readonly spectra?: Spectra;
}

/** All counts are in frames of samples. */
export interface Health {
  readonly received: number;
  readonly dropped: number;
  /** How long every sample has been zero. */
  readonly silent: number;
  /** How long the first two channels have been equal, as when a mono microphone is opened in stereo. */
  readonly identical: number;
}

const BLOCK_FRAMES = 4096;

export class LiveAnalysis {
  readonly #ring: RingReader;
  readonly #sampleRate: number;
  readonly #block: Float32Array[];
  readonly #meters: Meter[];
  readonly #health = { received: 0, dropped: 0, silent: 0, identical: 0 };
  readonly #input: LiveSpectrum;
  #filtered: { readonly channelCount: number; readonly spectrum: LiveSpectrum } | undefined;
  #settings: LiveSettings;
  #metersChanged = false;

  constructor(ring: RingMemory, sampleRate: number, settings: LiveSettings) {
    this.#ring = new RingReader(ring);
    this.#sampleRate = sampleRate;
    this.#block = Array.from({ length: ring.channelCount }, () => new Float32Array(BLOCK_FRAMES));
    this.#meters = this.#block.slice(FIRST_CHANNEL.input).map(() => new Meter(sampleRate));
    this.#settings = settings;
    this.#input = new LiveSpectrum(sampleRate, this.#meters.length, settings);
    this.configure(settings);
  }

  get health(): Health {
    return { ...this.#health };
  }

  configure(settings: LiveSettings): void {
    this.#settings = settings;
    this.#input.configure(settings);
    const { filterChannels } = settings;
    const channelCount = filterChannels ? Math.max(this.#meters.length, Math.min(2, filterChannels)) : 0;
    const filtered = { ...settings, peakHold: false };
    if (channelCount === 0) this.#filtered = undefined;
    else if (this.#filtered?.channelCount === channelCount) this.#filtered.spectrum.configure(filtered);
    else this.#filtered = { channelCount, spectrum: new LiveSpectrum(this.#sampleRate, channelCount, filtered) };
  }

  /** Forgets the averages, the held peaks and any clipping. */
  reset(): void {
    this.#input.reset();
    this.#filtered?.spectrum.reset();
    this.resetClipping();
  }

  resetClipping(): void {
    for (const meter of this.#meters) meter.resetClipping();
    this.#metersChanged = true;
  }

  /** A mean over two different filters would be neither's. */
  filterChanged(): void {
    if (this.#settings.averaging.mode === "cumulative") this.#filtered?.spectrum.reset();
  }

  /** Analyses up to one block, and returns whether there may be more. */
  step(): boolean {
    if (this.#ring.atMark) {
      const mark = this.#ring.takeMark();
      this.#health.dropped += Math.max(0, mark);
      for (const spectrum of [this.#input, this.#filtered?.spectrum]) spectrum?.interrupt(mark === END_OF_FILE);
      return true;
    }
    const count = this.#ring.read(this.#block, 0, BLOCK_FRAMES);
    if (count === 0) return false;
    const channels = (first: number, length: number) =>
      this.#block.slice(first, first + length).map((samples) => samples.subarray(0, count));
    const input = channels(FIRST_CHANNEL.input, 2).map((samples, channel) => this.#meters[channel].add(samples));
    this.#metersChanged = true;
    this.#input.push(input);
    this.#filtered?.spectrum.push(channels(FIRST_CHANNEL.filtered, this.#filtered.channelCount));
    this.#watch(input);
    return true;
  }

  /** Undefined where nothing has changed since the last call. */
  takeFrame(): LiveFrame | undefined {
    const input = this.#input.changed ? this.#input.read() : undefined;
    if (input === undefined && !this.#metersChanged) return undefined;
    this.#metersChanged = false;
    const spectra = input && { input, filtered: this.#filtered?.spectrum.read() };
    return { meters: this.#meters.map((meter) => meter.read()), spectra };
  }

  #watch(block: Block): void {
    const health = this.#health;
    const [first, second] = block;
    health.received += first.length;
    const silent = block.every((samples) => samples.every((sample) => sample === 0));
    health.silent = silent ? health.silent + first.length : 0;
    const identical = second?.every((sample, n) => sample === first[n]);
    health.identical = identical ? health.identical + first.length : 0;
  }
}
