/** Where complex values lie in memory, and how a vector of them is read and written. */

import type { Cursor } from "../wasm/code.ts";
import type { Program } from "../wasm/program.ts";
import { VECTOR_BYTES, type Vector, type Vectors } from "../wasm/vectors.ts";
import type { Complex } from "./complex.ts";

/**
 * - `split`: all real parts, then all imaginary parts.
 * - `blocked`: a vector of real parts, then a vector of imaginary parts. It halves the number of
 *   streams through the cache, but can be entered only at whole vectors.
 * - `interleaved`: re, im, re, im, which is how real samples lie when they are taken in pairs.
 */
export type ComplexLayout = "split" | "blocked" | "interleaved";

/** Room for complex values in any layout. */
export interface Region {
  readonly address: number;
  /** Where the imaginary parts start in the split layout. */
  readonly imAddress: number;
}

export interface Buffer {
  readonly region: Region;
  readonly layout: ComplexLayout;
  /** Exchanges real and imaginary parts. Doing so on both sides of a transform conjugates it. */
  readonly exchanged?: boolean;
  /** Of an interleaved buffer: the address of a weight for each number, by which it is multiplied as it is read. */
  readonly window?: number;
}

/** Keeps arrays of a power-of-two length from sharing cache sets. */
const STAGGER_BYTES = 576;

export function allocateRegion(program: Program, length: number): Region {
  const partBytes = (length * program.precision) / 8 + STAGGER_BYTES;
  return { address: program.allocate(partBytes), imAddress: program.allocate(partBytes) };
}

/** Bytes from one value to the next. */
export function pitch(v: Vectors, { layout }: Buffer): number {
  return layout === "split" ? v.laneBytes : 2 * v.laneBytes;
}

/** The values from `index` on, counted from the cursor. */
export function load(v: Vectors, buffer: Buffer, cursor: Cursor, index: number): Complex {
  let [re, im] = addresses(v, buffer, index).map((address) => loadVector(v, buffer, cursor, address));
  if (buffer.layout === "interleaved") [re, im] = unzip(v, re, im);
  return buffer.exchanged ? { re: im, im: re } : { re, im };
}

export function loadVector(v: Vectors, { region, window }: Buffer, cursor: Cursor, address: number): Vector {
  const values = v.load(cursor, address);
  return window === undefined ? values : v.mul(values, v.load(cursor, window + address - region.address));
}

export function store(v: Vectors, buffer: Buffer, cursor: Cursor, index: number, { re, im }: Complex): void {
  const [a, b] = buffer.exchanged ? [im, re] : [re, im];
  const vectors = buffer.layout === "interleaved" ? zip(v, a, b) : [a, b];
  for (const [part, address] of addresses(v, buffer, index).entries()) v.store(cursor, address, vectors[part]);
}

function addresses(v: Vectors, buffer: Buffer, index: number): [number, number] {
  const { address, imAddress } = buffer.region;
  const offset = index * pitch(v, buffer);
  return [address + offset, (buffer.layout === "split" ? imAddress : address + VECTOR_BYTES) + offset];
}

/** The even lanes of two vectors, and the odd ones. */
function unzip(v: Vectors, a: Vector, b: Vector): [Vector, Vector] {
  const even = v.lanes === 4 ? [0, 2, 4, 6] : [0, 2];
  const odd = v.lanes === 4 ? [1, 3, 5, 7] : [1, 3];
  return [v.shuffle(a, b, even), v.shuffle(a, b, odd)];
}

function zip(v: Vectors, a: Vector, b: Vector): [Vector, Vector] {
  const low = v.lanes === 4 ? [0, 4, 1, 5] : [0, 2];
  const high = v.lanes === 4 ? [2, 6, 3, 7] : [1, 3];
  return [v.shuffle(a, b, low), v.shuffle(a, b, high)];
}

/** Transposes as many vectors as there are lanes. */
export function transpose(v: Vectors, rows: readonly Vector[]): Vector[] {
  if (v.lanes === 2) return zip(v, rows[0], rows[1]);
  const top = zip(v, rows[0], rows[1]);
  const bottom = zip(v, rows[2], rows[3]);
  return [0, 1].flatMap((half) => [
    v.shuffle(top[half], bottom[half], [0, 1, 4, 5]),
    v.shuffle(top[half], bottom[half], [2, 3, 6, 7]),
  ]);
}

export const backwards = (v: Vectors, lanes: Vector): Vector =>
  v.shuffle(lanes, lanes, v.lanes === 4 ? [3, 2, 1, 0] : [1, 0]);

export const reverse = (v: Vectors, { re, im }: Complex): Complex => ({ re: backwards(v, re), im: backwards(v, im) });
