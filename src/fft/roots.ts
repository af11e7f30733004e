/** Computes roots of unity, singly and as sequences such as the twiddle factors. */

export type FloatArray = Float32Array | Float64Array;

/** Complex numbers, as two arrays of the same length. */
export interface ComplexArray<Values extends FloatArray = FloatArray> {
  readonly re: Values;
  readonly im: Values;
}

export function complexArray(length: number): ComplexArray<Float64Array> {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

/** Returns ω_order^power as [re, im]. The angle is reduced in integer arithmetic, so multiples of 90° are exact. */
export function root(order: number, power: number): [number, number] {
  const quarters = Math.round((4 * power) / order);
  const angle = (Math.PI * (4 * power - quarters * order)) / (2 * order);
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  switch (quarters & 3) {
    case 0:
      return [cos, -sin];
    case 1:
      return [-sin, -cos];
    case 2:
      return [-cos, sin];
    default:
      return [sin, cos];
  }
}

export interface ComplexSequence {
  /** Writes the complex number at `index` to `out` as [re, im], so that a long sequence needs no array. */
  (index: number, out: Float64Array): void;
  /** Present if the sequence holds Cooley–Tukey's twiddle factors, ω^(row·column). */
  readonly twiddle?: TwiddleMatrix;
}

/**
 * Each root is the product of a coarse root and a fine root. That costs one more rounding in float64, and the whole
 * table needs only 2√order sines.
 */
interface RootTable {
  readonly fineBits: number;
  readonly fine: ComplexArray<Float64Array>;
  readonly coarse: ComplexArray<Float64Array>;
}

export interface TwiddleMatrix extends RootTable {
  readonly columns: number;
}

/** Returns the sequence ω_order^powerAt(n), where 0 ≤ powerAt(n) < order. */
export const roots = (order: number, powerAt: (n: number) => number): ComplexSequence =>
  fromTable(rootTable(order), powerAt);

/** Returns the twiddle factors ω_size^(row·column), row by row. */
export function twiddles(size: number, columns: number): ComplexSequence {
  const twiddle = { ...rootTable(size), columns };
  const sequence = fromTable(twiddle, (n) => ((n / columns) | 0) * (n % columns));
  return Object.assign(sequence, { twiddle });
}

function rootTable(order: number): RootTable {
  const fineBits = Math.ceil(Math.log2(order) / 2);
  const fine = everyNthRoot(order, 1, 1 << fineBits);
  return { fineBits, fine, coarse: everyNthRoot(order, 1 << fineBits, (order >> fineBits) + 1) };
}

function fromTable({ fineBits, fine, coarse }: RootTable, powerAt: (n: number) => number): ComplexSequence {
  const fineMask = (1 << fineBits) - 1;
  return (n, out) => {
    const power = powerAt(n);
    const high = power >> fineBits;
    const low = power & fineMask;
    out[0] = coarse.re[high] * fine.re[low] - coarse.im[high] * fine.im[low];
    out[1] = coarse.re[high] * fine.im[low] + coarse.im[high] * fine.re[low];
  };
}

export function toArrays(sequence: ComplexSequence, length: number): ComplexArray<Float64Array> {
  const { re, im } = complexArray(length);
  const value = new Float64Array(2);
  for (let n = 0; n < length; n++) {
    sequence(n, value);
    re[n] = value[0];
    im[n] = value[1];
  }
  return { re, im };
}

function everyNthRoot(order: number, step: number, count: number): ComplexArray<Float64Array> {
  const table = complexArray(count);
  for (let n = 0; n < count; n++) [table.re[n], table.im[n]] = root(order, n * step);
  return table;
}
