/** Levels in dB at rising frequencies. Between them it is straight on a log axis, and beyond them it is level. */
export interface Curve {
  readonly frequencies: readonly number[];
  readonly levels: readonly number[];
}

/** The index of the first of these rising values that is at least `value`. */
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
  // 0 Hz has no place on a log axis.
  if (above === 0 || frequencies[above - 1] === 0) return levels[above];
  const fraction = Math.log(hz / frequencies[above - 1]) / Math.log(frequencies[above] / frequencies[above - 1]);
  return levels[above - 1] + fraction * (levels[above] - levels[above - 1]);
}

/** From `fromHz` in even steps, to `toHz` or just beyond. */
export function logFrequencies(fromHz: number, toHz: number, perOctave: number): number[] {
  const length = Math.ceil(Math.log2(toHz / fromHz) * perOctave - 1e-9) + 1;
  return Array.from({ length }, (_, step) => fromHz * 2 ** (step / perOctave));
}

export function addCurves(a: Curve, b: Curve): Curve {
  const frequencies = [...new Set([...a.frequencies, ...b.frequencies])].sort((x, y) => x - y);
  return { frequencies, levels: frequencies.map((hz) => levelAt(a, hz) + levelAt(b, hz)) };
}
