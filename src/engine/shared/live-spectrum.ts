import { Analyzer } from "../../analysis/analyzer.ts";
import { type Averaging, holdPeaks, newestFrameWeight, PowerAverage } from "../../analysis/averaging.ts";
import { binCount, hopLength, type SpectrumSettings } from "../../analysis/options.ts";
import type { Peak } from "../../analysis/peaks.ts";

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

/** The running average and the peak hold of every channel, under one choice of settings. */
export class LiveSpectrum {
  readonly analyzer: Analyzer;
  readonly #channelCount: number;
  #averages: PowerAverage[] = [];
  #held: Float32Array[] | undefined;

  constructor(settings: SpectrumSettings, channelCount: number, averaging: Averaging) {
    this.#channelCount = channelCount;
    this.analyzer = new Analyzer(settings, channelCount, (channel, power) => {
      this.#averages[channel].add(power);
      if (this.#held) holdPeaks(this.#held[channel], power);
    });
    this.restartAverage(averaging);
  }

  restartAverage(averaging: Averaging): void {
    const { settings } = this.analyzer;
    const weight = newestFrameWeight(averaging, hopLength(settings) / settings.sampleRate);
    this.#averages = this.#forEachChannel((bins) => new PowerAverage(bins, weight));
  }

  restartPeakHold(on: boolean): void {
    this.#held = on ? this.#forEachChannel((bins) => new Float32Array(bins)) : undefined;
  }

  /** Undefined before the first frame. The arrays are new. */
  read(): SpectrumReading | undefined {
    const { settings, periodogram } = this.analyzer;
    const frameCount = this.#averages[0].count;
    if (frameCount === 0) return undefined;
    const channels = this.#averages.map(({ power }, channel) => ({
      levels: periodogram.levels(power).slice(),
      held: this.#held && periodogram.levels(this.#held[channel]).slice(),
      peaks: periodogram.peaks(power, 1),
    }));
    return { settings, frameCount, channels };
  }

  #forEachChannel<Value>(make: (bins: number) => Value): Value[] {
    return Array.from({ length: this.#channelCount }, () => make(binCount(this.analyzer.settings.size)));
  }
}
