/** Reads THD, THD+N, SINAD and the noise floor from the spectrum of one tone. */

import { powerToDb } from "../../dsp/decibels.ts";
import { detectionLimit, type LobeNoise } from "./detection-limit.ts";
import type { Reading } from "./meter.ts";

/** All values are unweighted. The ratios are in dB relative to the fundamental. */
export interface Distortion {
  readonly fundamental: { readonly frequency: number; readonly level: number };
  /** Absent if the tone has no harmonic in the band. */
  readonly thd?: number;
  /** True if the harmonics are hidden in the noise. `thd` is then the lowest value that could have been detected. */
  readonly thdInNoise?: boolean;
  readonly thdn: number;
  readonly sinad: number;
  /** All noise in the band, without the harmonics, in dBFS. */
  readonly noiseFloor: number;
  readonly fromHz: number;
  readonly toHz: number;
}

export interface ToneSpectrum {
  /** The power in each bin, scaled so that the bins sum to the total power. The DC offset has been removed. */
  readonly power: Float64Array;
  readonly binHz: number;
  /** The length of a frame, which may be shorter than the FFT. */
  readonly seconds: number;
  /** The sum of n bins of noise has a relative variance of this value divided by n. */
  readonly noiseVariance: number;
}

/** The side lobes of this window are 155 dB down. */
export const TONE_WINDOW = "kaiser:20";
/** The half-width and the standard deviation of the window's main lobe, in cycles per frame. */
const LOBE_HALF_WIDTH = 6.5;
const LOBE_DEVIATION = 1.0133;
/**
 * With fewer cycles, the lobes of 0 Hz, the tone and its harmonics leave no bins between them in which to measure
 * noise.
 */
const MIN_CYCLES = 15;
/**
 * Limits for wow and flutter, as fractions of the tone's frequency: the smallest peak deviation that counts, the
 * largest that can be measured, the half-width that is searched, and the half-width of the notch around a wavering
 * fundamental.
 */
const WAVERING = { min: 1.4e-4, max: 0.005, searched: 0.03, notch: 0.1 };
/** How far a wavering harmonic's lobe is widened, in standard deviations of its frequency. */
const WAVERING_DEVIATIONS = 5;
const NEIGHBOUR_BINS = 100;
/** A bin with this many times the median power is a tone, and does not count as noise. */
const OUTLIER_RATIO = 12;

export const NO_STEADY_TONE = "Distortion needs one steady tone, and there is none.";

const inHz = (hz: number) => `${Number(hz.toPrecision(4))} Hz`;

/** The first bin, and the bin after the last. */
type BinRange = readonly [number, number];

function binsAround(power: Float64Array, centre: number, halfWidth: number): BinRange {
  return [Math.max(1, Math.ceil(centre - halfWidth)), Math.min(power.length - 1, Math.floor(centre + halfWidth)) + 1];
}

function sumOver(power: Float64Array, [from, to]: BinRange, weight = (_bin: number) => 1): number {
  let sum = 0;
  for (let bin = from; bin < to; bin++) sum += power[bin] * weight(bin);
  return sum;
}

export function strongestBin(power: ArrayLike<number>): number {
  let strongest = 1;
  for (let bin = 2; bin < power.length; bin++) if (power[bin] > power[strongest]) strongest = bin;
  return strongest;
}

/** Returns the strongest tone's frequency and the standard deviation of that frequency, both in bins. */
function findTone({ power, binHz, seconds }: ToneSpectrum): { centre: number; deviation: number } {
  const perCycle = 1 / (binHz * seconds);
  const strongest = strongestBin(power);
  const halfWidth = Math.max(LOBE_HALF_WIDTH * perCycle, WAVERING.searched * strongest);
  const span = binsAround(power, strongest, halfWidth);
  const floor = noiseBeside(power, () => true, ...span).powerPerBin;
  const tone = power.map((each) => each - floor);
  const centroid = (over: BinRange) => sumOver(tone, over, (bin) => bin) / sumOver(tone, over);
  const own = binsAround(power, strongest, LOBE_HALF_WIDTH * perCycle);
  const steady = centroid(binsAround(power, centroid(own), LOBE_HALF_WIDTH * perCycle));
  const centre = centroid(span);
  const variance = sumOver(tone, span, (bin) => (bin - centre) ** 2) / sumOver(tone, span);
  const deviation = Math.sqrt(variance - (LOBE_DEVIATION * perCycle) ** 2);
  // Wavering spreads a tone to both sides, whereas a second tone nearby lies on one side only.
  const sides = [-1, 1].map((side) => sumOver(tone, span, (bin) => Math.max(0, side * (bin - centre)) ** 4));
  // For a faint second tone, the third moment divided by the added variance gives its distance.
  const skew = sumOver(tone, span, (bin) => (bin - centre) ** 3) / sumOver(tone, span) / deviation ** 2;
  const isSymmetric =
    Math.min(...sides) > Math.max(...sides) / 20 && Math.abs(skew) < (LOBE_HALF_WIDTH * perCycle) / 2 + 2 * deviation;
  const wavers = Math.SQRT2 * deviation > WAVERING.min * centre && isSymmetric;
  return wavers ? { centre, deviation } : { centre: steady, deviation: 0 };
}

/** Returns the reason why a tone of this frequency cannot be measured, or undefined if it can. */
function whyUnmeasurable(
  hz: number,
  seconds: number,
  [fromHz, toHz]: readonly number[],
  topHz: number,
): string | undefined {
  if (hz < 0.99 * fromHz && hz * seconds >= 2)
    return `The strongest tone, at ${inHz(hz)}, lies below the distortion's band. Start the band lower.`;
  if (hz * seconds < MIN_CYCLES)
    return `Distortion needs ${MIN_CYCLES} cycles of the tone, and there are only ${Math.round(hz * seconds)}.`;
  // This close to half the sample rate, the tone's lobe overlaps that of its mirror image.
  if ((topHz - hz) * seconds < LOBE_HALF_WIDTH)
    return `The tone at ${inHz(hz)} is too close to half the sample rate. Use a lower tone or a higher rate.`;
  if (hz > 1.001 * toHz)
    return `The strongest tone, at ${inHz(hz)}, lies above the distortion's band. End the band higher.`;
  return undefined;
}

function whyNoThd(hz: number, toHz: number, topHz: number): string {
  const remedy = 2 * hz <= topHz ? `Extend the band beyond ${inHz(2 * hz)}.` : "Use a lower tone or a higher rate.";
  return `The tone at ${inHz(hz)} has no harmonic up to ${inHz(toHz)}, so it has no THD. ${remedy}`;
}

export function measureDistortion(spectrum: ToneSpectrum, fromHz: number, chosenToHz: number): Reading<Distortion> {
  const { power, binHz, seconds, noiseVariance } = spectrum;
  const topHz = (power.length - 1) * binHz;
  const toHz = Math.min(chosenToHz, topHz);
  const lobeBins = LOBE_HALF_WIDTH / (binHz * seconds);
  const { centre, deviation } = findTone(spectrum);
  const top = power[strongestBin(power)];
  if (!(top > 1e-30 && centre > 0)) return { reason: NO_STEADY_TONE };

  const [first, last] = [Math.ceil(Math.max(fromHz / binHz, lobeBins)), Math.floor(toHz / binHz)];
  const halfWidthOf = (order: number) => {
    const wavering = order === 1 && deviation > 0 ? WAVERING.notch * centre : WAVERING_DEVIATIONS * order * deviation;
    return Math.max(lobeBins, Math.min(lobeBins + wavering, 0.45 * centre));
  };
  const orders = centre < 2 * lobeBins ? 1 : Math.max(1, Math.floor((toHz / binHz + 0.5) / centre));
  const lobes = Array.from({ length: orders }, (_, n) => binsAround(power, (n + 1) * centre, halfWidthOf(n + 1)));
  const isNoise = new Uint8Array(power.length).fill(1, first, last + 1);
  for (const [from, to] of lobes) isNoise.fill(0, from, to);
  let noise = sumOver(power, [first, last + 1], (bin) => isNoise[bin]);
  const lobeNoise: LobeNoise[] = [];
  const [fundamental, ...harmonics] = lobes.map(([from, to], index) => {
    const { powerPerBin, bins } = noiseBeside(power, (bin) => isNoise[bin] === 1, from, to);
    noise += powerPerBin * Math.max(0, Math.min(to, last + 1) - Math.max(from, first));
    const referenceBins = Math.min(bins, centre - (to - from));
    if (index > 0) lobeNoise.push({ powerPerBin, lobeBins: to - from, referenceBins });
    return sumOver(power, [from, to]) - powerPerBin * (to - from);
  });
  if (!(fundamental > noise) || power.some((each, bin) => isNoise[bin] && each > top / 4))
    return { reason: NO_STEADY_TONE };
  const reason = whyUnmeasurable(centre * binHz, seconds, [fromHz, toHz], topHz);
  if (reason) return { reason };
  const wavering = (Math.SQRT2 * deviation) / centre;
  if (wavering > WAVERING.max)
    return {
      reason: `The tone wavers by ${(100 * wavering).toFixed(1)} %, which is too much to measure its distortion.`,
    };

  const harmonic = harmonics.reduce((a, b) => a + b, 0);
  const limit = detectionLimit(lobeNoise, noiseVariance);
  const rest = Math.max(noise + harmonic, 0);
  const value = {
    fundamental: { frequency: centre * binHz, level: powerToDb(fundamental) },
    ...(harmonics.length > 0 && { thd: powerToDb(Math.max(harmonic, limit) / fundamental) }),
    ...(harmonic < limit && { thdInNoise: true }),
    thdn: powerToDb(rest / fundamental),
    sinad: -powerToDb(rest / (fundamental + rest)),
    noiseFloor: powerToDb(noise),
    fromHz: Math.max(fromHz, Math.round(lobeBins * binHz)),
    toHz,
  };
  return harmonics.length > 0 ? { value } : { value, reason: whyNoThd(centre * binHz, toHz, topHz) };
}

/** Returns the mean noise power per bin on both sides of a range of bins, and how many bins that mean covers. */
function noiseBeside(power: Float64Array, isNoise: (bin: number) => boolean, from: number, to: number) {
  const start = Math.max(0, from - NEIGHBOUR_BINS);
  const around = power
    .subarray(start, to + NEIGHBOUR_BINS)
    .filter((_, n) => isNoise(start + n) && (start + n < from || start + n >= to))
    .sort();
  const noiseBins = around.filter((each) => each <= OUTLIER_RATIO * around[around.length >> 1]);
  const bins = noiseBins.length;
  return { powerPerBin: noiseBins.reduce((a, b) => a + b, 0) / Math.max(1, bins), bins };
}
