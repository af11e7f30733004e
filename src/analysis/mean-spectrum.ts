import { Analyzer } from "./analyzer.ts";
import { PowerAverage } from "./averaging.ts";
import { powerToDb } from "./decibels.ts";
import type { Block } from "./history.ts";
import { binCount, type SpectrumSettings } from "./options.ts";
import { PEAK_COUNT, type Peak } from "./peaks.ts";
import { SampleLevels } from "./sample-levels.ts";

export interface MeanSpectrum {
  readonly settings: SpectrumSettings;
  /** How many FFT frames were averaged. */
  readonly averages: number;
  readonly channels: readonly {
    readonly levels: Float64Array;
    readonly peaks: readonly Peak[];
    readonly samples: SampleLevels;
  }[];
}

/** Welch's estimate over a whole stream, in constant memory. */
export class MeanSpectrumBuilder {
  readonly #analyzer: Analyzer;
  readonly #channels: { average: PowerAverage; samples: SampleLevels }[];

  constructor(settings: SpectrumSettings, channelCount: number) {
    this.#channels = Array.from({ length: channelCount }, () => ({
      average: new PowerAverage(binCount(settings.size)),
      samples: new SampleLevels(),
    }));
    this.#analyzer = new Analyzer(settings, channelCount, (channel, power) =>
      this.#channels[channel].average.add(power),
    );
  }

  push(block: Block): void {
    this.#analyzer.push(block.map((samples, channel) => this.#channels[channel].samples.add(samples)));
  }

  finish(): MeanSpectrum {
    this.#analyzer.finish();
    const { settings, frameCount, periodogram } = this.#analyzer;
    return {
      settings,
      averages: frameCount,
      channels: this.#channels.map(({ average, samples }) => ({
        levels: average.power.map(powerToDb),
        peaks: periodogram.peaks(average.power, PEAK_COUNT),
        samples,
      })),
    };
  }
}
