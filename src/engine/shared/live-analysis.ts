/** The analysis worker's job: it empties the capture ring, and keeps the readings that the window asks for. */

import type { Averaging } from "../../analysis/averaging.ts";
import { type Block, History } from "../../analysis/history.ts";
import { Meter, type MeterReading } from "../../analysis/meter.ts";
import type { FrameSettings } from "../../analysis/options.ts";
import { SIZES } from "../../formats/settings.ts";
import { END_OF_FILE } from "./capture.ts";
import { LiveSpectrum, type SpectrumReading } from "./live-spectrum.ts";
import { type RingMemory, RingReader } from "./ring.ts";

export interface LiveSettings {
  readonly frame: FrameSettings;
  readonly averaging: Averaging;
  readonly peakHold: boolean;
}

export interface LiveFrame {
  readonly meters: readonly MeterReading[];
  /** Absent where it has not changed since the last frame. */
  readonly spectrum?: SpectrumReading;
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
  /** Lets new settings show a spectrum at once, also while a file is paused. */
  readonly #history: History;
  readonly #health = { received: 0, dropped: 0, silent: 0, identical: 0 };
  #settings: LiveSettings;
  #spectrum: LiveSpectrum;
  #atEndOfFile = false;
  #shown = { received: 0, frameCount: 0 };

  constructor(ring: RingMemory, sampleRate: number, settings: LiveSettings) {
    this.#ring = new RingReader(ring);
    this.#sampleRate = sampleRate;
    this.#block = Array.from({ length: ring.channelCount }, () => new Float32Array(BLOCK_FRAMES));
    this.#meters = this.#block.map(() => new Meter(sampleRate));
    this.#history = new History(ring.channelCount, Math.max(...SIZES));
    this.#settings = settings;
    this.#spectrum = this.#startSpectrum();
  }

  get health(): Health {
    return { ...this.#health };
  }

  configure(settings: LiveSettings): void {
    const changed = (key: keyof LiveSettings) => JSON.stringify(settings[key]) !== JSON.stringify(this.#settings[key]);
    const [frame, averaging, peakHold] = [changed("frame"), changed("averaging"), changed("peakHold")];
    this.#settings = settings;
    if (frame) this.#spectrum = this.#startSpectrum();
    if (averaging && !frame) this.#spectrum.restartAverage(settings.averaging);
    if (peakHold && !frame) this.#spectrum.restartPeakHold(settings.peakHold);
  }

  /** Forgets the average, the held peaks and any clipping. No earlier sample counts towards what follows. */
  reset(): void {
    this.#history.clear();
    this.#spectrum = this.#startSpectrum();
    this.resetClipping();
  }

  resetClipping(): void {
    for (const meter of this.#meters) meter.resetClipping();
    this.#shown.received = -1;
  }

  /** Analyses up to one block, and returns whether there may be more. */
  step(): boolean {
    if (this.#ring.atMark) {
      this.#interrupt(this.#ring.takeMark());
      return true;
    }
    const count = this.#ring.read(this.#block, 0, BLOCK_FRAMES);
    if (count === 0) return false;
    const block = this.#block.map((samples, channel) => this.#meters[channel].add(samples.subarray(0, count)));
    if (this.#atEndOfFile) this.#history.clear();
    this.#atEndOfFile = false;
    this.#history.append(block);
    this.#spectrum.analyzer.push(block);
    this.#watch(block);
    return true;
  }

  /** Undefined where nothing has changed since the last call. */
  takeFrame(): LiveFrame | undefined {
    const { received } = this.#health;
    const { frameCount } = this.#spectrum.analyzer;
    const spectrum = frameCount === this.#shown.frameCount ? undefined : this.#spectrum.read();
    if (spectrum === undefined && received === this.#shown.received) return undefined;
    this.#shown = { received, frameCount };
    return { meters: this.#meters.map((meter) => meter.read()), spectrum };
  }

  #startSpectrum(): LiveSpectrum {
    const { frame, averaging, peakHold } = this.#settings;
    const spectrum = new LiveSpectrum({ ...frame, sampleRate: this.#sampleRate }, this.#block.length, averaging);
    spectrum.restartPeakHold(peakHold);
    spectrum.analyzer.push(this.#history.latest(frame.size));
    if (this.#atEndOfFile) {
      spectrum.analyzer.finish();
      spectrum.analyzer.interrupt();
    }
    this.#shown.frameCount = 0;
    return spectrum;
  }

  #interrupt(mark: number): void {
    this.#atEndOfFile = mark === END_OF_FILE;
    if (this.#atEndOfFile) this.#spectrum.analyzer.finish();
    else {
      this.#health.dropped += mark;
      this.#history.clear();
    }
    this.#spectrum.analyzer.interrupt();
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
