import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { amplitudeToDb, meanSquareToDbfs } from "../../dsp/decibels.ts";
import { SampleLevels } from "../../dsp/sample-levels.ts";
import { TruePeak } from "../../dsp/true-peak.ts";
import type { Boundary, Meter } from "./meter.ts";

export interface Level {
  readonly rmsDb: number;
  /** The peak level, which jumps to each sample peak and then falls steadily. */
  readonly peakDb: number;
  /** The highest sample of the last two seconds or so. */
  readonly heldPeakDb: number;
  /** The number of samples at or beyond full scale since the last reset. */
  readonly clipped: number;
  /** Whether the waveform has exceeded full scale since the last reset, even if only between two samples. */
  readonly over: boolean;
}

/**
 * The time constant of each of two smoothing stages in series. They leave less than 0.01 dB of ripple on a 20 Hz tone.
 */
const RMS_STAGE_SECONDS = 0.1;
const PEAK_FALL_DB_PER_SECOND = 20;
const PEAK_HOLD_SECONDS = 2;
/** The threshold of an inter-sample over: full scale plus the error of the interpolation. */
const OVER = 1.001;

/** The meter behind the level bars beside the plot. It measures time by counting samples. */
export class LevelMeter implements Meter<Level[]> {
  readonly #channels: ChannelLevel[];

  constructor(format: AudioFormat) {
    this.#channels = format.channelNames.map(() => new ChannelLevel(format));
  }

  push(block: Block): void {
    for (const [index, channel] of this.#channels.entries()) channel.add(block[index]);
  }

  /** The RMS and peak levels continue across every boundary. */
  interrupt(boundary: Boundary): void {
    if (boundary !== "interval") for (const { truePeak } of this.#channels) truePeak.interrupt(boundary === "file");
  }

  read(): Level[] {
    return this.#channels.map((channel) => channel.read());
  }

  reset(): void {
    for (const channel of this.#channels) channel.resetClipping();
  }
}

class ChannelLevel {
  readonly truePeak = new TruePeak(OVER);
  readonly #sampleRate: number;
  readonly #fullScale: number | undefined;
  #firstStage = 0;
  #meanSquare = 0;
  /**
   * The outputs of the same two stages for an input of ones. Dividing by them makes the reading correct from the first
   * sample.
   */
  #firstWeight = 0;
  #weight = 0;
  #peak = 0;
  #heldPeak = 0;
  #heldSeconds = 0;
  #clipped = 0;

  constructor({ sampleRate, fullScale }: AudioFormat) {
    this.#sampleRate = sampleRate;
    this.#fullScale = fullScale;
  }

  add(samples: Float32Array): void {
    const levels = new SampleLevels(this.#fullScale);
    levels.add(samples);
    this.truePeak.push(samples);
    const step = -Math.expm1(-1 / (RMS_STAGE_SECONDS * this.#sampleRate));
    for (let n = 0; n < samples.length; n++) {
      // The added constant is far below silence. It keeps the decay out of the denormal numbers, which are slow.
      this.#firstStage += step * (samples[n] * samples[n] + 1e-60 - this.#firstStage);
      this.#meanSquare += step * (this.#firstStage - this.#meanSquare);
      this.#firstWeight += step * (1 - this.#firstWeight);
      this.#weight += step * (this.#firstWeight - this.#weight);
    }

    const seconds = samples.length / this.#sampleRate;
    this.#peak = Math.max(levels.peak, this.#peak * 10 ** ((-PEAK_FALL_DB_PER_SECOND * seconds) / 20));
    this.#heldSeconds += seconds;
    if (levels.peak >= this.#heldPeak || this.#heldSeconds > PEAK_HOLD_SECONDS) {
      this.#heldPeak = this.#peak;
      this.#heldSeconds = 0;
    }
    this.#clipped += levels.clipped;
  }

  resetClipping(): void {
    this.#clipped = 0;
    this.truePeak.peak = OVER;
  }

  read(): Level {
    return {
      rmsDb: meanSquareToDbfs(this.#weight > 0 ? this.#meanSquare / this.#weight : 0),
      peakDb: amplitudeToDb(this.#peak),
      heldPeakDb: amplitudeToDb(this.#heldPeak),
      clipped: this.#clipped,
      over: this.truePeak.peak > OVER,
    };
  }
}
