/** Fractional-octave bands, with the base-10 centres of IEC 61260. */

import { powerToDb } from "../../dsp/decibels.ts";
import { type LevelCurve, lastFrequency, type OctaveBand, powersBetween } from "../../dsp/level-curve.ts";

/** The bands that hold these frequencies. By default from 20 Hz, as far as the signal goes. */
export interface BandRange {
  readonly fromHz?: number;
  readonly toHz?: number;
}

const OCTAVE = 10 ** 0.3;
export const LOWEST_BAND_HZ = 1;
/** A window's main lobe is two to three noise bandwidths wide. */
const MIN_WIDTH = 3;

/** From a band's centre to its upper edge. */
export const halfBand = (perOctave: number): number => OCTAVE ** (0.5 / perOctave);

function isInRange(
  centre: number,
  perOctave: number,
  { fromHz = 20, toHz = Number.POSITIVE_INFINITY }: BandRange,
): boolean {
  const half = halfBand(perOctave);
  return centre * half > Math.max(LOWEST_BAND_HZ, fromHz) && centre / half < toHz;
}

/** The last one's centre is not above `topHz`. */
export function bandCentres(perOctave: number, range: BandRange, topHz: number): number[] {
  // With an even number to the octave, 1 kHz is an edge and not a centre.
  const centreOf = (index: number) => 1000 * OCTAVE ** ((index + (perOctave % 2 === 0 ? 0.5 : 0)) / perOctave);
  const centres: number[] = [];
  for (let index = -11 * perOctave; centreOf(index) <= topHz; index++)
    if (isInRange(centreOf(index), perOctave, range)) centres.push(centreOf(index));
  return centres;
}

/** Those that were measured from the samples, where the curve has them. Otherwise they are summed from its points. */
export function octaveBands(curve: LevelCurve, perOctave: number, range?: BandRange): readonly OctaveBand[] {
  if (curve.measuredBands?.perOctave === perOctave)
    return curve.measuredBands.bands.filter(({ frequency }) => !range || isInRange(frequency, perOctave, range));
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
