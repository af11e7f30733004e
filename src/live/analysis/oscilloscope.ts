import { mainChannel } from "../../analysis/main-channel.ts";
import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { meanSquareToDbfs } from "../../dsp/decibels.ts";
import { sampleSums } from "../../dsp/kernels/sums.ts";
import { SampleHistory } from "../../dsp/sample-history.ts";

/** Keeps the latest samples, for the oscilloscope and the stereo display. */

export interface Waveform {
  /** The samples of every channel. The stereo display uses the first two. */
  readonly channels: Block;
  readonly sampleRate: number;
  readonly triggerChannel: number;
  /** The fractional index at which `triggerChannel` rises through its mean. It is absent if there is no such edge. */
  readonly trigger?: number;
  /** The correlation of the first two channels, from −1 to 1. It is absent if either is silent or missing. */
  readonly correlation?: number;
}

/** The fraction of the displayed span that lies before the trigger. */
export const BEFORE_TRIGGER = 0.1;
/** How far back the search for a trigger goes: one cycle of 10 Hz. */
const SEARCH_SECONDS = 0.1;
const CORRELATION_SECONDS = 0.3;
const SILENT_POWER = 1e-20;

export class Oscilloscope {
  readonly #sampleRate: number;
  readonly #spanFrames: number;
  readonly #historyFrames: number;
  readonly #history: SampleHistory;
  /** Running means of L, R, L², R² and LR. */
  readonly #means = new Float64Array(5);
  #weight = 0;
  #triggerChannel = 0;

  constructor({ sampleRate, channelNames }: AudioFormat, seconds: number) {
    this.#sampleRate = sampleRate;
    this.#spanFrames = Math.ceil(seconds * sampleRate) + 3;
    this.#historyFrames = this.#spanFrames + Math.ceil(SEARCH_SECONDS * sampleRate);
    this.#history = new SampleHistory(channelNames.length, this.#historyFrames);
  }

  push(block: Block): void {
    const [left, right] = block;
    for (let start = 0; start < left.length; start += this.#spanFrames)
      this.#history.append(block, start, Math.min(left.length, start + this.#spanFrames));
    if (right === undefined) return;
    const sums = [0, 0, 0, 0, 0];
    for (let n = 0; n < left.length; n++) {
      sums[0] += left[n];
      sums[1] += right[n];
      sums[2] += left[n] * left[n];
      sums[3] += right[n] * right[n];
      sums[4] += left[n] * right[n];
    }
    const decay = Math.exp(-left.length / (CORRELATION_SECONDS * this.#sampleRate));
    this.#weight = decay * this.#weight + left.length;
    for (const [term, sum] of sums.entries())
      this.#means[term] += (sum - left.length * this.#means[term]) / this.#weight;
  }

  reset(): void {
    this.#means.fill(0);
    this.#weight = 0;
  }

  interrupt(): void {
    this.#history.clear();
  }

  /** Triggers on the channel `chosen`. If there is no such channel, it triggers on the first one that is in use. */
  read(chosen = -1): Waveform | undefined {
    const all = this.#history.latest(this.#historyFrames);
    const { length } = all[0];
    if (length < this.#spanFrames) return undefined;
    const levelsDb = all.map((samples) => meanSquareToDbfs(sampleSums(samples).sumOfSquares / length));
    this.#triggerChannel = chosen in all ? chosen : mainChannel(levelsDb, [...all.keys()], this.#triggerChannel);
    const preTriggerFrames = Math.ceil(BEFORE_TRIGGER * this.#spanFrames);
    const riseAfter = (depth: number) =>
      lastRise(all[this.#triggerChannel], preTriggerFrames, length - this.#spanFrames + preTriggerFrames, depth);
    const rise = riseAfter(0.8) ?? riseAfter(0.2);
    const start = rise === undefined ? length - this.#spanFrames : Math.floor(rise) - preTriggerFrames;
    const [l, r, ll, rr, lr] = this.#means;
    const powers = [ll - l * l, rr - r * r];
    const bothHaveSignal = powers[0] > SILENT_POWER + 1e-9 * ll && powers[1] > SILENT_POWER + 1e-9 * rr;
    return {
      channels: all.map((samples) => samples.slice(start, start + this.#spanFrames)),
      sampleRate: this.#sampleRate,
      triggerChannel: this.#triggerChannel,
      trigger: rise === undefined ? undefined : rise - start,
      correlation: bothHaveSignal ? (lr - l * r) / Math.sqrt(powers[0] * powers[1]) : undefined,
    };
  }
}

/**
 * Returns the position of the last rising edge through the mean. An edge counts only after a trough that reaches
 * `depth` times the deepest trough, so that harmonics and noise do not trigger.
 */
function lastRise(samples: Float32Array, from: number, to: number, depth: number): number | undefined {
  let [sum, min] = [0, Number.POSITIVE_INFINITY];
  for (const sample of samples) {
    sum += sample;
    min = Math.min(min, sample);
  }
  const mean = sum / samples.length;
  const trough = mean + depth * (min - mean);
  let armed = false;
  let found: number | undefined;
  for (let n = 1; n <= to; n++) {
    if (samples[n] < trough) armed = true;
    else if (armed && samples[n] >= mean) {
      armed = false;
      if (n > from) found = n - (samples[n] - mean) / (samples[n] - samples[n - 1]);
    }
  }
  return found;
}
