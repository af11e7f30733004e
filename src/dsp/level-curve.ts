/**
 * Levels against frequency, from either a spectrum or a frequency response. All integration of their power over a band
 * goes through this file.
 */

import { levelAt, lowerBound } from "./curve.ts";
import { dbToPower } from "./decibels.ts";

export interface LevelCurve {
  readonly frequencies: ArrayLike<number>;
  readonly levels: ArrayLike<number>;
  /** The bandwidth of a spectrum's bins. A frequency response has no bins. */
  readonly bins?: BinBandwidth;
  /** Band levels measured from the samples themselves. They are more accurate than any sum of the bins. */
  readonly measuredBands?: { readonly perOctave: number; readonly bands: readonly OctaveBand[] };
}

export interface OctaveBand {
  /** The exact centre frequency in Hz. */
  readonly frequency: number;
  readonly level: number;
  /**
   * True if the input or the FFT is too short to resolve the band, so that a tone at its centre leaks into its
   * neighbours.
   */
  readonly narrow?: boolean;
  /** True if the band extends above half the sample rate. */
  readonly partial?: boolean;
}

export interface BinBandwidth {
  /** The window's equivalent noise bandwidth. */
  readonly noiseBandwidthHz: number;
  /** True on the density scale, whose levels refer to 1 Hz instead of the noise bandwidth. */
  readonly density: boolean;
}

/** Returns the bandwidth of the noise whose power one level represents. */
export const levelWidthHz = ({ noiseBandwidthHz, density }: BinBandwidth): number => (density ? 1 : noiseBandwidthHz);

export const lastFrequency = ({ frequencies }: Pick<LevelCurve, "frequencies">): number =>
  frequencies[frequencies.length - 1];

/** Returns whether the frequencies start like the bins of an FFT: at 0 Hz, and evenly spaced. */
export const isFftGrid = (frequencies: ArrayLike<number>): boolean =>
  frequencies[0] === 0 && Math.abs(frequencies[8] / frequencies[1] - 8) < 1e-3;

/**
 * Returns the mean power between each pair of neighbouring `edges`, which must ascend. Each point of the curve covers
 * the range halfway to its neighbours, and the first and last points extend without limit. If a frequency response has
 * its points further apart than the edges, it is interpolated instead.
 */
export function meanPowers(curve: LevelCurve, edges: readonly number[]): Float64Array {
  const { frequencies, levels, bins } = curve;
  const last = frequencies.length - 1;
  const means = new Float64Array(edges.length - 1);
  const upperEdgeOf = (point: number) =>
    point === last ? Number.POSITIVE_INFINITY : (frequencies[point] + frequencies[point + 1]) / 2;
  let point = Math.max(0, lowerBound(frequencies, edges[0]) - 1);
  for (let cell = 0; cell < means.length; cell++) {
    if (!bins && isSparse(frequencies, edges[cell], edges[cell + 1])) {
      means[cell] = dbToPower(levelAt(curve, Math.sqrt(edges[cell] * edges[cell + 1])));
      continue;
    }
    let sum = 0;
    for (let hz = edges[cell]; hz < edges[cell + 1]; ) {
      while (upperEdgeOf(point) <= hz) point++;
      const end = Math.min(edges[cell + 1], upperEdgeOf(point));
      // A spectrum's first and last bins hold the power of only half a bin's width, so they count double.
      sum += (bins && (point === 0 || point === last) ? 2 : 1) * dbToPower(levels[point]) * (end - hz);
      hz = end;
    }
    means[cell] = sum / (edges[cell + 1] - edges[cell]);
  }
  return means;
}

function isSparse(frequencies: ArrayLike<number>, fromHz: number, toHz: number): boolean {
  const above = lowerBound(frequencies, (fromHz + toHz) / 2);
  return frequencies[above] - frequencies[above - 1] > toHz - fromHz;
}

/**
 * Returns the total power between each pair of neighbouring edges, independent of the window and the scale. For a
 * frequency response it returns the mean power.
 */
export function powersBetween(curve: LevelCurve, edges: readonly number[]): Float64Array {
  const { bins } = curve;
  const means = meanPowers(curve, edges);
  return bins ? means.map((mean, cell) => (mean * (edges[cell + 1] - edges[cell])) / levelWidthHz(bins)) : means;
}

/** Returns a copy of the curve with `offsetDbAt(hz)` added to the level at each frequency. */
export function offsetLevels<Curve extends LevelCurve>(curve: Curve, offsetDbAt: (hz: number) => number): Curve {
  const levels = new Float32Array(curve.levels.length);
  for (let point = 0; point < levels.length; point++)
    levels[point] = curve.levels[point] + offsetDbAt(curve.frequencies[point]);
  const measuredBands = curve.measuredBands && {
    ...curve.measuredBands,
    bands: curve.measuredBands.bands.map((band) => ({ ...band, level: band.level + offsetDbAt(band.frequency) })),
  };
  return { ...curve, levels, measuredBands };
}

/** Converts a spectrum to the density scale, or to the tone scale if `density` is false. */
export function convertScale<Curve extends LevelCurve>(curve: Curve, density: boolean): Curve {
  if (curve.bins === undefined || curve.bins.density === density) return curve;
  const bins = { ...curve.bins, density };
  const change = 10 * Math.log10(levelWidthHz(bins) / levelWidthHz(curve.bins));
  return { ...offsetLevels(curve, () => change), bins, measuredBands: curve.measuredBands };
}

/** Returns the median level on a log frequency axis, so that every octave has the same weight. */
export function medianLevel(curve: LevelCurve, fromHz: number, toHz: number): number {
  const edges = Array.from({ length: 202 }, (_, step) => fromHz * (toHz / fromHz) ** (step / 201));
  return 10 * Math.log10(meanPowers(curve, edges).sort()[100]);
}
