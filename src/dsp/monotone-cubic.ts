/**
 * Monotone cubic interpolation (Fritsch and Butland, 1984). The curve passes through every point, and between two points
 * it stays between their values. It therefore never overshoots, and has no peak or dip that the points lack.
 */

/** Returns the slope at a point from the slopes of the straight lines to its neighbours. It is 0 at a peak or a dip. */
export function monotoneSlope(before: number, after: number): number {
  return before * after > 0 ? (2 * before * after) / (before + after) : 0;
}

/** Evaluates the cubic that rises by `rise` as `t` goes from 0 to 1, and has the given slopes at its ends. */
export function cubicRise(rise: number, startSlope: number, endSlope: number, t: number): number {
  return t * (rise + (1 - t) * ((1 - t) * (startSlope - rise) - t * (endSlope - rise)));
}
