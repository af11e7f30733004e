/** Sums, means and quantiles of arrays. */

/** Sums the values from `start` up to `end`. Indices outside the array are skipped. */
export function sumOf(values: ArrayLike<number>, start = 0, end = values.length): number {
  let sum = 0;
  const stop = Math.min(values.length, end);
  for (let n = Math.max(0, Math.ceil(start)); n < stop; n++) sum += values[n];
  return sum;
}

export function meanOf(values: ArrayLike<number>, start = 0, end = values.length): number {
  const [first, stop] = [Math.max(0, Math.ceil(start)), Math.min(values.length, Math.ceil(end))];
  return sumOf(values, first, stop) / (stop - first);
}

/** Returns the value below which this fraction of the values lie. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  return new Float64Array(values).sort()[Math.floor(fraction * values.length)];
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>, length = a.length): number {
  let sum = 0;
  for (let n = 0; n < length; n++) sum += a[n] * b[n];
  return sum;
}

export function squaresOf(values: ArrayLike<number>): Float64Array {
  const squares = new Float64Array(values.length);
  for (let n = 0; n < squares.length; n++) squares[n] = values[n] * values[n];
  return squares;
}
