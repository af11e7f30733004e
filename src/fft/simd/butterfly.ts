/** Generates a butterfly of any radix: a DFT of a few values that are held in registers. */

import { primeFactors } from "../radices.ts";
import { root } from "../roots.ts";
import { range } from "../wasm/function-builder.ts";
import { negate, type VectorBuilder } from "../wasm/vector-builder.ts";
import { add, type Complex, mul, scale, scaleAdd, sub, timesMinusI } from "./complex.ts";

/** A value whose instructions are emitted when it is first used, which keeps few registers live. */
type Lazy = () => Complex;

export function lazy(compute: Lazy): Lazy {
  let value: Complex | undefined;
  return () => {
    value ??= compute();
    return value;
  };
}

export function butterfly(v: VectorBuilder, inputs: readonly Lazy[]): Lazy[] {
  const radix = inputs.length;
  if (radix === 1) return [...inputs];
  const [k, ...others] = primeFactors(radix);
  if (radix === 2) return [lazy(() => add(v, inputs[0](), inputs[1]())), lazy(() => sub(v, inputs[0](), inputs[1]()))];
  if (others.length === 0) return oddPrime(v, inputs);

  // Cooley-Tukey: k transforms of size m, twiddles, and m transforms of size k.
  const m = radix / k;
  const decimated = (i: number) => range(m).map((j) => inputs[i + k * j]);
  const rows = range(k).map((i) => butterfly(v, decimated(i)));
  const twiddledColumn = (j: number) => rows.map((row, i) => lazy(() => rotate(v, row[j](), radix, i * j)));
  const columns = range(m).map((j) => butterfly(v, twiddledColumn(j)));
  return range(radix).map((bin) => columns[bin % m][Math.floor(bin / m)]);
}

/**
 * Generates a butterfly of odd prime radix. Inputs n and −n have the same cosines and opposite sines, and so do outputs
 * k and −k, so each pair shares its products.
 */
function oddPrime(v: VectorBuilder, inputs: readonly Lazy[]): Lazy[] {
  const radix = inputs.length;
  const pairs = range((radix - 1) / 2).map((index) => index + 1);
  const sums = pairs.map((n) => lazy(() => add(v, inputs[n](), inputs[radix - n]())));
  const differences = pairs.map((n) => lazy(() => sub(v, inputs[n](), inputs[radix - n]())));
  const outputs = [lazy(() => sums.reduce((total, sum) => add(v, total, sum()), inputs[0]()))];
  for (const k of pairs) {
    const cos = (n: number) => v.constant(root(radix, (k * n) % radix)[0]);
    const sin = (n: number) => v.constant(-root(radix, (k * n) % radix)[1]);
    const even = lazy(() => pairs.reduce((total, n) => scaleAdd(v, sums[n - 1](), cos(n), total), inputs[0]()));
    const odd = lazy(() =>
      pairs
        .slice(1)
        .reduce((total, n) => scaleAdd(v, differences[n - 1](), sin(n), total), scale(v, differences[0](), sin(1))),
    );
    outputs[k] = lazy(() => add(v, even(), timesMinusI(odd())));
    outputs[radix - k] = lazy(() => sub(v, even(), timesMinusI(odd())));
  }
  return outputs;
}

/** Multiplies by ω_order^power. Rotations by 90° cost nothing, and rotations by 45° need no full complex product. */
function rotate(v: VectorBuilder, value: Complex, order: number, power: number): Complex {
  if (power === 0) return value;
  if (4 * power >= order && order % 4 === 0) return timesMinusI(rotate(v, value, order, power - order / 4));
  if (2 * power === order) return { re: negate(value.re), im: negate(value.im) };
  if (8 * power === order) return scale(v, add(v, value, timesMinusI(value)), v.constant(Math.SQRT1_2));
  const [re, im] = root(order, power);
  return mul(v, value, { re: v.constant(re), im: v.constant(im) });
}
