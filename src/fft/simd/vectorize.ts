/** Decides which loop of a pass runs across the lanes, and lays its twiddle factors out in the order of use. */

import { floatArray, type Precision } from "../plan.ts";
import type { FloatArray } from "../roots.ts";
import { lanesOf } from "../wasm/vectors.ts";
import { range } from "./butterfly.ts";
import { fillSlot, isAlwaysOne, type TwiddleFactor } from "./factors.ts";
import type { Pass, TensorAxis, TwiddleSide } from "./passes.ts";

export interface VectorPass extends Pass {
  /** The loops around the one that runs across the lanes. */
  readonly loops: readonly TensorAxis[];
  /** Contiguous in the input. Where it does not fill its last vector, that one overlaps the one before. */
  readonly across: TensorAxis;
  /** The legs, and not the lanes, are contiguous in the output. */
  readonly transposes: boolean;
  /** Every access is at a whole vector, and no value is visited twice. */
  readonly aligned: boolean;
  /** It works on interleaved values, and twiddles them after it has transposed. See interleaved-butterfly.ts. */
  readonly interleaved: boolean;
  readonly twiddles: Twiddles;
}

export interface Twiddles {
  /** For each turn of the loops that they vary with, for each slot: `width` real parts, then as many imaginary ones. */
  readonly table: FloatArray;
  /** The factors that a butterfly needs. One that is always 1 has no slot. */
  readonly slots: readonly Slot[];
  /** 1 where all lanes share a factor. */
  readonly width: number;
}

export interface Slot {
  readonly side: TwiddleSide;
  /** In an interleaved pass, the row of the transposed tile, whose lanes are the legs. */
  readonly leg: number;
}

export const variesWith = (axis: TensorAxis): boolean => axis.diagonals.some((stride) => stride !== 0);

/** Undefined where no loop can fill a vector. */
export function vectorize(pass: Pass, precision: Precision, readsInterleaved = false): VectorPass | undefined {
  const lanes = lanesOf(precision);
  const across = pass.loops.find(({ read, count }) => read === 1 && count >= lanes);
  if (across === undefined) return undefined;
  const transposes = across.write !== 1;
  if (transposes && (pass.legs.write !== 1 || pass.legs.count < lanes)) return undefined;
  const loops = pass.loops.filter((loop) => loop !== across);
  const aligned = across.count % lanes === 0 && (!transposes || pass.legs.count % lanes === 0);
  const twiddlesAfter = variesWith(across) && pass.diagonals.every(({ side }) => side === "after");
  const interleaved = readsInterleaved && transposes && twiddlesAfter && lanes === 4 && pass.legs.count === 4;
  const shape = { ...pass, loops, across, transposes, aligned, interleaved };
  return { ...shape, twiddles: tabulate(shape, precision) };
}

/** Where each vector along an axis starts. */
export function vectorStarts(count: number, lanes: number): number[] {
  return range(Math.ceil(count / lanes)).map((turn) => Math.min(turn * lanes, count - lanes));
}

function tabulate(pass: Omit<VectorPass, "twiddles">, precision: Precision): Twiddles {
  const { legs, loops, across } = pass;
  const lanes = lanesOf(precision);
  const width = variesWith(across) ? lanes : 1;
  // For each diagonal, its index at the first leg and lane of each turn.
  const origins = pass.diagonals.map((_, diagonal) => {
    let indices: Int32Array = Int32Array.of(0);
    for (const loop of loops.filter(variesWith)) indices = nest(indices, loop.count, 1, loop.diagonals[diagonal]);
    return width === 1 ? indices : nest(indices, across.count, lanes, across.diagonals[diagonal]);
  });
  const [alongSlots, alongLanes] = pass.interleaved ? [across, legs] : [legs, across];
  const factorsOf = ({ side, leg }: Slot): TwiddleFactor[] =>
    pass.diagonals
      .map(({ entries, side: own }, diagonal) => ({
        entries,
        side: own,
        origins: origins[diagonal],
        offset: leg * alongSlots.diagonals[diagonal],
        laneStride: alongLanes.diagonals[diagonal],
      }))
      .filter((factor) => factor.side === side && !isAlwaysOne(factor, width));

  const filled = (["before", "after"] as const)
    .flatMap((side) => range(legs.count).map((leg) => ({ side, leg })))
    .map((slot) => ({ slot, factors: factorsOf(slot) }))
    .filter(({ factors }) => factors.length > 0);
  const slots = filled.map(({ slot }) => slot);
  const turnLength = 2 * width * slots.length;
  const table = floatArray(precision, turnLength * (origins[0]?.length ?? 0));
  for (const [index, { factors }] of filled.entries())
    fillSlot(table, { start: 2 * width * index, turnLength, width }, factors);
  return { table, slots, width };
}

/** The indices of an inner loop over `count` elements, `lanes` at a time, within each turn of the outer ones. */
function nest(outer: Int32Array, count: number, lanes: number, stride: number): Int32Array {
  const indices = new Int32Array(outer.length * Math.ceil(count / lanes));
  for (let i = 0, place = 0; i < outer.length; i++) {
    for (let j = 0; j < count; j += lanes) indices[place++] = outer[i] + Math.min(j, count - lanes) * stride;
  }
  return indices;
}
