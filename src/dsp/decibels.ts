/** Conversions to and from decibels. Throughout Earglass, a full-scale sine has a power of 1, which is 0 dBFS. */

/** The level reported for silence, so that every level is a finite number. */
export const SILENCE_DB = -300;

export function powerToDb(power: number): number {
  return Math.max(SILENCE_DB, 10 * Math.log10(power));
}

export function amplitudeToDb(amplitude: number): number {
  return powerToDb(amplitude * amplitude);
}

export function meanSquareToDbfs(meanSquare: number): number {
  return powerToDb(2 * meanSquare);
}

export function dbToPower(db: number): number {
  return Math.exp((db * Math.LN10) / 10);
}
