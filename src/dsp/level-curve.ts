/** Any levels over frequency, from a spectrum or a response, and the one way in which their power is summed. */

import { levelAt, lowerBound } from "./curve.ts";
import { dbToPower } from "./decibels.ts";

export interface LevelCurve {
  readonly frequencies: ArrayLike<number>;
  readonly levels: ArrayLike<number>;
  /** A response has none. */
  readonly bins?: BinBandwidth;
  /** From the samples themselves. They are truer than any sum of the bins. */
  readonly measuredBands?: { readonly perOctave: number; readonly bands: readonly OctaveBand[] };
}

export interface OctaveBand {
  /** The exact centre. */
  readonly frequency: number;
  readonly level: number;
  /** The input or the FFT is too short for it, so a tone at its centre spills into its neighbours. */
  readonly narrow?: boolean;
  /** It reaches beyond half the sample rate. */
  readonly partial?: boolean;
}

export interface BinBandwidth {
  /** The window's equivalent noise bandwidth. */
  readonly noiseBandwidthHz: number;
  /** On the density scale, a level is for 1 Hz in place of that bandwidth. */
  readonly density: boolean;
}

/** The width of noise that one level stands for. */
export const levelWidthHz = ({ noiseBandwidthHz, density }: BinBandwidth): number => (density ? 1 : noiseBandwidthHz);

export const lastFrequency = ({ frequencies }: Pick<LevelCurve, "frequencies">): number =>
  frequencies[frequencies.length - 1];

/**
 * The mean power between each two of these rising edges. A point reaches halfway to its neighbours, and the
 * outer ones reach on for ever. Where a response's points are further apart than the edges, it runs straight between them.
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
      // A spectrum's two outer bins hold the power of half a bin's width.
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

/** The power between each two edges, whatever the window and the scale. Of a response, it is the mean. */
export function powersBetween(curve: LevelCurve, edges: readonly number[]): Float64Array {
  const { bins } = curve;
  const means = meanPowers(curve, edges);
  return bins ? means.map((mean, cell) => (mean * (edges[cell + 1] - edges[cell])) / levelWidthHz(bins)) : means;
}

/** The same curve with so many dB added at each frequency. */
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

/** A spectrum on the tone or the density scale. */
export function convertScale<Curve extends LevelCurve>(curve: Curve, density: boolean): Curve {
  if (curve.bins === undefined || curve.bins.density === density) return curve;
  const bins = { ...curve.bins, density };
  const change = 10 * Math.log10(levelWidthHz(bins) / levelWidthHz(curve.bins));
  return { ...offsetLevels(curve, () => change), bins, measuredBands: curve.measuredBands };
}

/** On a log axis, so that each octave counts alike. */
export function medianLevel(curve: LevelCurve, fromHz: number, toHz: number): number {
  const edges = Array.from({ length: 202 }, (_, step) => fromHz * (toHz / fromHz) ** (step / 201));
  return 10 * Math.log10(meanPowers(curve, edges).sort()[100]);
}
