/**
 * Applies frequency weighting and calibration to samples. The output contains no DC offset and no start-up transient.
 */

import { allocateBlock, type Block, sliceBlock } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { dcOffset, findLeadIn } from "../../dsp/dc-offset.ts";
import { dbToPower } from "../../dsp/decibels.ts";
import { minimumPhase, nextFftSize } from "../../dsp/frequency-response.ts";
import { MAX_SHORT_TAPS } from "../../dsp/kernels/fir.ts";
import { highPasses } from "../../dsp/kernels/high-passes.ts";
import { ShortFir } from "../../dsp/short-fir.ts";
import { fixedConvolver } from "../../filter/create-convolver.ts";
import { createRouting } from "../../filter/routing.ts";
import { type Corrections, correctionDb, HIGH_PASS_POLES_HZ } from "../corrections.ts";

type WeightingOptions = Omit<Corrections, "splOffsetDb">;

/** The FIR's length with a calibration, which may have fine detail in the bass. */
const CALIBRATION_SECONDS = 0.5;
/**
 * The FIR's length with no calibration. The low-pass poles decay within it, and the error is under 0.01 dB up to 0.45
 * of the rate.
 */
const WEIGHTING = { seconds: 0.00025, minTaps: 32 };
const BLOCK_SIZE = 512;
/** The DC blocker attenuates 10 Hz by 0.01 dB. */
const DC_BLOCKER_HZ = 0.5;

/**
 * The bilinear transform alone would be several decibels off near half the sample rate. So it makes only the high-pass
 * poles, and a minimum-phase FIR supplies the rest of the response, including the calibration.
 */
export class WeightingFilter {
  readonly #sampleRate: number;
  /** The high-pass poles. The first is the DC blocker's. */
  readonly #poles: readonly number[];
  /** One filter state for each pair of channels. */
  readonly #states: Float64Array[];
  readonly #fir: (block: Block) => Block;
  #output: Block;

  constructor({ sampleRate, channelNames: { length } }: AudioFormat, response: WeightingOptions) {
    this.#sampleRate = sampleRate;
    this.#poles = [DC_BLOCKER_HZ, ...HIGH_PASS_POLES_HZ[response.weighting ?? "Z"]].map(
      (hz) => (sampleRate - Math.PI * hz) / (sampleRate + Math.PI * hz),
    );
    this.#states = Array.from({ length: Math.ceil(length / 2) }, () => new Float64Array(2 * this.#poles.length + 2));
    const isFlat = (response.weighting ?? "Z") === "Z" && !response.calibration;
    this.#fir = isFlat ? (block) => block : firOf(remainingTaps(response, sampleRate), length);
    this.#output = allocateBlock(length, 0);
  }

  /** Primes the filter as if the sound that begins with these samples had already been playing. */
  settleOn(first: Block): void {
    const past = allocateBlock(
      first.length,
      Math.max(first[0].length, Math.ceil(CALIBRATION_SECONDS * this.#sampleRate)),
    );
    for (const state of this.#states) state.fill(0);
    for (const [channel, samples] of first.entries()) {
      const [offset, leadIn] = [Math.fround(dcOffset(samples)), findLeadIn(samples, this.#sampleRate)];
      past[channel].fill(offset).set(leadIn, past[0].length - leadIn.length);
      this.#states[channel >> 1][channel % 2] = offset;
    }
    // With a pole of 1, the DC blocker only subtracts the offset.
    this.#run(past, this.#poles.with(0, 1));
  }

  /** The result is overwritten by the next call. */
  process(block: Block): Block {
    return this.#run(block, this.#poles);
  }

  #run(block: Block, poles: readonly number[]): Block {
    const { length } = block[0];
    if (this.#output[0].length < length) this.#output = allocateBlock(block.length, length);
    const output = sliceBlock(this.#output, 0, length);
    for (const [pair, state] of this.#states.entries())
      highPasses(output.slice(2 * pair, 2 * pair + 2), block.slice(2 * pair, 2 * pair + 2), poles, state);
    return this.#fir(output);
  }
}

/** Returns a function that runs the FIR. That function may overwrite its input. */
function firOf(taps: Float32Array, channelCount: number): (block: Block) => Block {
  if (taps.length <= MAX_SHORT_TAPS) {
    const filters = Array.from({ length: channelCount }, () => new ShortFir(taps));
    return (block) => block.map((samples, channel) => filters[channel].push(samples));
  }
  const convolver = fixedConvolver(createRouting([taps], channelCount), BLOCK_SIZE);
  return (block) => {
    convolver.process(block, block);
    return block;
  };
}

/** Returns the taps of the part of the response that the high-pass poles do not provide. */
function remainingTaps(response: WeightingOptions, sampleRate: number): Float32Array {
  const seconds = response.calibration ? CALIBRATION_SECONDS : WEIGHTING.seconds;
  const length = Math.max(WEIGHTING.minTaps, Math.min(2 ** 19, Math.ceil(seconds * sampleRate)));
  const size = nextFftSize(Math.max(1024, 4 * length));
  const rest = Float64Array.from({ length: size / 2 + 1 }, (_, bin) => {
    const hz = Math.max(1, (bin * sampleRate) / size);
    const warpedHz = (sampleRate / Math.PI) * Math.tan((Math.PI * hz) / sampleRate);
    const poles: readonly number[] = HIGH_PASS_POLES_HZ[response.weighting ?? "Z"];
    return poles.reduce((power, pole) => power * (1 + (pole / warpedHz) ** 2), dbToPower(correctionDb(response, hz)));
  });
  return new Float32Array(minimumPhase(rest).subarray(0, length));
}
