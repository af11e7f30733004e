/** Chooses which loop of a pass runs across the SIMD lanes, and lays out the twiddle factors in their order of use. */

import { floatArray, type Precision } from "../plan.ts";
import type { FloatArray } from "../roots.ts";
import { range } from "../wasm/function-builder.ts";
import { lanesOf } from "../wasm/vector-builder.ts";
import type { Pass, TensorAxis, TwiddleSide } from "./passes.ts";
import { fillSlot, isAlwaysOne, type TwiddleFactor } from "./twiddle-table.ts";

export interface VectorPass extends Pass {
  /** The loops around the vector axis. */
  readonly loops: readonly TensorAxis[];
  /**
   * The axis that runs across the lanes. It is contiguous in the input. If it does not fill its last vector, that
   * vector overlaps the previous one.
   */
  readonly vectorAxis: TensorAxis;
  /** True if the legs, rather than the lanes, are contiguous in the output. */
  readonly transposes: boolean;
  /** True if every access starts at a whole vector, and no value is visited twice. */
  readonly aligned: boolean;
  /** True if the pass reads interleaved values, and twiddles them after transposing. See interleaved-butterfly.ts. */
  readonly interleaved: boolean;
  readonly twiddles: Twiddles;
}

export interface Twiddles {
  /**
   * Holds `width` real parts and then `width` imaginary parts for each slot, in each iteration of the loops that change
   * the factors.
   */
  readonly table: FloatArray;
  /** The twiddle factors that a butterfly needs. A factor that is always 1 has no slot. */
  readonly slots: readonly TwiddleSlot[];
  /** The number of lanes, or 1 if all lanes share the same factor. */
  readonly width: number;
}

interface TwiddleSlot {
  readonly side: TwiddleSide;
  /** In an interleaved pass this is instead a row of the transposed tile, whose lanes are the legs. */
  readonly leg: number;
}

export const variesWith = (axis: TensorAxis): boolean => axis.diagonals.some((stride) => stride !== 0);

/** Returns undefined if no loop can fill a vector. */
export function vectorize(pass: Pass, precision: Precision, readsInterleaved = false): VectorPass | undefined {
  const lanes = lanesOf(precision);
  const vectorAxis = pass.loops.find(({ read, count }) => read === 1 && count >= lanes);
  if (vectorAxis === undefined) return undefined;
  const transposes = vectorAxis.write !== 1;
  if (transposes && (pass.legs.write !== 1 || pass.legs.count < lanes)) return undefined;
  const loops = pass.loops.filter((loop) => loop !== vectorAxis);
  const aligned = vectorAxis.count % lanes === 0 && (!transposes || pass.legs.count % lanes === 0);
  const twiddlesAfter = variesWith(vectorAxis) && pass.diagonals.every(({ side }) => side === "after");
  const interleaved = readsInterleaved && transposes && twiddlesAfter && lanes === 4 && pass.legs.count === 4;
  const shape = { ...pass, loops, vectorAxis, transposes, aligned, interleaved };
  return { ...shape, twiddles: tabulate(shape, precision) };
}

/** Returns the start index of each vector along an axis. */
export function vectorStarts(count: number, lanes: number): number[] {
  return range(Math.ceil(count / lanes)).map((iteration) => Math.min(iteration * lanes, count - lanes));
}

function tabulate(pass: Omit<VectorPass, "twiddles">, precision: Precision): Twiddles {
  const { legs, loops, vectorAxis } = pass;
  const lanes = lanesOf(precision);
  const width = variesWith(vectorAxis) ? lanes : 1;
  // For each diagonal, these are the indices of its entries at the first leg and lane of each iteration.
  const origins = pass.diagonals.map((_, diagonal) => {
    let indices: Int32Array = Int32Array.of(0);
    for (const loop of loops.filter(variesWith))
      indices = nestedIndices(indices, loop.count, 1, loop.diagonals[diagonal]);
    return width === 1 ? indices : nestedIndices(indices, vectorAxis.count, lanes, vectorAxis.diagonals[diagonal]);
  });
  const [slotAxis, laneAxis] = pass.interleaved ? [vectorAxis, legs] : [legs, vectorAxis];
  const factorsOf = ({ side, leg }: TwiddleSlot): TwiddleFactor[] =>
    pass.diagonals
      .map(({ entries, side: own }, diagonal) => ({
        entries,
        side: own,
        origins: origins[diagonal],
        offset: leg * slotAxis.diagonals[diagonal],
        laneStride: laneAxis.diagonals[diagonal],
      }))
      .filter((factor) => factor.side === side && !isAlwaysOne(factor, width));

  const filled = (["before", "after"] as const)
    .flatMap((side) => range(legs.count).map((leg) => ({ side, leg })))
    .map((slot) => ({ slot, factors: factorsOf(slot) }))
    .filter(({ factors }) => factors.length > 0);
  const slots = filled.map(({ slot }) => slot);
  const iterationLength = 2 * width * slots.length;
  const table = floatArray(precision, iterationLength * (origins[0]?.length ?? 0));
  for (const [index, { factors }] of filled.entries())
    fillSlot(table, { start: 2 * width * index, iterationLength, width }, factors);
  return { table, slots, width };
}

/**
 * Returns the indices that an inner loop visits, starting from each index in `outer`. The loop covers `count` elements,
 * `lanes` at a time.
 */
function nestedIndices(outer: Int32Array, count: number, lanes: number, stride: number): Int32Array {
  const indices = new Int32Array(outer.length * Math.ceil(count / lanes));
  for (let i = 0, index = 0; i < outer.length; i++) {
    for (let j = 0; j < count; j += lanes) indices[index++] = outer[i] + Math.min(j, count - lanes) * stride;
  }
  return indices;
}
