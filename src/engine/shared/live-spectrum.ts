import { Analyzer } from "../../analysis/analyzer.ts";
import { type Averaging, holdPeaks, newestFrameWeight, PowerAverage } from "../../analysis/averaging.ts";
import { type Block, History } from "../../analysis/history.ts";
import { binCount, type FrameSettings, hopLength, type SpectrumSettings } from "../../analysis/options.ts";
import type { Peak } from "../../analysis/peaks.ts";
import { SIZES } from "../../formats/settings.ts";

export interface LiveSpectrumSettings {
  readonly frame: FrameSettings;
  readonly averaging: Averaging;
  readonly peakHold: boolean;
}

export interface ChannelSpectrum {
  readonly levels: Float32Array;
  /** The highest that each bin has been in any one frame. */
  readonly held?: Float32Array;
  readonly peaks: readonly Peak[];
}

export interface SpectrumReading {
  readonly settings: SpectrumSettings;
  /** Frames since the last reset. */
  readonly frameCount: number;
  readonly channels: readonly ChannelSpectrum[];
}

export const differs = (a: unknown, b: unknown): boolean => JSON.stringify(a) !== JSON.stringify(b);

/** The running average and the peak hold of some channels. */
export class LiveSpectrum {
  readonly #sampleRate: number;
  readonly #channelCount: number;
  /** Lets new settings show a spectrum at once, also while a file is paused. */
  readonly #history: History;
  #settings: LiveSpectrumSettings;
  #analyzer: Analyzer;
  #averages: PowerAverage[] = [];
  #held: Float32Array[] | undefined;
  #atEndOfFile = false;
  #changed = false;

  constructor(sampleRate: number, channelCount: number, settings: LiveSpectrumSettings) {
    this.#sampleRate = sampleRate;
    this.#channelCount = channelCount;
    this.#history = new History(channelCount, Math.max(...SIZES));
    this.#settings = settings;
    this.#analyzer = this.#start();
  }

  /** Whether a frame has been added since the last `read`. */
  get changed(): boolean {
    return this.#changed;
  }

  configure(settings: LiveSpectrumSettings): void {
    const before = this.#settings;
    this.#settings = settings;
    if (differs(settings.frame, before.frame)) this.#analyzer = this.#start();
    else {
      if (differs(settings.averaging, before.averaging)) this.#restartAverage();
      if (settings.peakHold !== before.peakHold) this.#restartPeakHold();
    }
  }

  /** No earlier sample counts towards what follows. */
  reset(): void {
    this.#history.clear();
    this.#analyzer.restart();
    this.#restartAverage();
    this.#restartPeakHold();
  }

  push(block: Block): void {
    if (this.#atEndOfFile) this.#history.clear();
    this.#atEndOfFile = false;
    this.#history.append(block);
    this.#analyzer.push(block);
  }

  interrupt(atEndOfFile: boolean): void {
    this.#atEndOfFile = atEndOfFile;
    if (atEndOfFile) this.#analyzer.finish();
    else this.#history.clear();
    this.#analyzer.interrupt();
  }

  /** Undefined before the first frame. The arrays are new. */
  read(): SpectrumReading | undefined {
    const { settings, periodogram } = this.#analyzer;
    const frameCount = this.#averages[0].count;
    this.#changed = false;
    if (frameCount === 0) return undefined;
    const channels = this.#averages.map(({ power }, channel) => ({
      levels: periodogram.levels(power).slice(),
      held: this.#held && periodogram.levels(this.#held[channel]).slice(),
      peaks: periodogram.peaks(power, 1),
    }));
    return { settings, frameCount, channels };
  }

  #start(): Analyzer {
    const { frame } = this.#settings;
    this.#restartAverage();
    this.#restartPeakHold();
    const analyzer = new Analyzer({ ...frame, sampleRate: this.#sampleRate }, this.#channelCount, (channel, power) => {
      this.#averages[channel].add(power);
      if (this.#held) holdPeaks(this.#held[channel], power);
      this.#changed = true;
    });
    analyzer.push(this.#history.latest(frame.size));
    if (this.#atEndOfFile) {
      analyzer.finish();
      analyzer.interrupt();
    }
    return analyzer;
  }

  #restartAverage(): void {
    const { averaging, frame } = this.#settings;
    const weight = newestFrameWeight(averaging, hopLength(frame) / this.#sampleRate);
    this.#averages = this.#forEachChannel((bins) => new PowerAverage(bins, weight));
  }

  #restartPeakHold(): void {
    this.#held = this.#settings.peakHold ? this.#forEachChannel((bins) => new Float32Array(bins)) : undefined;
  }

  #forEachChannel<Value>(make: (bins: number) => Value): Value[] {
    return Array.from({ length: this.#channelCount }, () => make(binCount(this.#settings.frame.size)));
  }
}
