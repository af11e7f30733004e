/** THD and its kin, read from the spectrum of one tone. */

import { powerToDb } from "../../dsp/decibels.ts";
import type { Reading } from "./meter.ts";

/** All unweighted. The ratios are in dB against the fundamental. */
export interface Distortion {
  readonly fundamental: { readonly frequency: number; readonly level: number };
  readonly thd: number;
  /** The harmonics cannot be told from the noise, and `thd` is only the least that could have been. */
  readonly thdInNoise?: boolean;
  readonly thdn: number;
  readonly sinad: number;
  /** All noise in the band, without the harmonics, in dBFS. */
  readonly noiseFloor: number;
  readonly fromHz: number;
  readonly toHz: number;
}

export interface ToneSpectrum {
  /** Each bin's own share of the power. The offset has been taken out. */
  readonly power: Float64Array;
  readonly binHz: number;
  /** Of a frame, which may be shorter than the transform. */
  readonly seconds: number;
  /** Over n bins of noise, a sum's relative variance is this over n. */
  readonly noiseVariance: number;
}

/** Its side lobes lie 155 dB down. */
export const TONE_WINDOW = "kaiser:20";
/** In cycles per frame: how far its main lobe reaches to each side, and the lobe's standard deviation. */
const LOBE_REACH = 6.5;
const LOBE_DEVIATION = 1.0133;
/** With fewer, the lobes of 0 Hz, the tone and its harmonics leave no room for the noise between them. */
const MIN_CYCLES = 15;
/** Shares of the frequency: the least peak deviation that counts as wavering, and the most that is followed. */
const WAVERING = { least: 1.4e-4, most: 0.005, lookedAt: 0.03, notch: 0.1 };
/** In standard deviations of the frequency. */
const WAVERING_REACH = 5;
const NEIGHBOURS = 100;
/** A neighbour this far above the median is a tone, and not noise. */
const OUTLIER = 12;

export const NO_STEADY_TONE = "Distortion needs one steady tone, and there is none.";

const inHz = (hz: number) => `${Number(hz.toPrecision(4))} Hz`;

/** The first bin, and the one after the last. */
type Span = readonly [number, number];

function spanAround(power: Float64Array, centre: number, reach: number): Span {
  return [Math.max(1, Math.ceil(centre - reach)), Math.min(power.length - 1, Math.floor(centre + reach)) + 1];
}

function sumOver(power: Float64Array, [from, to]: Span, weight = (_bin: number) => 1): number {
  let sum = 0;
  for (let bin = from; bin < to; bin++) sum += power[bin] * weight(bin);
  return sum;
}

export function strongestBin(power: ArrayLike<number>): number {
  let strongest = 1;
  for (let bin = 2; bin < power.length; bin++) if (power[bin] > power[strongest]) strongest = bin;
  return strongest;
}

/** The strongest tone's place, and the standard deviation of its frequency, both in bins. */
function findTone({ power, binHz, seconds }: ToneSpectrum): { centre: number; deviation: number } {
  const perCycle = 1 / (binHz * seconds);
  const strongest = strongestBin(power);
  const reach = Math.max(LOBE_REACH * perCycle, WAVERING.lookedAt * strongest);
  const span = spanAround(power, strongest, reach);
  const floor = noiseBeside(power, () => true, ...span);
  const tone = power.map((each) => each - floor);
  const centroid = (over: Span) => sumOver(tone, over, (bin) => bin) / sumOver(tone, over);
  const own = spanAround(power, strongest, LOBE_REACH * perCycle);
  const steady = centroid(spanAround(power, centroid(own), LOBE_REACH * perCycle));
  const centre = centroid(span);
  const variance = sumOver(tone, span, (bin) => (bin - centre) ** 2) / sumOver(tone, span);
  const deviation = Math.sqrt(variance - (LOBE_DEVIATION * perCycle) ** 2);
  // Wavering spreads a tone to both sides. Another tone close by lies on one.
  const sides = [-1, 1].map((side) => sumOver(tone, span, (bin) => Math.max(0, side * (bin - centre)) ** 4));
  // For a faint one, the third moment over the added variance is its distance.
  const skew = sumOver(tone, span, (bin) => (bin - centre) ** 3) / sumOver(tone, span) / deviation ** 2;
  const isEven =
    Math.min(...sides) > Math.max(...sides) / 20 && Math.abs(skew) < (LOBE_REACH * perCycle) / 2 + 2 * deviation;
  const wavers = Math.SQRT2 * deviation > WAVERING.least * centre && isEven;
  return wavers ? { centre, deviation } : { centre: steady, deviation: 0 };
}

/** Why a tone of this frequency cannot be measured, if it cannot. */
function obstacleTo(hz: number, seconds: number, [fromHz, toHz]: readonly number[], topHz: number): string | undefined {
  if (hz < 0.99 * fromHz && hz * seconds >= 2)
    return `The strongest tone, at ${inHz(hz)}, lies below the distortion's band. Start the band lower.`;
  if (hz * seconds < MIN_CYCLES)
    return `Distortion needs ${MIN_CYCLES} cycles of the tone, and there are only ${Math.round(hz * seconds)}.`;
  if (2 * hz <= 1.0001 * toHz) return undefined;
  const remedy = 2 * hz <= topHz ? `Let the band reach ${inHz(2 * hz)} or more.` : "Use a lower tone or a higher rate.";
  return `The tone at ${inHz(hz)} has no harmonic up to ${inHz(toHz)}, so it has no distortion to measure. ${remedy}`;
}

export function measureDistortion(spectrum: ToneSpectrum, fromHz: number, chosenToHz: number): Reading<Distortion> {
  const { power, binHz, seconds, noiseVariance } = spectrum;
  const topHz = (power.length - 1) * binHz;
  const toHz = Math.min(chosenToHz, topHz);
  const lobeBins = LOBE_REACH / (binHz * seconds);
  const { centre, deviation } = findTone(spectrum);
  const top = power[strongestBin(power)];
  if (!(top > 1e-30 && centre > 0)) return { reason: NO_STEADY_TONE };

  const [first, last] = [Math.ceil(Math.max(fromHz / binHz, lobeBins)), Math.floor(toHz / binHz)];
  const reachOf = (order: number) => {
    const wavering = order === 1 && deviation > 0 ? WAVERING.notch * centre : WAVERING_REACH * order * deviation;
    return Math.max(lobeBins, Math.min(lobeBins + wavering, 0.45 * centre));
  };
  const orders = centre < 2 * lobeBins ? 1 : Math.max(1, Math.floor((toHz / binHz + 0.5) / centre));
  const lobes = Array.from({ length: orders }, (_, n) => spanAround(power, (n + 1) * centre, reachOf(n + 1)));
  const isNoise = new Uint8Array(power.length).fill(1, first, last + 1);
  for (const [from, to] of lobes) isNoise.fill(0, from, to);
  let noise = sumOver(power, [first, last + 1], (bin) => isNoise[bin]);
  let variance = 0;
  const [fundamental, ...harmonics] = lobes.map(([from, to], index) => {
    const perBin = noiseBeside(power, (bin) => isNoise[bin] === 1, from, to);
    noise += perBin * Math.max(0, Math.min(to, last + 1) - Math.max(from, first));
    if (index > 0) variance += perBin ** 2 * (to - from) * noiseVariance;
    return sumOver(power, [from, to]) - perBin * (to - from);
  });
  if (!(fundamental > noise) || power.some((each, bin) => isNoise[bin] && each > top / 4))
    return { reason: NO_STEADY_TONE };
  const obstacle = obstacleTo(centre * binHz, seconds, [fromHz, toHz], topHz);
  if (obstacle) return { reason: obstacle };
  const wavering = (Math.SQRT2 * deviation) / centre;
  if (wavering > WAVERING.most)
    return {
      reason: `The tone wavers by ${(100 * wavering).toFixed(1)} %, which is too much to measure its distortion.`,
    };

  const harmonic = harmonics.reduce((a, b) => a + b, 0);
  const leastSeen = 2 * Math.sqrt(variance);
  const rest = Math.max(noise + harmonic, 0);
  const value = {
    fundamental: { frequency: centre * binHz, level: powerToDb(fundamental) },
    thd: powerToDb(Math.max(harmonic, leastSeen) / fundamental),
    ...(harmonic < leastSeen && { thdInNoise: true }),
    thdn: powerToDb(rest / fundamental),
    sinad: -powerToDb(rest / (fundamental + rest)),
    noiseFloor: powerToDb(noise),
    fromHz: Math.max(fromHz, Math.round(lobeBins * binHz)),
    toHz,
  };
  return { value };
}

/** The mean power of the noise in the bins to both sides of a span. */
function noiseBeside(power: Float64Array, isNoise: (bin: number) => boolean, from: number, to: number): number {
  const start = Math.max(0, from - NEIGHBOURS);
  const around = power
    .subarray(start, to + NEIGHBOURS)
    .filter((_, n) => isNoise(start + n) && (start + n < from || start + n >= to))
    .sort();
  const kept = around.filter((each) => each <= OUTLIER * around[around.length >> 1]);
  return kept.reduce((a, b) => a + b, 0) / Math.max(1, kept.length);
}
