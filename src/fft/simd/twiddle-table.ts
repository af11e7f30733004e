/**
 * Fills a pass's table of twiddle factors. Cooley–Tukey's twiddles have specialised loops that call no function,
 * because in the first plan of a process such calls cost 10 ms before V8 has compiled them.
 */

import type { ComplexSequence, FloatArray, TwiddleMatrix } from "../roots.ts";

/** The entries of one diagonal by which one leg of the butterfly is multiplied. */
export interface TwiddleFactor {
  readonly entries: ComplexSequence;
  /** The entry for an iteration and a lane has the index origins[iteration] + offset + lane·laneStride. */
  readonly origins: Int32Array;
  readonly offset: number;
  readonly laneStride: number;
}

/**
 * The position of one slot in the table. For each iteration, the slot has `width` real parts and then `width` imaginary
 * parts.
 */
interface SlotPosition {
  readonly start: number;
  readonly iterationLength: number;
  readonly width: number;
}

export function isAlwaysOne(factor: TwiddleFactor, width: number): boolean {
  const { entries, origins, offset, laneStride } = factor;
  if (entries.twiddle) return isInFirstRowOrColumn(factor, width, entries.twiddle.columns);
  const entry = new Float64Array(2);
  for (let iteration = 0; iteration < origins.length; iteration++) {
    for (let lane = 0; lane < width; lane++) {
      entries(origins[iteration] + offset + lane * laneStride, entry);
      if (entry[0] !== 1 || entry[1] !== 0) return false;
    }
  }
  return true;
}

/**
 * Fills one slot. If several diagonals act on its leg, their entries are multiplied in float64 and rounded only
 * afterwards.
 */
export function fillSlot(table: FloatArray, slot: SlotPosition, factors: readonly TwiddleFactor[]): void {
  const { twiddle } = factors[0].entries;
  if (twiddle && factors.length === 1) fillWithTwiddles(table, slot, factors[0], twiddle);
  else fillWithProducts(table, slot, factors);
}

function fillWithProducts(
  table: FloatArray,
  { start, iterationLength, width }: SlotPosition,
  factors: readonly TwiddleFactor[],
): void {
  const entry = new Float64Array(2);
  for (let iteration = 0, index = start; index < table.length; iteration++, index += iterationLength) {
    for (let lane = 0; lane < width; lane++) {
      let productRe = 1;
      let productIm = 0;
      for (let n = 0; n < factors.length; n++) {
        const { entries, origins, offset, laneStride } = factors[n];
        entries(origins[iteration] + offset + lane * laneStride, entry);
        const nextRe = productRe * entry[0] - productIm * entry[1];
        productIm = productRe * entry[1] + productIm * entry[0];
        productRe = nextRe;
      }
      table[index + lane] = productRe;
      table[index + width + lane] = productIm;
    }
  }
}

/** Returns whether every entry is in the first row or the first column of the twiddle matrix, which hold only ones. */
function isInFirstRowOrColumn({ origins, offset, laneStride }: TwiddleFactor, width: number, columns: number): boolean {
  for (let iteration = 0; iteration < origins.length; iteration++) {
    for (let lane = 0, n = origins[iteration] + offset; lane < width; lane++, n += laneStride)
      if (n > columns && n % columns !== 0) return false;
  }
  return true;
}

function fillWithTwiddles(
  table: FloatArray,
  { start, iterationLength, width }: SlotPosition,
  { origins, offset, laneStride }: TwiddleFactor,
  { columns, fineBits, fine: { re: fineRe, im: fineIm }, coarse: { re: coarseRe, im: coarseIm } }: TwiddleMatrix,
): void {
  const fineMask = (1 << fineBits) - 1;
  for (let iteration = 0, index = start; index < table.length; iteration++, index += iterationLength) {
    for (let lane = 0, n = origins[iteration] + offset; lane < width; lane++, n += laneStride) {
      const power = ((n / columns) | 0) * (n % columns);
      const high = power >> fineBits;
      const low = power & fineMask;
      table[index + lane] = coarseRe[high] * fineRe[low] - coarseIm[high] * fineIm[low];
      table[index + width + lane] = coarseRe[high] * fineIm[low] + coarseIm[high] * fineRe[low];
    }
  }
}
