import { Analyzer } from "../../analysis/spectrum/analyzer.ts";
import { type Averaging, newestFrameWeight, PowerAverage } from "../../analysis/spectrum/averaging.ts";
import { binCount, type FrameSettings, hopLength } from "../../analysis/spectrum/options.ts";
import type { Periodogram } from "../../analysis/spectrum/periodogram.ts";
import { RunningLevels } from "../../analysis/spectrum/running-levels.ts";
import type { SpectrumReading } from "../../analysis/spectrum/spectrum-reading.ts";
import { type Block, sliceBlock } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { holdPeaks } from "../../dsp/kernels/bins.ts";
import { SampleHistory } from "../../dsp/sample-history.ts";

export interface LiveSpectrumSettings {
  readonly frame: FrameSettings;
  readonly averaging: Averaging;
  readonly peakHold: boolean;
}

/** Receives the power spectrum of every FFT frame of every channel, before any averaging. */
export type PowerSpectrumCallback = (power: Float32Array, isLastChannel: boolean, periodogram: Periodogram) => void;

/** Up to this FFT size, new settings give a spectrum at once from recent samples, even while a file is paused. */
export const HISTORY_SAMPLES = 65536;

interface ChannelState {
  average: PowerAverage;
  sampleLevels: RunningLevels;
  maxima?: Float32Array;
}

/** The running average and the peak hold of a signal's spectrum, at one FFT size. */
export class LiveSpectrum {
  onPowerSpectrum: PowerSpectrumCallback | undefined;
  readonly #format: AudioFormat;
  readonly #history: SampleHistory;
  readonly #channels: ChannelState[];
  #settings: LiveSpectrumSettings;
  #analyzer: Analyzer;
  #atEndOfFile = false;
  #changed = false;
  #reading: SpectrumReading | undefined;

  constructor(format: AudioFormat, settings: LiveSpectrumSettings) {
    this.#format = format;
    this.#history = new SampleHistory(format.channelNames.length, HISTORY_SAMPLES);
    this.#settings = settings;
    this.#channels = format.channelNames.map(() => this.#freshAverage());
    this.#analyzer = this.#createAnalyzer();
  }

  /** Whether an FFT frame has been added since the last `read`. */
  get changed(): boolean {
    return this.#changed;
  }

  get secondsToNextFft(): number {
    return this.#analyzer.samplesToNextFrame / this.#format.sampleRate;
  }

  /** The latest unbroken samples. They are valid until the next `push`. */
  get recentSamples(): Block {
    return this.#history.latest(HISTORY_SAMPLES);
  }

  configure(settings: LiveSpectrumSettings): void {
    const before = this.#settings;
    this.#settings = settings;
    if (!deepEqual(settings.frame, before.frame)) this.#analyzer = this.#createAnalyzer();
    else {
      if (!deepEqual(settings.averaging, before.averaging)) this.#restartAverage();
      if (settings.peakHold !== before.peakHold) this.#restartPeakHold();
    }
  }

  /** Starts afresh, so that no earlier sample affects later readings. */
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
    this.#process(this.#analyzer, block);
  }

  /**
   * Replaces the average with the spectrum at the end of `block`, or with no spectrum if the block is empty. As at the
   * end of a file, the samples stay available for new settings, and the next sample is not joined to them.
   */
  jumpTo(block: Block): void {
    this.#history.clear();
    this.#history.append(block);
    this.#analyzer.restart();
    this.#restartAverage();
    this.#reading = undefined;
    this.#process(this.#analyzer, sliceBlock(block, -this.#settings.frame.size));
    this.interrupt(true);
  }

  interrupt(atEndOfFile: boolean): void {
    this.#atEndOfFile = atEndOfFile;
    if (atEndOfFile) this.#analyzer.finish();
    else this.#history.clear();
    this.#analyzer.interrupt();
  }

  /** Returns undefined before the first FFT frame with the current settings. */
  read(): SpectrumReading | undefined {
    if (!this.#changed) return this.#reading;
    const { settings, periodogram } = this.#analyzer;
    const [{ average, sampleLevels: samples }] = this.#channels;
    this.#changed = false;
    this.#reading = {
      settings,
      noiseBandwidthHz: periodogram.noiseBandwidthHz,
      frames: samples.frames,
      averages: Math.round(average.weight),
      channels: this.#channels.map((channel, index) => ({
        name: this.#format.channelNames[index],
        levels: periodogram.levels(channel.average.power).slice(),
        maxima: channel.maxima && periodogram.levels(channel.maxima).slice(),
        powerMismatch: periodogram.powerMismatch(channel.average.power, channel.sampleLevels.power),
        peaks: periodogram.peaks(channel.average.power),
        ...channel.sampleLevels.summary,
      })),
    };
    return this.#reading;
  }

  #process(analyzer: Analyzer, block: Block): void {
    for (const [index, { sampleLevels: samples }] of this.#channels.entries()) samples.add(block[index]);
    analyzer.push(block);
  }

  #createAnalyzer(): Analyzer {
    const settings = { ...this.#settings.frame, sampleRate: this.#format.sampleRate };

    this.#reading = undefined;
    this.#restartAverage();
    this.#restartPeakHold();
    const analyzer: Analyzer = new Analyzer(settings, this.#channels.length, (index, power) => {
      const channel = this.#channels[index];
      channel.average.add(power);
      if (channel.maxima) holdPeaks(channel.maxima, power);
      this.onPowerSpectrum?.(power, index === this.#channels.length - 1, analyzer.periodogram);
      this.#changed = true;
    });
    this.#process(analyzer, this.#history.latest(settings.size));
    if (this.#atEndOfFile) {
      analyzer.finish();
      analyzer.interrupt();
    }
    return analyzer;
  }

  #freshAverage(): ChannelState {
    const { averaging, frame } = this.#settings;
    const weight = newestFrameWeight(averaging, hopLength(frame) / this.#format.sampleRate);
    // The effective length of a Hann window is about half its size.
    const memoryFrames = {
      cumulative: Number.POSITIVE_INFINITY,
      exponential: averaging.seconds * this.#format.sampleRate,
      off: 0,
    }[averaging.mode];
    return {
      average: new PowerAverage(binCount(frame.size), weight),
      sampleLevels: new RunningLevels(memoryFrames + frame.size / 2, this.#format.fullScale),
    };
  }

  #restartAverage(): void {
    this.#changed = false;
    for (const channel of this.#channels) Object.assign(channel, this.#freshAverage());
  }

  #restartPeakHold(): void {
    const { peakHold, frame } = this.#settings;
    for (const channel of this.#channels)
      channel.maxima = peakHold ? new Float32Array(binCount(frame.size)) : undefined;
  }
}
