/**
 * Computes the DFT from its definition. This is the "direct" algorithm, and the plain engine's butterfly for every
 * radix except 2.
 */

import { complexArray, type FloatArray, roots, toArrays } from "../roots.ts";
import type { Step } from "../steps.ts";

export function planDirect({ size, type, outer, inner }: Step<"dft">): (re: FloatArray, im: FloatArray) => void {
  // Entry (k, n) is ω_4N to the power (2k + kHalf)(2n + nHalf), which covers all four types.
  const kHalf = type >= 3 ? 1 : 0;
  const nHalf = type % 2 === 0 ? 1 : 0;
  const order = 4 * size;
  const allRoots = roots(order, (power) => power);
  const omega = toArrays(allRoots, order);
  const input = complexArray(size);

  function transform(re: FloatArray, im: FloatArray, start: number): void {
    for (let n = 0; n < size; n++) {
      input.re[n] = re[start + n * inner];
      input.im[n] = im[start + n * inner];
    }
    for (let k = 0; k < size; k++) {
      const step = 2 * (2 * k + kHalf);
      let sumRe = 0;
      let sumIm = 0;
      for (let n = 0, power = (2 * k + kHalf) * nHalf; n < size; n++) {
        sumRe += input.re[n] * omega.re[power] - input.im[n] * omega.im[power];
        sumIm += input.re[n] * omega.im[power] + input.im[n] * omega.re[power];
        power += step;
        if (power >= order) power -= order;
      }
      re[start + k * inner] = sumRe;
      im[start + k * inner] = sumIm;
    }
  }

  return (re, im) => {
    for (let group = 0; group < outer; group++) {
      for (let i = 0; i < inner; i++) transform(re, im, group * size * inner + i);
    }
  };
}
