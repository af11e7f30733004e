import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { type FrameSums, frameSums, holdPeaks } from "../../dsp/kernels/bins.ts";
import { SampleLevels, type SampleTotals, sanitizeBlock } from "../../dsp/sample-levels.ts";
import { Analyzer } from "./analyzer.ts";
import { TINY_POWER } from "./averaging.ts";
import { binCount, type FrameSettings } from "./options.ts";
import type { SpectrumReading } from "./spectrum-reading.ts";

/** The sums that one chunk of a stream contributes to its mean spectrum. */
export interface SpectrumTotals {
  readonly frameCount: number;
  readonly channels: readonly { readonly sums: Float64Array; readonly samples: SampleTotals }[];
}

/** Computes Welch's estimate of a stream's spectrum, in constant memory. */
export class MeanSpectrumBuilder {
  readonly #analyzer: Analyzer;
  readonly #format: AudioFormat;
  readonly #power: FrameSums;
  readonly #channels: { readonly maxima?: Float32Array; samples: SampleLevels }[];
  #includedFrames = 0;

  constructor(format: AudioFormat, frame: FrameSettings, withMaxima = false) {
    const bins = binCount(frame.size);
    this.#format = format;
    this.#power = frameSums(format.channelNames.length, bins);
    this.#channels = format.channelNames.map(() => ({
      maxima: withMaxima ? new Float32Array(bins) : undefined,
      samples: new SampleLevels(format.fullScale),
    }));
    this.#analyzer = new Analyzer(
      { ...frame, sampleRate: format.sampleRate },
      this.#channels.length,
      (channel, power) => {
        const { maxima } = this.#channels[channel];
        this.#power.add(channel, power);
        if (maxima) holdPeaks(maxima, power);
      },
    );
  }

  get frames(): number {
    return this.#channels[0].samples.count;
  }

  get invalidSamples(): number {
    return this.#channels.reduce((sum, { samples }) => sum + samples.invalid, 0);
  }

  /** Adds a block, and returns it with zeros in place of any invalid samples. */
  push(block: Block): Block {
    const valid = block.map((samples, channel) => this.#channels[channel].samples.add(samples));
    this.#analyzer.push(valid);
    return valid;
  }

  /** Adds samples that only complete this chunk's last frames. Their levels are counted in the next chunk. */
  pushOverlap(block: Block): void {
    this.#analyzer.push(sanitizeBlock(block));
  }

  interrupt(): void {
    this.#analyzer.interrupt();
  }

  /** A copy of the sums. It covers only complete frames, and has no maxima. */
  get totals(): SpectrumTotals {
    return {
      frameCount: this.#analyzer.frameCount,
      channels: this.#channels.map(({ samples }, channel) => ({
        sums: this.#power.sums[channel].slice(),
        samples: { ...samples },
      })),
    };
  }

  /** Adds the sums of a chunk that another builder has processed. */
  merge({ frameCount, channels }: SpectrumTotals): void {
    this.#includedFrames += frameCount;
    for (const [channel, { sums, samples }] of channels.entries()) {
      const own = this.#power.sums[channel];
      for (let bin = 0; bin < own.length; bin++) own[bin] += sums[bin];
      this.#channels[channel].samples.merge(samples);
    }
  }

  /** With `includeTail`, one more frame covers the last samples, which Welch's method leaves out. */
  finish(includeTail = false): SpectrumReading {
    this.#analyzer.finish(includeTail);
    const { settings, frameCount, periodogram } = this.#analyzer;
    const averages = frameCount + this.#includedFrames;
    return {
      settings,
      noiseBandwidthHz: periodogram.noiseBandwidthHz,
      frames: this.frames,
      averages,
      channels: this.#channels.map(({ maxima, samples }, channel) => {
        const power = this.#power.sums[channel].map((sum) => sum / Math.max(1, averages) + TINY_POWER);
        return {
          name: this.#format.channelNames[channel],
          levels: periodogram.levels(power).slice(),
          maxima: maxima && periodogram.levels(maxima).slice(),
          peaks: periodogram.peaks(power),
          powerMismatch: periodogram.powerMismatch(power, samples.power),
          ...samples.summary,
        };
      }),
    };
  }

  restart(): void {
    this.#analyzer.restart();
    this.#includedFrames = 0;
    for (const sums of this.#power.sums) sums.fill(0);
    for (const channel of this.#channels) {
      channel.maxima?.fill(0);
      channel.samples = new SampleLevels(this.#format.fullScale);
    }
  }
}
