/**
 * Levels in dB at ascending frequencies. Between its points a curve is linear on a log frequency axis, and beyond its
 * ends it is flat.
 */
export interface Curve {
  readonly frequencies: readonly number[];
  readonly levels: readonly number[];
}

/** Returns the index of the first of the ascending `values` that is at least `value`, or their length if none is. */
export function lowerBound(values: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function levelAt({ frequencies, levels }: Record<keyof Curve, ArrayLike<number>>, hz: number): number {
  const above = lowerBound(frequencies, hz);
  if (above === frequencies.length) return levels[above - 1];
  // 0 Hz cannot be interpolated on a log axis.
  if (above === 0 || frequencies[above - 1] === 0) return levels[above];
  const fraction = Math.log(hz / frequencies[above - 1]) / Math.log(frequencies[above] / frequencies[above - 1]);
  return levels[above - 1] + fraction * (levels[above] - levels[above - 1]);
}

/** Returns logarithmically spaced frequencies that start at `fromHz` and end at `toHz` or just above it. */
export function logFrequencies(fromHz: number, toHz: number, perOctave: number): number[] {
  const length = Math.ceil(Math.log2(toHz / fromHz) * perOctave - 1e-9) + 1;
  return Array.from({ length }, (_, step) => fromHz * 2 ** (step / perOctave));
}

export function addCurves(a: Curve, b: Curve): Curve {
  const frequencies = [...new Set([...a.frequencies, ...b.frequencies])].sort((x, y) => x - y);
  return { frequencies, levels: frequencies.map((hz) => levelAt(a, hz) + levelAt(b, hz)) };
}
