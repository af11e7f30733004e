/** Complex arithmetic on vectors: one vector of real parts and one of imaginary parts. */

import { negate, type Vector, type VectorBuilder } from "../wasm/vector-builder.ts";

export interface Complex {
  readonly re: Vector;
  readonly im: Vector;
}

export const add = (v: VectorBuilder, a: Complex, b: Complex): Complex => ({
  re: v.add(a.re, b.re),
  im: v.add(a.im, b.im),
});
export const sub = (v: VectorBuilder, a: Complex, b: Complex): Complex => ({
  re: v.sub(a.re, b.re),
  im: v.sub(a.im, b.im),
});
export const conjugate = ({ re, im }: Complex): Complex => ({ re, im: negate(im) });
export const timesMinusI = ({ re, im }: Complex): Complex => ({ re: im, im: negate(re) });

export function scale(v: VectorBuilder, a: Complex, factor: Vector): Complex {
  return { re: v.mul(a.re, factor), im: v.mul(a.im, factor) };
}

/** Returns a·factor + b. */
export function scaleAdd(v: VectorBuilder, a: Complex, factor: Vector, b: Complex): Complex {
  return { re: v.mulAdd(a.re, factor, b.re), im: v.mulAdd(a.im, factor, b.im) };
}

export function mul(v: VectorBuilder, a: Complex, b: Complex): Complex {
  return {
    re: sumOfProducts(v, a.re, b.re, negate(a.im), b.im),
    im: sumOfProducts(v, a.re, b.im, a.im, b.re),
  };
}

export const squaredMagnitude = (v: VectorBuilder, { re, im }: Complex): Vector => v.mulAdd(re, re, v.mul(im, im));

/** Returns a·b + c·d. A multiply-add keeps the sign of its addend, so the positive product is made the addend. */
function sumOfProducts(v: VectorBuilder, a: Vector, b: Vector, c: Vector, d: Vector): Vector {
  return a.negative === b.negative ? v.mulAdd(c, d, v.mul(a, b)) : v.mulAdd(a, b, v.mul(c, d));
}
