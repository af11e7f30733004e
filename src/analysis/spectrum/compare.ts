/** Differences and means of curves that need not have the same size, rate or scale. */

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
import type { BandRange } from "./bands.ts";
import { octaveBands } from "./bands.ts";

/** Two curves' levels at the same frequencies, and on the same scale. */
export interface Aligned {
  readonly frequencies: ArrayLike<number>;
  readonly levels: readonly [ArrayLike<number>, ArrayLike<number>];
  /** Where the bins did not match: how wide the bands are whose power is given in their place. */
  readonly pooledHz?: number;
}

/** In noise bandwidths of the coarser spectrum. A band this wide holds a tone's whole lobe. */
const POOL_WIDTH = 8;
const STEPS_PER_POOL = 4;
/** In steps, to each side. */
const TONE_REACH = 6;

export function sameBins(a: LevelCurve, b: LevelCurve): boolean {
  const close = (x = 0, y = 0) => Math.abs(x - y) <= 1e-4 * x;
  const [first, second] = [a.frequencies, b.frequencies];
  // Spectra of different rates can share their lower bins.
  const sameGrid = a.bins && b.bins ? first[1] === second[1] : first === second;
  return sameGrid && close(a.bins?.noiseBandwidthHz, b.bins?.noiseBandwidthHz);
}

/**
 * A table of a spectrum's levels does not keep the bandwidth that they stand for. Only where its rows are the other
 * curve's points, with or without 0 Hz, can that be taken to be the same.
 */
export function sameRows({ frequencies: a }: LevelCurve, { frequencies: b }: LevelCurve): boolean {
  const skipped = Number(b[0] === 0) - Number(a[0] === 0);
  const close = (point: number) => Math.abs(a[point] - b[point + skipped]) <= 1e-3 * a[point];
  return a.length + skipped === b.length && [1, a.length >> 1, a.length - 1].every(close);
}

/**
 * With another bin width, tones would agree on the tone scale and noise on the density scale, but never both.
 * The power in a band agrees for both, so that is what is compared then.
 */
export function align(a: LevelCurve, b: LevelCurve, bandsPerOctave?: number, range?: BandRange): Aligned {
  const top = Math.min(lastFrequency(a), lastFrequency(b));
  const upToTop = (frequencies: ArrayLike<number>) => Array.from(frequencies).filter((hz) => hz <= top);
  if (bandsPerOctave) {
    // Sums of bins spill alike, so they are set only against each other.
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
 * The bands slide along. A tone on a band's edge is split differently by each window, so every band that
 * touches a tone takes the values of the one that holds it whole.
 */
function pooled(a: LevelCurve, b: LevelCurve, pooledHz: number, topHz: number): Aligned {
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
  const taken = sums.map((_, band) => band);
  const around = (band: number) =>
    Array.from({ length: 2 * TONE_REACH + 1 }, (_, n) => band - TONE_REACH + n).filter((other) => other in sums);
  for (const [band, sum] of sums.entries()) {
    const standsOut = [-1, 1].every((side) => !(sums[band + side * (TONE_REACH + 1)] > sum / 1.2));
    if (!standsOut || around(band).some((other) => sums[other] > sum)) continue;
    for (const other of around(band)) if (taken[other] === other || sums[taken[other]] < sum) taken[other] = band;
  }
  const levelsOf = (powers: number[]) => taken.map((band) => powerToDb(powers[band]));
  return {
    frequencies: edges.slice(0, count).map((edge) => edge + pooledHz / 2),
    levels: [levelsOf(first), levelsOf(second)],
    pooledHz,
  };
}

/** The first less the second. */
export function difference({ frequencies, levels: [a, b] }: Aligned): LevelCurve {
  const levels = new Float32Array(frequencies.length);
  for (let point = 0; point < levels.length; point++) levels[point] = a[point] - b[point];
  return { frequencies, levels };
}

/** Levels this far under the strongest are rounding noise, and count as equal. */
const COMPARED_RANGE_DB = 120;

/** Undefined where the curves have no point in that range. */
export function worstDifference(
  { frequencies, levels }: Aligned,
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

/** The mean power of all curves, at the points of `model` and on its scale. Each counts as far as it reaches. */
export function powerMean(
  model: LevelCurve,
  curves: readonly LevelCurve[],
  counts = (index: number, hz: number) => hz <= lastFrequency(curves[index]),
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
    const reaching = powers.filter((_, index) => counts(index, hz));
    return powerToDb(reaching.reduce((sum, each) => sum + each[point], 0) / reaching.length);
  });
}
