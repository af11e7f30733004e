/**
 * Generates the pass that converts between a half-size complex spectrum and a real one. ../separation.ts derives it.
 */

import { floatArray, type Precision } from "../plan.ts";
import type { FloatArray } from "../roots.ts";
import { separationWeights } from "../separation.ts";
import type { Program } from "../wasm/program.ts";
import { lanesOf, VECTOR_BYTES } from "../wasm/vector-builder.ts";
import { load, type Region, reverse, reverseLanes, store } from "./buffers.ts";
import { add, conjugate, mul, squaredMagnitude, sub } from "./complex.ts";

/** The pass can work in place if whole vectors end exactly at the middle bin, because then no bin is visited twice. */
export const separatesInPlace = (half: number, precision: Precision): boolean => half % (2 * lanesOf(precision)) === 0;

/** Returns the weights A[k] in the blocked layout. */
export function separationTable(half: number, precision: Precision): FloatArray {
  const lanes = lanesOf(precision);
  const bins = separatesInPlace(half, precision) ? half / 2 : Math.ceil((Math.floor(half / 2) + 1) / lanes) * lanes;
  const weights = separationWeights(2 * half);
  const weight = new Float64Array(2);
  const table = floatArray(precision, 2 * bins);
  for (let k = 0; k < bins; k++) {
    const index = 2 * k - (k % lanes);
    weights(k, weight);
    table[index] = weight[0];
    table[index + lanes] = weight[1];
  }
  return table;
}

interface SeparationJob {
  readonly half: number;
  readonly table: FloatArray;
  /** Both regions use the split layout, since the mirrored bins do not start at whole vectors. */
  readonly from: Region;
  readonly to: Region;
  /** "power" is like "forward", but it stores each bin's squared magnitude in place of its real part. */
  readonly kind: "forward" | "inverse" | "power";
}

export function defineSeparation(program: Program, { half, table, from, to, kind }: SeparationJob): number {
  const inverse = kind === "inverse";
  const tableAddress = program.table(table);
  return program.define((v) => {
    const { code, lanes, laneBytes } = v;
    const source = { region: from, layout: "split" } as const;
    const target = { region: to, layout: "split" } as const;
    const clearEnds = ({ imAddress }: Region) => {
      for (const bin of [0, half]) code.setWords(imAddress + bin * laneBytes, laneBytes);
    };

    if (inverse) clearEnds(from);
    else for (const start of [from.address, from.imAddress]) code.setWords(start + half * laneBytes, laneBytes, start);

    if (separatesInPlace(half, program.precision)) {
      // The middle bin is its own mirror image, and becomes its conjugate. The loop below computes the vector's other
      // lanes.
      const origin = code.cursor();
      const middle = load(v, source, origin, half / 2);
      const first = (own: typeof middle.im, others: typeof middle.im) =>
        v.shuffle(own, others, lanes === 4 ? [0, 5, 6, 7] : [0, 3]);
      const re = kind === "power" ? first(squaredMagnitude(v, middle), middle.re) : middle.re;
      store(v, target, origin, half / 2, { re, im: first(conjugate(middle).im, middle.im) });
    }

    const rising = code.cursor();
    const falling = code.cursor((half - lanes + 1) * laneBytes);
    const weights = code.cursor();
    const advances = [
      { cursor: rising, bytes: VECTOR_BYTES },
      { cursor: falling, bytes: -VECTOR_BYTES },
      { cursor: weights, bytes: 2 * VECTOR_BYTES },
    ];
    code.repeat(table.length / (2 * lanes), advances, () => {
      const own = load(v, source, rising, 0);
      const mirror = conjugate(reverse(v, load(v, source, falling, 0)));
      const weight = { re: v.load(weights, tableAddress), im: v.load(weights, tableAddress + VECTOR_BYTES) };
      const rotated = mul(v, sub(v, own, mirror), inverse ? conjugate(weight) : weight);
      const [low, high] = [add(v, mirror, rotated), sub(v, conjugate(own), conjugate(rotated))];
      if (kind === "power") {
        v.store(rising, to.address, squaredMagnitude(v, low));
        v.store(falling, to.address, reverseLanes(v, squaredMagnitude(v, high)));
      } else {
        store(v, target, rising, 0, low);
        store(v, target, falling, 0, reverse(v, high));
      }
    });

    if (kind === "forward") clearEnds(to);
  });
}
