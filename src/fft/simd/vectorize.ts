/** Decides which loop of a pass runs across the lanes, and lays its twiddle factors out in the order of use. */

import { floatArray, type Precision } from "../plan.ts";
import type { FloatArray } from "../roots.ts";
import { lanesOf } from "../wasm/vectors.ts";
import { range } from "./butterfly.ts";
import type { Axis, Pass, Side } from "./passes.ts";

export interface VectorPass extends Pass {
  /** The loops around the one that runs across the lanes. */
  readonly loops: readonly Axis[];
  /** Contiguous in the input. Where it does not fill its last vector, that one overlaps the one before. */
  readonly across: Axis;
  /** The legs, and not the lanes, are contiguous in the output. */
  readonly transposes: boolean;
  /** Every access is at a whole vector, and no value is visited twice. */
  readonly aligned: boolean;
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

interface Slot {
  readonly side: Side;
  readonly leg: number;
}

export const variesWith = (axis: Axis): boolean => axis.diagonals.some((stride) => stride !== 0);

/** Undefined where no loop can fill a vector. */
export function vectorize(pass: Pass, precision: Precision): VectorPass | undefined {
  const lanes = lanesOf(precision);
  const across = pass.loops.find(({ read, count }) => read === 1 && count >= lanes);
  if (across === undefined) return undefined;
  const transposes = across.write !== 1;
  if (transposes && (pass.legs.write !== 1 || pass.legs.count < lanes)) return undefined;
  const loops = pass.loops.filter((loop) => loop !== across);
  const aligned = across.count % lanes === 0 && (!transposes || pass.legs.count % lanes === 0);
  return { ...pass, loops, across, transposes, aligned, twiddles: tabulate(pass, loops, across, precision) };
}

/** Where each vector along an axis starts. */
export function vectorStarts(count: number, lanes: number): number[] {
  return range(Math.ceil(count / lanes)).map((turn) => Math.min(turn * lanes, count - lanes));
}

function tabulate(pass: Pass, loops: readonly Axis[], across: Axis, precision: Precision): Twiddles {
  const width = variesWith(across) ? lanesOf(precision) : 1;
  // For each diagonal, its index at the first leg and lane of each turn.
  const origins = pass.diagonals.map((_, diagonal) => {
    let indices: Int32Array = Int32Array.of(0);
    for (const loop of loops.filter(variesWith)) indices = nest(indices, range(loop.count), loop.diagonals[diagonal]);
    return width === 1 ? indices : nest(indices, vectorStarts(across.count, width), across.diagonals[diagonal]);
  });
  const factorsOf = ({ side, leg }: Slot): Factor[] =>
    pass.diagonals
      .map(({ entries, side: own }, diagonal) => ({
        ...entries,
        side: own,
        origins: origins[diagonal],
        offset: leg * pass.legs.diagonals[diagonal],
        laneStride: across.diagonals[diagonal],
      }))
      .filter((factor) => factor.side === side && !isAlwaysOne(factor, width));

  const slots = (["before", "after"] as const)
    .flatMap((side) => range(pass.legs.count).map((leg) => ({ side, leg })))
    .filter((slot) => factorsOf(slot).length > 0);
  const turnLength = 2 * width * slots.length;
  const table = floatArray(precision, turnLength * (origins[0]?.length ?? 0));
  for (const [index, slot] of slots.entries()) fillSlot(table, 2 * width * index, turnLength, width, factorsOf(slot));
  return { table, slots, width };
}

/** The entries of one diagonal that one leg meets. */
interface Factor {
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly origins: Int32Array;
  readonly offset: number;
  readonly laneStride: number;
}

function nest(outer: Int32Array, inner: readonly number[], stride: number): Int32Array {
  const indices = new Int32Array(outer.length * inner.length);
  for (let i = 0, place = 0; i < outer.length; i++) {
    for (let j = 0; j < inner.length; j++) indices[place++] = outer[i] + inner[j] * stride;
  }
  return indices;
}

function isAlwaysOne({ re, im, origins, offset, laneStride }: Factor, width: number): boolean {
  for (let turn = 0; turn < origins.length; turn++) {
    for (let lane = 0; lane < width; lane++) {
      const index = origins[turn] + offset + lane * laneStride;
      if (re[index] !== 1 || im[index] !== 0) return false;
    }
  }
  return true;
}

/** Diagonals that meet at one leg are multiplied in float64, and only then narrowed. */
function fillSlot(table: FloatArray, start: number, turnLength: number, width: number, factors: Factor[]): void {
  for (let turn = 0, place = start; place < table.length; turn++, place += turnLength) {
    for (let lane = 0; lane < width; lane++) {
      let productRe = 1;
      let productIm = 0;
      for (let n = 0; n < factors.length; n++) {
        const { re, im, origins, offset, laneStride } = factors[n];
        const index = origins[turn] + offset + lane * laneStride;
        const nextRe = productRe * re[index] - productIm * im[index];
        productIm = productRe * im[index] + productIm * re[index];
        productRe = nextRe;
      }
      table[place + lane] = productRe;
      table[place + width + lane] = productIm;
    }
  }
}
