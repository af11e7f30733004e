export type FloatArray = Float32Array | Float64Array;

/** Complex numbers, as two arrays of one length. */
export interface ComplexArray<Values extends FloatArray = FloatArray> {
  readonly re: Values;
  readonly im: Values;
}

export function complexArray(length: number): ComplexArray<Float64Array> {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

/** ω_order^power as [re, im]. The angle is reduced in whole numbers, so quarter turns are exact. */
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

/**
 * ω_order^powerAt(n) for each n below `length`, where 0 ≤ powerAt(n) < order. Each is the product of
 * a coarse and a fine root, which costs one rounding in float64 and takes 2√order sines in all.
 */
export function roots(order: number, length: number, powerAt: (n: number) => number): ComplexArray<Float64Array> {
  const fineBits = Math.ceil(Math.log2(order) / 2);
  const fineMask = (1 << fineBits) - 1;
  const fine = everyNthRoot(order, 1, fineMask + 1);
  const coarse = everyNthRoot(order, fineMask + 1, (order >> fineBits) + 1);
  const { re, im } = complexArray(length);
  for (let n = 0; n < length; n++) {
    const power = powerAt(n);
    const high = power >> fineBits;
    const low = power & fineMask;
    re[n] = coarse.re[high] * fine.re[low] - coarse.im[high] * fine.im[low];
    im[n] = coarse.re[high] * fine.im[low] + coarse.im[high] * fine.re[low];
  }
  return { re, im };
}

function everyNthRoot(order: number, step: number, count: number): ComplexArray<Float64Array> {
  const table = complexArray(count);
  for (let n = 0; n < count; n++) [table.re[n], table.im[n]] = root(order, n * step);
  return table;
}
