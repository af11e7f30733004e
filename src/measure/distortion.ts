/** Harmonic distortion against the frequency of the fundamental. */

import type { Curve } from "../dsp/curve.ts";
import { dbToPower, powerToDb } from "../dsp/decibels.ts";
import { sumOf } from "./statistics.ts";

/** Levels in dB relative to the fundamental. There is no point at which the level is not clearly above the floor. */
export interface DistortionCurve extends Curve {
  /** The noise floor, which includes what a room's decay carries over from higher harmonics. */
  readonly floor: Curve;
}

export interface Harmonic extends DistortionCurve {
  readonly order: number;
}

const THD_MAX_HZ = 20000;

/** Returns the THD: the power sum of the harmonics up to 20 kHz that are clearly above their floor. */
export function totalDistortion(harmonics: readonly Harmonic[]): DistortionCurve {
  const powerAt = ({ frequencies, levels }: Curve, hz: number) =>
    frequencies.includes(hz) ? dbToPower(levels[frequencies.indexOf(hz)]) : [];
  const grid = [...new Set(harmonics.flatMap(({ floor }) => floor.frequencies))].sort((a, b) => a - b);
  return distortionCurve(
    grid.flatMap((hz) => {
      const audible = harmonics.filter(({ order }) => order * hz <= THD_MAX_HZ);
      const powers = audible.flatMap((harmonic) => powerAt(harmonic, hz));
      const floors = audible.flatMap(({ floor }) => powerAt(floor, hz));
      const [level, floor] = [powers, floors].map((each) => powerToDb(sumOf(each)));
      return floors.length > 0 ? { hz, level, floor, isClear: powers.length > 0 && level > floor } : [];
    }),
  );
}

/** Builds a curve from points. Every point is part of the floor, but only a clear point gets a level. */
export function distortionCurve(
  points: { hz: number; level: number; floor: number; isClear: boolean }[],
): DistortionCurve {
  const clear = points.filter(({ isClear }) => isClear);
  return {
    frequencies: clear.map(({ hz }) => hz),
    levels: clear.map(({ level }) => level),
    floor: { frequencies: points.map(({ hz }) => hz), levels: points.map(({ floor }) => floor) },
  };
}
