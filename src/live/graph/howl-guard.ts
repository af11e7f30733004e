/**
 * Detects feedback (a howl) between an output and an input, and mutes the output.
 *
 * The samples alone cannot prove feedback: a tone that fades in and drives the limiter looks exactly like a howl. So
 * the guard runs a test, and only while the signal is both overloaded and repeating itself. It modulates the output's
 * gain slightly with a random sequence, the probe, and correlates the input's level with that sequence at every
 * latency up to a second. Only a path from the output to the input can bring the sequence back. For any other input,
 * the normalised correlation Σ sign·x / √(Σ x²) exceeds z with a probability below exp(−z²/2) (Hoeffding's
 * inequality), whatever the signal is.
 *
 * Levels are compared as slopes. A slope is the natural logarithm of the energy in the second half of a chip (20 ms)
 * over the energy in the first half, so it does not depend on the loop's gain. Each chip of the probe attenuates one
 * of its two halves.
 *
 * Outside a test, the guard changes no sample. It allocates nothing after its construction.
 */

import { allocateBlock, type Block } from "../../dsp/block.ts";

const HOP_SECONDS = 0.0025;
const CHIP_HOPS = 8;
const hopsIn = (seconds: number) => Math.round(seconds / HOP_SECONDS);
const MIN_LAG_HOPS = hopsIn(0.01);
const MAX_LAG_HOPS = hopsIn(1);
const HISTORY_CHIPS = MAX_LAG_HOPS / CHIP_HOPS + 1;

/** A full-scale sine stays below both: its peak is 1, and its mean square is 0.5. A clipped input has more power. */
const OVERLOAD = { outputPeak: 1.01, inputPower: 0.56 };
/** A test needs an overload that lasts for `min`, and the gaps between its peaks may not exceed `maxGap`. */
const SUSTAINED_HOPS = { min: hopsIn(0.4), maxGap: hopsIn(0.06) };
const POWER_HOPS = hopsIn(0.2);
/** The input's slopes are compared with the output's over about this many chips. */
const AVERAGE_CHIPS = 25;
/** The input repeats the output if the mean square difference of their slopes is below this share of its own. */
const MAX_MISMATCH = 0.7;
/** A slope of 1 is 4.3 dB. Steeper slopes are clamped, so that no single onset outweighs the rest. */
const MAX_SLOPE = 1;
/**
 * The probe's depth as a slope: 0.25 dB on a steady signal, and up to 3 dB on a signal whose own level fluctuates.
 * A clipped input hides most of the probe, so the probe is then up to `clipped` times as deep.
 */
const PROBE_DEPTH = { min: 0.058, max: 0.69, perRmsSlope: 2, clipped: 10 };
const GAIN_SECONDS = 0.001;
/** The normalised correlation that proves feedback, and the one that justifies a longer test. */
const SCORE = { howl: 6, suspect: 3.5 };
const TEST_HOPS = { min: hopsIn(2), max: hopsIn(6) };
/** After a negative test, the next one waits until the power has risen by this ratio or fallen far, or for 12 s. */
const RETEST = { powerRatio: 1.5, forgetHops: hopsIn(30) };

/** Follows the level of one signal, hop by hop. */
class Envelope {
  /** The highest magnitude in the current hop. */
  peak = 0.0;
  slope = 0.0;
  /** The smoothed mean square of the loudest channel. */
  power = 0.0;
  readonly #channelEnergies: Float64Array;
  readonly #hopEnergies = new Float64Array(CHIP_HOPS);

  constructor(channelCount: number) {
    this.#channelEnergies = new Float64Array(channelCount);
  }

  add(block: Block, start: number, end: number): void {
    for (let channel = 0; channel < block.length; channel++) {
      const samples = block[channel];
      let energy = 0;
      let peak = this.peak;
      for (let n = start; n < end; n++) {
        energy += samples[n] * samples[n];
        if (Math.abs(samples[n]) > peak) peak = Math.abs(samples[n]);
      }
      if (Number.isFinite(energy)) this.#channelEnergies[channel] += energy;
      this.peak = peak;
    }
  }

  endHop(hopFrames: number): void {
    const hops = this.#hopEnergies.copyWithin(0, 1).fill(0, -1);
    let loudest = 0;
    for (let channel = 0; channel < this.#channelEnergies.length; channel++) {
      hops[CHIP_HOPS - 1] += this.#channelEnergies[channel];
      loudest = Math.max(loudest, this.#channelEnergies[channel]);
    }
    let before = 1e-12;
    let after = 1e-12;
    for (let hop = 0; hop < CHIP_HOPS / 2; hop++) {
      before += hops[hop];
      after += hops[hop + CHIP_HOPS / 2];
    }
    this.slope = Math.max(-MAX_SLOPE, Math.min(MAX_SLOPE, Math.log(after / before)));
    this.power += (loudest / hopFrames + 1e-12 - this.power) / POWER_HOPS;
    this.#channelEnergies.fill(0);
    this.peak = 0;
  }
}

/** What the user is told after a howl. Each front end adds how to turn the sound on again. */
export const HOWL_MESSAGE =
  "The output fed back into the input and howled, so Earglass muted it. Remove the loopback, turn the speakers down or use headphones.";

export const WINDOW_HOWL_MESSAGE = `${HOWL_MESSAGE} Then turn "Hear the input" off and on.`;

export class HowlGuard {
  /** True from the detection of feedback until `reset`. The output is muted meanwhile. */
  isTripped = false;
  readonly #input: Envelope;
  readonly #output: Envelope;
  readonly #hopFrames: number;
  readonly #gainStep: number;
  /** For each recent chip: the output's slope before the probe, and the probe's sign, which is 0 outside a test. */
  readonly #outputSlopes = new Float64Array(HISTORY_CHIPS);
  readonly #signs = new Int8Array(HISTORY_CHIPS);
  /** For each lag in hops, with x as the input's slope minus the output's: the mean x², and the test's two sums. */
  readonly #mismatch = new Float64Array(MAX_LAG_HOPS);
  readonly #correlation = new Float64Array(MAX_LAG_HOPS);
  readonly #energy = new Float64Array(MAX_LAG_HOPS);
  /** V8 updates the fractions in a plain object in place, without allocating. */
  readonly #levels = { gain: 1.0, targetGain: 1.0, probeGain: 1.0, meanSquareSlope: 0.0, clearedPower: 0.0 };
  #frameInHop = 0;
  /** Counts hops, and wraps around with the history. */
  #hop = 0;
  #overloadHops = 0;
  #gapHops = 0;
  /** The duration of the running test, or 0 if there is none. */
  #testHops = 0;
  #sign = 0;
  #random = 0xace1;

  constructor(sampleRate: number, inputChannels: number, outputChannels: number) {
    this.#input = new Envelope(inputChannels);
    this.#output = new Envelope(outputChannels);
    this.#hopFrames = Math.round(HOP_SECONDS * sampleRate);
    this.#gainStep = 1 / (GAIN_SECONDS * sampleRate);
  }

  /** Runs a guard in a feedback loop, so that the code of a test is compiled before the audio thread needs it. */
  static warmUp(): void {
    const guard = new HowlGuard(4000, 1, 1);
    const [input, output] = [allocateBlock(1, 128), allocateBlock(1, 128)];
    for (let block = 0; block < 400; block++) {
      for (let n = 0; n < 128; n++) {
        input[0][n] = 0.25 * output[0][n] + 0.3 * Math.sin(Math.PI * 0.25 * n);
        output[0][n] = 3 * input[0][n];
      }
      if (block % 100 === 0) guard.reset();
      guard.process(input, output);
    }
  }

  /** Unmutes the output. */
  reset(): void {
    this.isTripped = false;
    this.#testHops = this.#overloadHops = this.#levels.clearedPower = 0;
  }

  /** Takes a block of the input and the output that was made from it, before the limiter. Changes `output` in place. */
  process(input: Block, output: Block): void {
    for (let start = 0, end = 0; start < output[0].length; start = end) {
      end = Math.min(output[0].length, start + this.#hopFrames - this.#frameInHop);
      this.#input.add(input, start, end);
      this.#output.add(output, start, end);
      this.#applyGain(output, start, end);
      this.#frameInHop = (this.#frameInHop + end - start) % this.#hopFrames;
      if (this.#frameInHop === 0) this.#endHop();
    }
  }

  #applyGain(output: Block, start: number, end: number): void {
    const levels = this.#levels;
    for (let n = start; n < end && (levels.gain !== 1 || levels.targetGain !== 1); n++) {
      const distance = levels.targetGain - levels.gain;
      levels.gain = Math.abs(distance) < 1e-6 ? levels.targetGain : levels.gain + distance * this.#gainStep;
      for (let channel = 0; channel < output.length; channel++) output[channel][n] *= levels.gain;
    }
  }

  #endHop(): void {
    const isOverloaded = this.#output.peak > OVERLOAD.outputPeak || this.#input.power > OVERLOAD.inputPower;
    this.#gapHops = isOverloaded ? 0 : Math.min(SUSTAINED_HOPS.maxGap, this.#gapHops + 1);
    this.#overloadHops =
      this.#gapHops < SUSTAINED_HOPS.maxGap ? Math.min(SUSTAINED_HOPS.min, this.#overloadHops + 1) : 0;
    this.#input.endHop(this.#hopFrames);
    this.#output.endHop(this.#hopFrames);
    this.#hop = (this.#hop + 1) % (HISTORY_CHIPS * CHIP_HOPS);
    const hopInChip = this.#hop % CHIP_HOPS;
    if (hopInChip === 0) this.#endChip();
    this.#compareWithEarlierOutput();
    if (this.#testHops > 0) this.#continueTest();
    else if (isOverloaded && this.#needsTest()) this.#startTest();
    const isAttenuated = this.#sign === (hopInChip < CHIP_HOPS / 2 ? 1 : -1);
    this.#levels.targetGain = this.isTripped ? 0 : isAttenuated ? this.#levels.probeGain : 1;
  }

  #endChip(): void {
    this.#outputSlopes[this.#hop / CHIP_HOPS] = this.#output.slope;
    this.#signs[this.#hop / CHIP_HOPS] = this.#sign;
    // This 16-bit maximum-length shift register repeats after 22 minutes of testing.
    if (this.#testHops > 0) this.#random = (this.#random >> 1) ^ (this.#random & 1 ? 0xb400 : 0);
    this.#sign = this.#testHops > 0 ? 2 * (this.#random & 1) - 1 : 0;
  }

  #compareWithEarlierOutput(): void {
    const { slope } = this.#input;
    const levels = this.#levels;
    levels.meanSquareSlope += (slope * slope + 1e-12 - levels.meanSquareSlope) / (AVERAGE_CHIPS * CHIP_HOPS);
    levels.clearedPower *= 1 - 1 / RETEST.forgetHops;
    for (let lag = this.#hop % CHIP_HOPS; lag < MAX_LAG_HOPS; lag += CHIP_HOPS) {
      const chip = ((this.#hop - lag) / CHIP_HOPS + HISTORY_CHIPS) % HISTORY_CHIPS;
      const x = slope - this.#outputSlopes[chip];
      this.#mismatch[lag] += (x * x + 1e-12 - this.#mismatch[lag]) / AVERAGE_CHIPS;
      this.#correlation[lag] += this.#signs[chip] * x;
      this.#energy[lag] += (this.#signs[chip] * x) ** 2;
    }
  }

  /** Music is left alone even while it is overloaded, since it neither holds its level nor repeats itself. */
  #needsTest(): boolean {
    const { meanSquareSlope, clearedPower } = this.#levels;
    if (this.isTripped || this.#overloadHops < SUSTAINED_HOPS.min) return false;
    const change = this.#output.power / clearedPower;
    if (change < RETEST.powerRatio && change > RETEST.powerRatio ** -4) return false;
    for (let lag = MIN_LAG_HOPS; lag < MAX_LAG_HOPS; lag++)
      if (this.#mismatch[lag] < MAX_MISMATCH * meanSquareSlope + PROBE_DEPTH.min ** 2) return true;
    return false;
  }

  #startTest(): void {
    const depth = PROBE_DEPTH.perRmsSlope * Math.sqrt(this.#levels.meanSquareSlope);
    const scale = this.#input.power > OVERLOAD.inputPower ? PROBE_DEPTH.clipped : 1;
    this.#levels.probeGain = Math.exp(-Math.max(PROBE_DEPTH.min, scale * Math.min(PROBE_DEPTH.max, depth)) / 2);
    this.#correlation.fill(0);
    this.#energy.fill(0);
    this.#testHops = 1;
  }

  #continueTest(): void {
    let score = 0;
    for (let lag = MIN_LAG_HOPS; lag < MAX_LAG_HOPS; lag++)
      score = Math.max(score, Math.abs(this.#correlation[lag]) / Math.sqrt(this.#energy[lag] + 1e-12));
    this.isTripped = score > SCORE.howl;
    if (!this.isTripped && ++this.#testHops < (score > SCORE.suspect ? TEST_HOPS.max : TEST_HOPS.min)) return;
    this.#testHops = 0;
    this.#levels.clearedPower = this.#output.power;
  }
}
