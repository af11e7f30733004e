/**
 * Designs low-pass, high-pass, band-pass and band-stop FIR filters, and checks each result against its specification.
 */

import { nextFftSize, powerResponse, toMinimumPhase } from "../../dsp/frequency-response.ts";
import { kaiserOrderTimesWidth, windowedSinc } from "../../dsp/kaiser.ts";
import { InputError } from "../../input-error.ts";
import { checkRange, RANGES } from "../../option-ranges.ts";
import type { PassFilter, Phase } from "../filter.ts";

export const DEFAULT_ATTENUATION_DB = 100;

/** The allowed passband ripple, peak to peak. */
const RIPPLE_DB = 0.01;
const MIN_DESIGN_DB = -20 * Math.log10(10 ** (RIPPLE_DB / 40) - 1);
/** For longer filters, the largest FFT is too coarse to check the design or to compute its minimum-phase version. */
const MAX_TAPS = { linear: 2 ** 20, minimum: 2 ** 19 };
/**
 * Kaiser's formulas give slightly too little attenuation, especially if the ripples of two edges add up. These margins
 * are tried in order.
 */
const MARGINS_DB = [1, 2.5, 4.5, 7, 10, 14];

/** Returns the widest transition band that fits around the cutoff frequencies. */
function maxTransitionHz({ edgesHz: [low, high] }: PassFilter, sampleRate: number): number {
  return Math.min(2 * low, sampleRate - 2 * (high ?? low), (high ?? Number.POSITIVE_INFINITY) - low);
}

export function defaultTransitionHz(pass: PassFilter, sampleRate: number): number {
  return Math.min(pass.edgesHz[0] / 5, maxTransitionHz(pass, sampleRate) / 2);
}

/**
 * If `taps` is given and the transition is not, the transition is as narrow as those taps allow. A filter that passes
 * the Nyquist frequency needs an odd number of taps.
 */
export function designPass(pass: PassFilter, sampleRate: number, phase: Phase, taps?: number): Float32Array {
  checkPass(pass, sampleRate);
  const { attenuationDb = DEFAULT_ATTENUATION_DB } = pass;

  for (const margin of MARGINS_DB) {
    const designDb = Math.max(attenuationDb + (phase === "minimum" ? 3 : 0), MIN_DESIGN_DB) + margin;
    const product = kaiserOrderTimesWidth(designDb) * sampleRate;
    const widthHz = pass.transitionHz ?? (taps ? product / (taps - 1) : defaultTransitionHz(pass, sampleRate));
    const needed = 2 * Math.ceil(product / Math.min(widthHz, maxTransitionHz(pass, sampleRate)) / 2 - 1e-9) + 1;
    const length = taps ?? needed;
    if (length > MAX_TAPS[phase]) {
      throw new InputError(
        `The filter would have ${length} taps, but the maximum is ${MAX_TAPS[phase]}. Use a wider transition.`,
      );
    }
    if (length < needed - 1) {
      const transitionHz = Math.min(widthHz, maxTransitionHz(pass, sampleRate));
      const sufficientTaps = designPass({ ...pass, transitionHz }, sampleRate, phase).length;
      throw new InputError(
        `${taps} taps are too few for ${attenuationDb} dB of attenuation with this transition. Use ${sufficientTaps + 2} or more.`,
      );
    }
    const linear = combineLowPasses(pass, sampleRate, length, designDb);
    const result = new Float32Array(phase === "linear" ? linear : toMinimumPhase(linear, 10 ** (-designDb / 10)));
    if (meetsSpecification(result, pass, sampleRate, widthHz)) return result;
  }
  throw new InputError(
    `${attenuationDb} dB of attenuation could not be reached. Use less attenuation or a wider transition.`,
  );
}

export const passesNyquist = ({ type }: PassFilter) => type === "highpass" || type === "bandstop";

function checkPass(pass: PassFilter, sampleRate: number): void {
  const { edgesHz, transitionHz, attenuationDb = DEFAULT_ATTENUATION_DB } = pass;
  const outside = edgesHz.find((hz) => !(hz > 0 && hz < sampleRate / 2));
  if (outside !== undefined) {
    throw new InputError(
      `A cut-off of ${outside} Hz is not possible. Use one above 0 and below ${sampleRate / 2} Hz, half the sample rate.`,
    );
  }
  if (edgesHz[1] <= edgesHz[0])
    throw new InputError(`${edgesHz[0]} Hz is not below ${edgesHz[1]} Hz. Give the lower edge first.`);
  const maxHz = maxTransitionHz(pass, sampleRate);
  if (transitionHz !== undefined && !(transitionHz > 0 && transitionHz <= maxHz)) {
    throw new InputError(
      `A transition of ${transitionHz} Hz does not fit. Use one above 0 and up to ${Math.floor(maxHz * 100) / 100} Hz.`,
    );
  }
  checkRange("attenuation", attenuationDb, RANGES.attenuation);
}

/**
 * Builds the filter from the highest edge downwards, by alternately adding and subtracting a low-pass for each edge.
 */
function combineLowPasses(pass: PassFilter, sampleRate: number, length: number, attenuationDb: number): Float64Array {
  const taps = new Float64Array(length);
  let sign = passesNyquist(pass) ? -1 : 1;
  if (passesNyquist(pass)) taps[(length - 1) / 2] = 1;
  for (const hz of pass.edgesHz.toReversed()) {
    const lowPass = windowedSinc(length, hz / sampleRate, attenuationDb);
    for (let n = 0; n < length; n++) taps[n] += sign * lowPass[n];
    sign = -sign;
  }
  return taps;
}

/**
 * Checks the attenuation and the ripple. The FFT grid only comes close to a ripple's peak, so the limits have a margin.
 * The grid misses the ends of the transition bands, so the response there is summed directly.
 */
function meetsSpecification(taps: Float32Array, pass: PassFilter, sampleRate: number, widthHz: number): boolean {
  const stopPower = 10 ** (-(pass.attenuationDb ?? DEFAULT_ATTENUATION_DB) / 10);
  const size = nextFftSize(Math.max(4096, 16 * taps.length));
  const extremes = { stop: 0, lowest: 1, highest: 1 };
  const [low, high = Number.POSITIVE_INFINITY] = pass.edgesHz;
  const passesDc = pass.type === "lowpass" || pass.type === "bandstop";
  const checkPoint = (hz: number, power: number) => {
    if ((hz < low || hz > high) !== passesDc) extremes.stop = Math.max(extremes.stop, power);
    else {
      extremes.lowest = Math.min(extremes.lowest, power);
      extremes.highest = Math.max(extremes.highest, power);
    }
  };
  const grid = powerResponse(taps, size);
  for (let bin = 0; bin < grid.length; bin++) {
    const hz = (bin * sampleRate) / size;
    if (Math.abs(hz - low) > widthHz / 2 && Math.abs(hz - high) > widthHz / 2) checkPoint(hz, grid[bin]);
  }
  for (const hz of pass.edgesHz.flatMap((edge) => [edge - widthHz / 2, edge + widthHz / 2])) {
    const sum = (wave: (angle: number) => number) =>
      taps.reduce((total, tap, n) => total + tap * wave((2 * Math.PI * hz * n) / sampleRate), 0);
    checkPoint(hz, sum(Math.cos) ** 2 + sum(Math.sin) ** 2);
  }
  return extremes.stop <= 0.9 * stopPower && 10 * Math.log10(extremes.highest / extremes.lowest) <= 0.95 * RIPPLE_DB;
}
