/** Runs any product of stride permutations in place, as one list of swaps. Bit reversal is such a product. */

import type { FloatArray } from "../roots.ts";
import type { Step } from "../steps.ts";

/** Returns pairs of indices. Swapping the pairs in order applies all of the permutations. */
export function planSwaps(strides: readonly Step<"stride">[]): Uint32Array {
  const source = composeStrides(strides);
  const swaps = new Uint32Array(2 * source.length);
  let count = 0;
  // Walk each cycle once. Every swap puts one value at its final index, and carries the cycle's first value onwards.
  for (let start = 0; start < source.length; start++) {
    let index = start;
    while (source[index] !== start && source[index] !== index) {
      const next = source[index];
      swaps[count++] = index;
      swaps[count++] = next;
      source[index] = index;
      index = next;
    }
    source[index] = index;
  }
  return swaps.slice(0, count);
}

export function applySwaps(values: FloatArray, swaps: Uint32Array): void {
  for (let n = 0; n < swaps.length; n += 2) {
    const held = values[swaps[n]];
    values[swaps[n]] = values[swaps[n + 1]];
    values[swaps[n + 1]] = held;
  }
}

/** Returns, for each output index, the input index from which its value comes. */
function composeStrides(strides: readonly Step<"stride">[]): Uint32Array {
  const length = strides[0].outer * strides[0].size * strides[0].inner;
  let source = new Uint32Array(length);
  let next = new Uint32Array(length);
  for (let index = 0; index < length; index++) source[index] = index;
  for (const step of strides) {
    gather(source, next, step);
    [source, next] = [next, source];
  }
  return source;
}

function gather(from: Uint32Array, to: Uint32Array, { size, stride, inner }: Step<"stride">): void {
  let index = 0;
  for (let start = 0; start < from.length; start += size * inner) {
    for (let phase = 0; phase < stride; phase++) {
      for (let n = phase; n < size; n += stride) {
        for (let i = 0; i < inner; i++) to[index++] = from[start + n * inner + i];
      }
    }
  }
}
