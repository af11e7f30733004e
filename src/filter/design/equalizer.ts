/**
 * Designs the FIR filter for parametric bands and a curve, by truncating their ideal impulse response to the shortest
 * length that meets the tolerance.
 */

import { decaySamples, type IirSection, runSection, sectionPower, toSection } from "../../dsp/biquad.ts";
import { levelAt } from "../../dsp/curve.ts";
import { linearPhase, minimumPhase, nextFftSize, powerResponse } from "../../dsp/frequency-response.ts";
import { InputError } from "../../input-error.ts";
import type { FilterChain, Phase } from "../filter.ts";

export const TOLERANCE_DB = 0.1;
/** The tolerance on the FFT grid is tighter, since the largest error may lie between two bins. */
const GRID_TOLERANCE_DB = 0.07;
/** The tolerance applies down to this fraction of the peak's power, which is −40 dB. */
const MIN_RELATIVE_POWER = 1e-4;
/** Below this frequency a measured curve may be nothing but noise, so the tolerance does not apply. */
const CURVE_FROM_HZ = 5;
const MIN_GRID = 2 ** 16;
const GRID_POINTS_PER_TAP = 4;
const MAX_DEFAULT_TAPS = 2 ** 19;
/** Each candidate length is about a fifth longer than the previous one. */
const STEPS_PER_DOUBLING = 4;

interface EqualizerDesign {
  readonly taps: Float32Array;
  /** The largest deviation from the ideal response. */
  readonly deviationDb: number;
}

/**
 * If `taps` is omitted, the filter gets as many as the tolerance needs, up to `maxTaps`. Linear phase needs an odd
 * number of taps.
 */
export function designEqualizer(
  equalizer: FilterChain,
  sampleRate: number,
  phase: Phase,
  { taps, maxTaps }: { taps?: number; maxTaps: number },
): EqualizerDesign {
  const sections = sectionsOf(equalizer, sampleRate, phase);
  if (sections.length === 0 && !equalizer.curve && !taps) return { taps: Float32Array.of(1), deviationDb: 0 };
  const limit = Math.min(maxTaps, MAX_DEFAULT_TAPS);
  // The grid must be finer than the narrowest band, so that no band can hide between two bins.
  const minSizeForBands = Math.min(GRID_POINTS_PER_TAP * limit, 16 * Math.max(0, ...sections.map(decaySamples)));

  for (let size = nextFftSize(Math.max(MIN_GRID, minSizeForBands, GRID_POINTS_PER_TAP * (taps ?? 0))); ; size *= 2) {
    const truncateTo = createTruncator(equalizer, sections, sampleRate, phase, size);
    if (taps !== undefined) return truncateTo(taps);
    const lengthAt = (step: number) => (Math.min(limit, Math.round(2 ** (step / STEPS_PER_DOUBLING))) - 1) | 1;
    let [short, long] = [0, STEPS_PER_DOUBLING * Math.log2(size / GRID_POINTS_PER_TAP)];
    let best = truncateTo(lengthAt(long));
    if (best.deviationDb > GRID_TOLERANCE_DB) {
      if (size / GRID_POINTS_PER_TAP >= limit) return best;
      continue;
    }
    while (long - short > 1) {
      const middle = (short + long) >> 1;
      const design = truncateTo(lengthAt(middle));
      if (design.deviationDb > GRID_TOLERANCE_DB) short = middle;
      else [long, best] = [middle, design];
    }
    return best;
  }
}

function sectionsOf({ bands, sections = [] }: FilterChain, sampleRate: number, phase: Phase): IirSection[] {
  // The messages name a band by its frequency, because shared bands and a channel's own bands are numbered separately.
  for (const { type, frequencyHz } of bands) {
    if (frequencyHz >= sampleRate / 2) {
      throw new InputError(
        `The band at ${Math.round(frequencyHz)} Hz is not below ${sampleRate / 2} Hz, half the sample rate. Lower it or remove it.`,
      );
    }
    if (type === "all-pass" && phase === "linear") {
      throw new InputError(
        `The band at ${Math.round(frequencyHz)} Hz is an all-pass, which changes only the phase. Use minimum phase, or remove it.`,
      );
    }
  }
  return [...bands.map((band) => toSection(band, sampleRate)), ...sections];
}

/**
 * Computes the ideal response on a grid of `size`. Returns a function that truncates that response to a given length
 * and measures the deviation.
 */
function createTruncator(
  { curve }: FilterChain,
  sections: readonly IirSection[],
  sampleRate: number,
  phase: Phase,
  size: number,
): (length: number) => EqualizerDesign {
  const target = new Float64Array(size / 2 + 1).fill(1);
  if (curve)
    for (let bin = 0; bin < target.length; bin++) target[bin] = 10 ** (levelAt(curve, (bin * sampleRate) / size) / 10);
  const curveAlone = curve && target.slice();
  for (let bin = 0; bin < target.length; bin++) {
    const cos = Math.cos((2 * Math.PI * bin) / size);
    const sin = Math.sin((2 * Math.PI * bin) / size);
    for (const section of sections) target[bin] *= sectionPower(section, cos, sin);
  }

  let ideal: Float64Array;
  if (phase === "linear") ideal = linearPhase(target);
  else {
    // This is the cascade's true impulse response, so it keeps the phase of an all-pass.
    ideal = curveAlone ? minimumPhase(curveAlone) : new Float64Array(size).fill(1, 0, 1);
    for (const section of sections) ideal = runSection(section, ideal);
  }

  const floor = MIN_RELATIVE_POWER * target.reduce((a, b) => Math.max(a, b));
  const firstBin = sections.length > 0 ? 0 : Math.ceil((CURVE_FROM_HZ * size) / sampleRate);
  // A truncated all-pass has a flat magnitude only if its tail has died away, so checking the magnitude covers it too.
  return (length) => {
    const taps = truncate(ideal, length, phase);
    const power = powerResponse(taps, size);
    let worst = 1;
    for (let bin = firstBin; bin < power.length; bin++) {
      if (target[bin] >= floor) worst = Math.max(worst, power[bin] / target[bin], target[bin] / power[bin]);
    }
    return { taps, deviationDb: 10 * Math.log10(worst) };
  };
}

/**
 * Truncates the response, and fades out its last quarter. With linear phase, the outer quarter of each half fades out.
 */
function truncate(ideal: Float64Array, length: number, phase: Phase): Float32Array {
  const start = phase === "linear" ? ideal.length / 2 - Math.floor(length / 2) : 0;
  const taps = new Float32Array(ideal.subarray(start, start + length));
  const fade = Math.floor(length / (phase === "linear" ? 8 : 4));
  for (let n = 0; n < fade; n++) {
    const weight = Math.sin((Math.PI * (n + 1)) / (2 * (fade + 1))) ** 2;
    taps[length - 1 - n] *= weight;
    if (phase === "linear") taps[n] *= weight;
  }
  return taps;
}
