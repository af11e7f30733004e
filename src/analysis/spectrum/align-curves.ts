/** Differences and means of curves that may differ in FFT size, sample rate or scale. */

import { levelAt, lowerBound } from "../../dsp/curve.ts";
import { dbToPower, powerToDb } from "../../dsp/decibels.ts";
import {
  convertScale,
  type LevelCurve,
  lastFrequency,
  levelWidthHz,
  meanPowers,
  powersBetween,
} from "../../dsp/level-curve.ts";
import { type BandRange, octaveBands } from "./bands.ts";

/** Two curves' levels at the same frequencies, and on the same scale. */
export interface AlignedCurves {
  readonly frequencies: ArrayLike<number>;
  readonly levels: readonly [ArrayLike<number>, ArrayLike<number>];
  /** If the two curves' bins differ, the levels are the power in sliding bands of this width. */
  readonly pooledHz?: number;
}

/**
 * The width of those bands, in noise bandwidths of the coarser spectrum. A band this wide holds a tone's whole main
 * lobe.
 */
const POOL_WIDTH = 8;
const STEPS_PER_POOL = 4;
/** How far a tone affects the sliding bands, in steps to each side. */
const TONE_HALF_WIDTH = 6;

export function sameBins(a: LevelCurve, b: LevelCurve): boolean {
  const close = (x = 0, y = 0) => Math.abs(x - y) <= 1e-4 * x;
  const [first, second] = [a.frequencies, b.frequencies];
  // Spectra of different rates can share their lower bins.
  const sameGrid = a.bins && b.bins ? first[1] === second[1] : first === second;
  return sameGrid && close(a.bins?.noiseBandwidthHz, b.bins?.noiseBandwidthHz);
}

/**
 * Checks whether two curves have the same frequencies, with or without 0 Hz. A table does not store the bandwidth of
 * its levels, so only then can it be assumed to have the other curve's bandwidth.
 */
export function sameRows({ frequencies: a }: LevelCurve, { frequencies: b }: LevelCurve): boolean {
  const skipped = Number(b[0] === 0) - Number(a[0] === 0);
  const close = (point: number) => Math.abs(a[point] - b[point + skipped]) <= 1e-3 * a[point];
  return a.length + skipped === b.length && [1, a.length >> 1, a.length - 1].every(close);
}

/**
 * Puts two curves on common frequencies. If their bin widths differ, tones would agree on the tone scale and noise on
 * the density scale, but never both. The power in a band agrees for both, so bands are compared in that case.
 */
export function alignCurves(a: LevelCurve, b: LevelCurve, bandsPerOctave?: number, range?: BandRange): AlignedCurves {
  const top = Math.min(lastFrequency(a), lastFrequency(b));
  const upToTop = (frequencies: ArrayLike<number>) => Array.from(frequencies).filter((hz) => hz <= top);
  if (bandsPerOctave) {
    // Bands summed from bins leak more than bands measured from samples, so the two kinds are never mixed.
    const measured = [a, b].every(({ measuredBands }) => measuredBands?.perOctave === bandsPerOctave);
    const [first, second] = [a, b].map((curve) => {
      const bands = octaveBands(
        measured ? curve : { ...curve, measuredBands: undefined },
        bandsPerOctave,
        range,
      ).filter(({ partial }) => !partial || lastFrequency(a) === lastFrequency(b));
      return new Map(bands.map(({ frequency, level }) => [frequency, level]));
    });
    const frequencies = [...first.keys()].filter((hz) => second.has(hz));
    return {
      frequencies,
      levels: [frequencies.map((hz) => first.get(hz) ?? 0), frequencies.map((hz) => second.get(hz) ?? 0)],
    };
  }
  if (sameBins(a, b)) {
    const frequencies = a.frequencies.length <= b.frequencies.length ? a.frequencies : b.frequencies;
    return { frequencies, levels: [a.levels, convertScale(b, a.bins?.density ?? false).levels] };
  }
  if (a.bins && b.bins)
    return pooled(a, b, POOL_WIDTH * Math.max(a.bins.noiseBandwidthHz, b.bins.noiseBandwidthHz), top);
  const bottom = Math.max(a.frequencies[0], b.frequencies[0]);
  const frequencies = upToTop((a.frequencies.length >= b.frequencies.length ? a : b).frequencies).filter(
    (hz) => hz >= bottom,
  );
  return { frequencies, levels: [frequencies.map((hz) => levelAt(a, hz)), frequencies.map((hz) => levelAt(b, hz))] };
}

/**
 * Compares the power in sliding bands. Each window splits a tone on a band's edge differently, so every band that
 * touches a tone gets the values of the band that holds the whole tone.
 */
function pooled(a: LevelCurve, b: LevelCurve, pooledHz: number, topHz: number): AlignedCurves {
  const step = pooledHz / STEPS_PER_POOL;
  const edges = Array.from({ length: Math.floor(topHz / step) + 1 }, (_, index) => index * step);
  const count = Math.max(0, edges.length - STEPS_PER_POOL);
  const [first, second] = [a, b].map((curve) => {
    const cells = powersBetween(curve, edges);
    return Array.from({ length: count }, (_, start) =>
      cells.subarray(start, start + STEPS_PER_POOL).reduce((x, y) => x + y),
    );
  });
  const sums = first.map((power, band) => power + second[band]);
  const sourceBand = sums.map((_, band) => band);
  const around = (band: number) =>
    Array.from({ length: 2 * TONE_HALF_WIDTH + 1 }, (_, n) => band - TONE_HALF_WIDTH + n).filter(
      (other) => other in sums,
    );
  for (const [band, sum] of sums.entries()) {
    const standsOut = [-1, 1].every((side) => !(sums[band + side * (TONE_HALF_WIDTH + 1)] > sum / 1.2));
    if (!standsOut || around(band).some((other) => sums[other] > sum)) continue;
    for (const other of around(band))
      if (sourceBand[other] === other || sums[sourceBand[other]] < sum) sourceBand[other] = band;
  }
  const levelsOf = (powers: number[]) => sourceBand.map((band) => powerToDb(powers[band]));
  return {
    frequencies: edges.slice(0, count).map((edge) => edge + pooledHz / 2),
    levels: [levelsOf(first), levelsOf(second)],
    pooledHz,
  };
}

/** Returns the first curve minus the second. */
export function difference({ frequencies, levels: [a, b] }: AlignedCurves): LevelCurve {
  const levels = new Float32Array(frequencies.length);
  for (let point = 0; point < levels.length; point++) levels[point] = a[point] - b[point];
  return { frequencies, levels };
}

/** Levels this far below the strongest are rounding noise, and count as equal. */
const COMPARED_RANGE_DB = 120;

/** Returns the largest difference by magnitude, or undefined if the curves have no point in the range. */
export function worstDifference(
  { frequencies, levels }: AlignedCurves,
  fromHz: number,
  toHz: number,
): { hz: number; db: number } | undefined {
  let floor = Number.NEGATIVE_INFINITY;
  for (let point = 0; point < frequencies.length; point++) floor = Math.max(floor, levels[0][point], levels[1][point]);
  floor -= COMPARED_RANGE_DB;
  let worst: { hz: number; db: number } | undefined;
  for (let point = lowerBound(frequencies, fromHz); frequencies[point] <= toHz; point++) {
    const db = Math.max(floor, levels[0][point]) - Math.max(floor, levels[1][point]);
    if (worst === undefined || Math.abs(db) > Math.abs(worst.db)) worst = { hz: frequencies[point], db };
  }
  return worst;
}

/**
 * Returns the mean power of the curves, at the frequencies of `model` and on its scale. `weightOf` gives a curve's
 * weight at a frequency. By default the curves have equal weight, each up to its last point.
 */
export function powerMean(
  model: LevelCurve,
  curves: readonly LevelCurve[],
  weightOf = (index: number, hz: number) => Number(hz <= lastFrequency(curves[index])),
): number[] {
  const frequencies = Array.from(model.frequencies);
  const edges = [frequencies[0], ...frequencies.map((hz, point) => (hz + (frequencies[point + 1] ?? hz)) / 2)];
  const powers = curves.map((curve): ArrayLike<number> => {
    if (sameBins(model, curve)) return Array.from(convertScale(curve, model.bins?.density ?? false).levels, dbToPower);
    if (!model.bins || !curve.bins) return frequencies.map((hz) => dbToPower(levelAt(curve, hz)));
    const factor = levelWidthHz(model.bins) / levelWidthHz(curve.bins);
    return meanPowers(curve, edges).map((power) => factor * power);
  });
  return frequencies.map((hz, point) => {
    let [sum, totalWeight] = [0, 0];
    for (let index = 0; index < powers.length; index++) {
      const weight = weightOf(index, hz);
      if (weight > 0) sum += weight * powers[index][point];
      totalWeight += weight;
    }
    return powerToDb(sum / totalWeight);
  });
}
