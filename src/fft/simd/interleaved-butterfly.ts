/**
 * The first pass over real samples. Sums and differences do not care that real and imaginary parts are
 * interleaved, and the transposition that the pass needs anyway takes them apart. That saves a quarter
 * of its shuffles, which compete with the additions for the same units of the processor.
 */

import { negate, type Vector, type VectorBuilder } from "../wasm/vector-builder.ts";
import { transpose } from "./buffers.ts";
import type { ComplexVector } from "./complex.ts";

/** Radix 4, on legs that each hold re, im, re, im. Returns the two DFTs, with their bins across the lanes. */
export function interleavedButterfly(v: VectorBuilder, [a, b, c, d]: readonly Vector[]): ComplexVector[] {
  const [evenSum, evenDifference] = [v.add(a, c), v.sub(a, c)];
  const [oddSum, oddDifference] = [v.add(b, d), v.sub(b, d)];
  const swapped = v.shuffle(oddDifference, oddDifference, [1, 0, 3, 2]);
  const minusI = v.constants([1, -1, 1, -1]);
  const rows = transpose(v, [
    v.add(evenSum, oddSum),
    v.mulAdd(swapped, minusI, evenDifference),
    v.sub(evenSum, oddSum),
    v.mulAdd(negate(swapped), minusI, evenDifference),
  ]);
  return [0, 2].map((row) => ({ re: rows[row], im: rows[row + 1] }));
}
