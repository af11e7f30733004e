/** A sound level meter with the weightings and time constants of IEC 61672-1. It claims no accuracy class. */

import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { meanSquareToDbfs, SILENCE_DB } from "../../dsp/decibels.ts";
import { TruePeak } from "../../dsp/true-peak.ts";
import type { Corrections } from "../corrections.ts";
import { LevelHistogram } from "./histogram.ts";
import type { Boundary, Meter, Reading } from "./meter.ts";
import { StartBuffer } from "./start-buffer.ts";
import { type HistoryOptions, PointHistory, STEP_SECONDS, STEPS_PER_POINT, StepClock } from "./step-clock.ts";
import { WeightingFilter } from "./weighting-filter.ts";

export interface LevelPoint {
  /** The time since the meter's first sample. */
  readonly seconds: number;
  /** The levels with time constants of 125 ms and 1 s. */
  readonly fast: number;
  readonly slow: number;
  /** The equivalent continuous level since the previous point. */
  readonly leq: number;
}

/** Every value except `fast` and `slow` covers the time since the last reset. */
export interface SoundLevels extends LevelPoint {
  readonly fastMax: number;
  readonly slowMax: number;
  /** The levels that the Fast level exceeds for 10, 50 and 90 % of the time. */
  readonly l10?: number;
  readonly l50?: number;
  readonly l90?: number;
  /** The C-weighted peak, whichever weighting the other values have. A sine's peak is 3.01 dB above its level. */
  readonly cPeak: number;
  /** The points since the last reading. */
  readonly history: readonly LevelPoint[];
}

const FAST_SECONDS = 0.125;
const SLOW_SECONDS = 1;
/** The Fast level starts from zero, and has settled to within 0.04 dB after this time. */
const SETTLING_SECONDS = 0.6;
const MIN_PERCENTILE_SECONDS = 0.3;
const START_BUFFER_SECONDS = 0.5;

class Detector {
  fast = 0;
  slow = 0;
  fastMax = 0;
  slowMax = 0;
  /** The sums of squares since the reset, and since the last point of the history. */
  total = 0;
  recent = 0;
  histogram = new LevelHistogram();
  readonly peak = new TruePeak();
  readonly unread: PointHistory<LevelPoint>;

  constructor(options: HistoryOptions) {
    this.unread = new PointHistory(options);
  }

  add(samples: Float32Array, fastStep: number, slowStep: number): void {
    let { fast, slow, fastMax, slowMax } = this;
    const [fastDecay, slowDecay] = [1 - fastStep, 1 - slowStep];
    let sum = 0;
    for (let n = 0; n < samples.length; n++) {
      // The added constant is far below silence. It keeps the decay out of the denormal numbers, which are slow.
      const square = samples[n] * samples[n] + 1e-60;
      fast = fastDecay * fast + fastStep * square;
      slow = slowDecay * slow + slowStep * square;
      sum += square;
      if (fast > fastMax) fastMax = fast;
      if (slow > slowMax) slowMax = slow;
    }
    [this.fast, this.slow, this.fastMax, this.slowMax] = [fast, slow, fastMax, slowMax];
    this.total += sum;
    this.recent += sum;
  }
}

export class SoundLevelMeter implements Meter<Reading<SoundLevels>[]> {
  readonly #sampleRate: number;
  readonly #offsetDb: number;
  /** The first filter has the chosen weighting, and the last has C weighting. They may be one filter. */
  readonly #filters: WeightingFilter[];
  readonly #detectors: Detector[];
  readonly #startBuffer: StartBuffer;
  readonly #steps: StepClock;
  #framesAtReset = 0;
  #framesAtPoint = 0;

  constructor(format: AudioFormat, options: Corrections & HistoryOptions) {
    const { weighting = "Z", calibration, splOffsetDb = 0 } = options;
    this.#sampleRate = format.sampleRate;
    this.#offsetDb = splOffsetDb;
    this.#filters = [...new Set([weighting, "C" as const])].map(
      (each) => new WeightingFilter(format, { weighting: each, calibration }),
    );
    this.#detectors = format.channelNames.map(() => new Detector(options));
    this.#steps = new StepClock(format.sampleRate);
    const settle = (first: Block) => {
      for (const filter of this.#filters) filter.settleOn(first);
    };
    this.#startBuffer = new StartBuffer(START_BUFFER_SECONDS * format.sampleRate, settle, (block) =>
      this.#process(block),
    );
  }

  push(block: Block): void {
    this.#startBuffer.push(block);
  }

  /** The Fast and Slow detectors continue across every boundary. */
  interrupt(boundary: Boundary): void {
    if (boundary === "interval") this.#startBuffer.flush();
    else {
      this.#startBuffer.restart();
      for (const { peak } of this.#detectors) peak.interrupt(false);
    }
  }

  reset(): void {
    this.#startBuffer.flush();
    for (const detector of this.#detectors) {
      Object.assign(detector, { total: 0, fastMax: 0, slowMax: 0, histogram: new LevelHistogram() });
      detector.peak.peak = 0;
    }
    this.#framesAtReset = this.#steps.frames;
  }

  read(): Reading<SoundLevels>[] {
    const frames = this.#steps.frames - this.#framesAtReset;
    return this.#detectors.map(({ fast, slow, total, fastMax, slowMax, histogram, peak, unread }) => {
      if (frames === 0) return { reason: "The sound level is being measured." };
      const value = {
        seconds: frames / this.#sampleRate,
        fast: this.#level(fast),
        slow: this.#level(slow),
        leq: this.#level(total / frames),
        fastMax: this.#level(fastMax),
        slowMax: this.#level(slowMax),
        cPeak: this.#level(peak.peak ** 2),
        history: unread.drain(),
      };
      if (histogram.count < MIN_PERCENTILE_SECONDS / STEP_SECONDS)
        return { value, reason: "L10, L50 and L90 need a second of sound." };
      const [l10, l50, l90] = histogram.quantiles([0.9, 0.5, 0.1]).map((power) => this.#level(power));
      return { value: { ...value, l10, l50, l90 } };
    });
  }

  #level(meanSquare: number): number {
    return meanSquare > 1e-31 ? meanSquareToDbfs(meanSquare) + this.#offsetDb : SILENCE_DB;
  }

  #process(block: Block): void {
    const [weighted, cWeighted = weighted] = this.#filters.map((filter) => filter.process(block));
    const [fastStep, slowStep] = [FAST_SECONDS, SLOW_SECONDS].map(
      (seconds) => -Math.expm1(-1 / (seconds * this.#sampleRate)),
    );
    for (const [channel, { peak }] of this.#detectors.entries()) peak.push(cWeighted[channel]);
    const detect = (piece: Block) => {
      for (const [channel, detector] of this.#detectors.entries()) detector.add(piece[channel], fastStep, slowStep);
    };
    this.#steps.run(weighted, detect, () => this.#endStep());
  }

  #endStep(): void {
    const { count, frames } = this.#steps;
    if (count > SETTLING_SECONDS / STEP_SECONDS) for (const { histogram, fast } of this.#detectors) histogram.add(fast);
    if (count % STEPS_PER_POINT > 0) return;
    for (const detector of this.#detectors) {
      detector.unread.add(() => ({
        seconds: frames / this.#sampleRate,
        fast: this.#level(detector.fast),
        slow: this.#level(detector.slow),
        leq: this.#level(detector.recent / (frames - this.#framesAtPoint)),
      }));
      detector.recent = 0;
    }
    this.#framesAtPoint = frames;
  }
}
