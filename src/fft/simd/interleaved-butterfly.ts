/**
 * The butterfly for the first pass over real samples. Sums and differences work just as well while the real and
 * imaginary parts are interleaved, and the transposition that the pass needs anyway separates them. That saves a
 * quarter of the pass's shuffles, which compete with the additions for the same execution units.
 */

import { negate, type Vector, type VectorBuilder } from "../wasm/vector-builder.ts";
import { transpose } from "./buffers.ts";
import type { Complex } from "./complex.ts";

/** A radix-4 butterfly on legs that each hold re, im, re, im. Returns the two DFTs, each with one bin in each lane. */
export function interleavedButterfly(v: VectorBuilder, [a, b, c, d]: readonly Vector[]): Complex[] {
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
