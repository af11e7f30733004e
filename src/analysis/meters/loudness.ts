/** Measures the loudness of all channels together, by ITU-R BS.1770 and EBU R 128 (Tech 3341 and 3342). */

import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { medianDcOffset } from "../../dsp/dc-offset.ts";
import { dbToPower, powerToDb } from "../../dsp/decibels.ts";
import { LevelHistogram } from "./histogram.ts";
import { channelWeights, KWeightedPower } from "./k-weighting.ts";
import type { Boundary, Meter, Reading } from "./meter.ts";
import { StartBuffer } from "./start-buffer.ts";
import { type HistoryOptions, PointHistory, STEP_SECONDS, STEPS_PER_POINT, StepClock } from "./step-clock.ts";

/** The momentary (0.4 s) and short-term (3 s) loudness at one time, in LUFS. */
export interface LoudnessPoint {
  readonly seconds: number;
  readonly momentary: number;
  readonly shortTerm?: number;
}

/** The statistics since the last reset. The range is in LU, and the rest in LUFS. */
export interface Loudness extends LoudnessPoint {
  readonly integrated?: number;
  readonly range?: number;
  readonly maxMomentary: number;
  readonly maxShortTerm?: number;
  /** The points since the last reading. */
  readonly history: readonly LoudnessPoint[];
}

const MOMENTARY_STEPS = 40;
const SHORT_TERM_STEPS = 300;
/** This gain compensates for the K-weighting's gain at 997 Hz. */
const UNIT_GAIN = dbToPower(-0.691);
const ABSOLUTE_GATE = dbToPower(-70);
const INTEGRATED_GATE_LU = -10;
const RANGE_GATE_LU = -20;
const LOWEST_RATE = 8000;
const START_BUFFER_SECONDS = 0.4;

/** The mean power of the latest steps, with its maximum and its distribution. */
interface SlidingWindow {
  readonly steps: number;
  power?: number;
  highest?: number;
  gated: LevelHistogram;
}

export class LoudnessMeter implements Meter<Reading<Loudness>> {
  readonly #sampleRate: number;
  readonly #weights: ReturnType<typeof channelWeights>;
  readonly #filters: KWeightedPower[];
  readonly #startBuffer: StartBuffer;
  readonly #steps: StepClock;
  readonly #history: PointHistory<LoudnessPoint>;
  /** A ring buffer of the sum of squares in each of the latest steps. */
  readonly #sums = new Float64Array(SHORT_TERM_STEPS);
  readonly #windows = [MOMENTARY_STEPS, SHORT_TERM_STEPS].map(
    (steps): SlidingWindow => ({ steps, gated: new LevelHistogram() }),
  );
  #sum = 0;
  #stepsAtReset = 0;

  constructor({ sampleRate, channelNames }: AudioFormat, options: HistoryOptions) {
    this.#sampleRate = sampleRate;
    this.#weights = channelWeights(channelNames);
    this.#filters = channelNames.map(() => new KWeightedPower(sampleRate));
    this.#steps = new StepClock(sampleRate);
    this.#history = new PointHistory(options);
    const onStart = (first: Block) => {
      for (const [channel, filter] of this.#filters.entries()) filter.restart(medianDcOffset(first[channel]));
    };
    const onBlock = (block: Block) =>
      this.#steps.run(
        block,
        (piece) => this.#add(piece),
        () => this.#endStep(),
      );
    this.#startBuffer = new StartBuffer(START_BUFFER_SECONDS * sampleRate, onStart, onBlock);
  }

  push(block: Block): void {
    if (this.#sampleRate >= LOWEST_RATE) this.#startBuffer.push(block);
  }

  interrupt(boundary: Boundary): void {
    if (boundary === "interval") this.#startBuffer.flush();
    else this.#startBuffer.restart();
    if (boundary === "file") this.#includePartialStep();
  }

  /** Samples from before the reset do not count in any later statistic. */
  reset(): void {
    this.#startBuffer.flush();
    this.#stepsAtReset = this.#steps.count;
    for (const window of this.#windows) Object.assign(window, { highest: undefined, gated: new LevelHistogram() });
  }

  read(): Reading<Loudness> {
    if (this.#sampleRate < LOWEST_RATE) return { reason: "Loudness needs a sample rate of 8 kHz or more." };
    const [momentary, shortTerm] = this.#windows;
    if (momentary.highest === undefined) return { reason: "Loudness needs 0.4 s of sound." };
    const gateOf = ({ gated }: SlidingWindow, lu: number) => powerToDb(gated.meanPower()) + lu;
    const [low, high] = shortTerm.gated.quantiles([0.1, 0.95], gateOf(shortTerm, RANGE_GATE_LU));
    const missing =
      momentary.gated.count === 0 || (shortTerm.highest !== undefined && shortTerm.gated.count === 0)
        ? `The sound stays under −70 LUFS, so it has no ${momentary.gated.count === 0 ? "integrated loudness and no " : ""}loudness range.`
        : shortTerm.highest === undefined && "Short-term loudness and the loudness range need 3 s of sound.";
    return {
      value: {
        ...this.#point(),
        integrated: inLufs(momentary.gated.meanPower(gateOf(momentary, INTEGRATED_GATE_LU))),
        range: inLufs(high / low),
        maxMomentary: powerToDb(momentary.highest),
        maxShortTerm: inLufs(shortTerm.highest),
        history: this.#history.drain(),
      },
      reason: [missing, this.#weights.assumed].filter(Boolean).join(" ") || undefined,
    };
  }

  #point(): LoudnessPoint {
    const [momentary, shortTerm] = this.#windows;
    return {
      seconds: this.#steps.frames / this.#sampleRate,
      momentary: powerToDb(momentary.power ?? 0),
      shortTerm: inLufs(shortTerm.power),
    };
  }

  #add(piece: Block): void {
    for (const [channel, weight] of this.#weights.weights.entries())
      if (weight > 0) this.#sum += weight * this.#filters[channel].sumOfSquares(piece[channel]);
  }

  /**
   * A file may end in the middle of a step. Its last samples then replace as many of the window's oldest, so that they
   * count in the maxima.
   */
  #includePartialStep(): void {
    const { count, frames } = this.#steps;
    const fraction = frames / (STEP_SECONDS * this.#sampleRate) - count;
    for (const window of this.#windows) {
      if (window.highest === undefined || window.power === undefined) continue;
      const oldest = this.#sums[(count - window.steps + 1) % SHORT_TERM_STEPS];
      const change = (UNIT_GAIN * (this.#sum - fraction * oldest)) / (window.steps * STEP_SECONDS * this.#sampleRate);
      window.highest = Math.max(window.highest, window.power + change);
    }
  }

  #endStep(): void {
    const { count, frames } = this.#steps;
    const sinceReset = count - this.#stepsAtReset;
    const sums = this.#sums;
    sums[count % SHORT_TERM_STEPS] = this.#sum;
    this.#sum = 0;
    for (const window of this.#windows) {
      if (count < window.steps) continue;
      let sum = 0;
      for (let step = count - window.steps + 1; step <= count; step++) sum += sums[step % SHORT_TERM_STEPS];
      window.power = (UNIT_GAIN * sum) / ((window.steps * frames) / count);
      if (sinceReset < window.steps) continue;
      window.highest = Math.max(window.highest ?? 0, window.power);
      if (sinceReset % STEPS_PER_POINT === 0 && window.power > ABSOLUTE_GATE) window.gated.add(window.power);
    }
    if (count % STEPS_PER_POINT === 0 && count >= MOMENTARY_STEPS) this.#history.add(() => this.#point());
  }
}

const inLufs = (power = Number.NaN): number | undefined => (Number.isNaN(power) ? undefined : powerToDb(power));
