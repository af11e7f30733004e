/** Describes how complex values are laid out in memory, and generates the loads and stores for each layout. */

import type { LoopCursor } from "../wasm/function-builder.ts";
import type { Program } from "../wasm/program.ts";
import { VECTOR_BYTES, type Vector, type VectorBuilder } from "../wasm/vector-builder.ts";
import type { Complex } from "./complex.ts";

/**
 * - `split`: all real parts, then all imaginary parts.
 * - `blocked`: a vector of real parts, then a vector of imaginary parts, and so on. This halves the number of streams
 *   through the cache, but every access must start at a whole vector.
 * - `interleaved`: re, im, re, im, which is the layout of real samples that are read in pairs.
 */
type ComplexLayout = "split" | "blocked" | "interleaved";

/** Memory for complex values in any layout. */
export interface Region {
  readonly address: number;
  /** The address of the imaginary parts in the split layout. */
  readonly imAddress: number;
}

export interface ComplexBuffer {
  readonly region: Region;
  readonly layout: ComplexLayout;
  /** Swaps the real and imaginary parts. Doing so before and after a transform conjugates its matrix. */
  readonly swapReIm?: boolean;
  /**
   * The address of a window by which the numbers are multiplied as they are loaded. Only an interleaved buffer has one.
   */
  readonly window?: number;
}

/** This padding keeps arrays whose length is a power of two from competing for the same cache sets. */
const STAGGER_BYTES = 576;

export function allocateRegion(program: Program, length: number): Region {
  const partBytes = (length * program.precision) / 8 + STAGGER_BYTES;
  return { address: program.allocate(partBytes), imAddress: program.allocate(partBytes) };
}

/** Returns the distance in bytes from one complex value to the next. */
export function strideBytes(v: VectorBuilder, { layout }: ComplexBuffer): number {
  return layout === "split" ? v.laneBytes : 2 * v.laneBytes;
}

/** Loads one vector of complex values, starting `index` values after the cursor. */
export function load(v: VectorBuilder, buffer: ComplexBuffer, cursor: LoopCursor, index: number): Complex {
  let [re, im] = addresses(v, buffer, index).map((address) => loadVector(v, buffer, cursor, address));
  if (buffer.layout === "interleaved") [re, im] = deinterleave(v, re, im);
  return buffer.swapReIm ? { re: im, im: re } : { re, im };
}

export function loadVector(v: VectorBuilder, buffer: ComplexBuffer, cursor: LoopCursor, address: number): Vector {
  const { region, window } = buffer;
  const values = v.load(cursor, address);
  return window === undefined ? values : v.mul(values, v.load(cursor, window + address - region.address));
}

export function store(
  v: VectorBuilder,
  buffer: ComplexBuffer,
  cursor: LoopCursor,
  index: number,
  value: Complex,
): void {
  const [a, b] = buffer.swapReIm ? [value.im, value.re] : [value.re, value.im];
  const vectors = buffer.layout === "interleaved" ? interleave(v, a, b) : [a, b];
  for (const [part, address] of addresses(v, buffer, index).entries()) v.store(cursor, address, vectors[part]);
}

function addresses(v: VectorBuilder, buffer: ComplexBuffer, index: number): [number, number] {
  const { address, imAddress } = buffer.region;
  const offset = index * strideBytes(v, buffer);
  return [address + offset, (buffer.layout === "split" ? imAddress : address + VECTOR_BYTES) + offset];
}

/** Returns the even lanes of two vectors, and then their odd lanes. */
function deinterleave(v: VectorBuilder, a: Vector, b: Vector): [Vector, Vector] {
  const even = v.lanes === 4 ? [0, 2, 4, 6] : [0, 2];
  const odd = v.lanes === 4 ? [1, 3, 5, 7] : [1, 3];
  return [v.shuffle(a, b, even), v.shuffle(a, b, odd)];
}

function interleave(v: VectorBuilder, a: Vector, b: Vector): [Vector, Vector] {
  const low = v.lanes === 4 ? [0, 4, 1, 5] : [0, 2];
  const high = v.lanes === 4 ? [2, 6, 3, 7] : [1, 3];
  return [v.shuffle(a, b, low), v.shuffle(a, b, high)];
}

/** Transposes a square tile, which has as many vectors as a vector has lanes. */
export function transpose(v: VectorBuilder, rows: readonly Vector[]): Vector[] {
  if (v.lanes === 2) return interleave(v, rows[0], rows[1]);
  const top = interleave(v, rows[0], rows[1]);
  const bottom = interleave(v, rows[2], rows[3]);
  return [0, 1].flatMap((half) => [
    v.shuffle(top[half], bottom[half], [0, 1, 4, 5]),
    v.shuffle(top[half], bottom[half], [2, 3, 6, 7]),
  ]);
}

export const reverseLanes = (v: VectorBuilder, lanes: Vector): Vector =>
  v.shuffle(lanes, lanes, v.lanes === 4 ? [3, 2, 1, 0] : [1, 0]);

export const reverse = (v: VectorBuilder, { re, im }: Complex): Complex => ({
  re: reverseLanes(v, re),
  im: reverseLanes(v, im),
});
