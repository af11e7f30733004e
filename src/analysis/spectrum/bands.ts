/** Fractional-octave bands, with the base-10 centres of IEC 61260. */

import { powerToDb } from "../../dsp/decibels.ts";
import { type LevelCurve, lastFrequency, type OctaveBand, powersBetween } from "../../dsp/level-curve.ts";

/** Selects the bands that overlap this range. By default it runs from 20 Hz to the signal's highest frequency. */
export interface BandRange {
  readonly fromHz?: number;
  readonly toHz?: number;
}

const OCTAVE = 10 ** 0.3;
export const LOWEST_BAND_HZ = 1;
/** A band under this many noise bandwidths is marked narrow, because a window's main lobe is two to three wide. */
const MIN_WIDTH = 3;

/** Returns the ratio of a band's upper edge to its centre. */
export const halfBand = (perOctave: number): number => OCTAVE ** (0.5 / perOctave);

function overlapsRange(
  centre: number,
  perOctave: number,
  { fromHz = 20, toHz = Number.POSITIVE_INFINITY }: BandRange,
): boolean {
  const half = halfBand(perOctave);
  return centre * half > Math.max(LOWEST_BAND_HZ, fromHz) && centre / half < toHz;
}

/** Returns the centre frequencies of the bands in the range, up to `topHz`. */
export function bandCentres(perOctave: number, range: BandRange, topHz: number): number[] {
  // With an even number of bands per octave, 1 kHz is an edge and not a centre.
  const centreOf = (index: number) => 1000 * OCTAVE ** ((index + (perOctave % 2 === 0 ? 0.5 : 0)) / perOctave);
  const centres: number[] = [];
  for (let index = -11 * perOctave; centreOf(index) <= topHz; index++)
    if (overlapsRange(centreOf(index), perOctave, range)) centres.push(centreOf(index));
  return centres;
}

/**
 * Returns the curve's bands that were measured from the samples, if it has them. Otherwise it sums the bands from the
 * curve's points.
 */
export function octaveBands(curve: LevelCurve, perOctave: number, range?: BandRange): readonly OctaveBand[] {
  if (curve.measuredBands?.perOctave === perOctave)
    return curve.measuredBands.bands.filter(({ frequency }) => !range || overlapsRange(frequency, perOctave, range));
  const half = halfBand(perOctave);
  const top = lastFrequency(curve);
  const centres = bandCentres(perOctave, range ?? {}, top).filter((centre) => centre >= curve.frequencies[0]);
  if (centres.length === 0) return [];
  const powers = powersBetween(curve, [centres[0] / half, ...centres.map((centre) => Math.min(top, centre * half))]);
  return centres.map((frequency, band) => ({
    frequency,
    level: powerToDb(powers[band]),
    ...(frequency * (half - 1 / half) < MIN_WIDTH * (curve.bins?.noiseBandwidthHz ?? 0) && { narrow: true }),
    ...(frequency * half > top && { partial: true }),
  }));
}
