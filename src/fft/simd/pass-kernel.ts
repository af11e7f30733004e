/** Generates one pass as a WebAssembly function: a butterfly inside loops whose strides are all constants. */

import { type Advance, type LoopCursor, range } from "../wasm/function-builder.ts";
import type { Program } from "../wasm/program.ts";
import type { VectorBuilder } from "../wasm/vector-builder.ts";
import { type ComplexBuffer, load, loadVector, store, strideBytes, transpose } from "./buffers.ts";
import { butterfly, lazy } from "./butterfly.ts";
import { type Complex, mul, scale } from "./complex.ts";
import { interleavedButterfly } from "./interleaved-butterfly.ts";
import type { TensorAxis, TwiddleSide } from "./passes.ts";
import { type Twiddles, type VectorPass, variesWith, vectorStarts } from "./vectorize.ts";

interface PassJob {
  readonly pass: VectorPass;
  readonly from: ComplexBuffer;
  readonly to: ComplexBuffer;
  /** The factor by which the output is multiplied. */
  readonly gain: number;
}

interface PassWithCursors extends PassJob {
  readonly cursors: Record<"read" | "write" | "twiddle", LoopCursor>;
}

/**
 * A first iteration whose twiddles are all 1 is peeled off the loop and runs without them. In a longer loop than this,
 * that is not worth a second copy of the butterfly.
 */
const MAX_ITERATIONS_TO_PEEL = 16;

export function definePass(program: Program, passJob: PassJob): number {
  const tableAddress = program.table(passJob.pass.twiddles.table);
  return program.define((v) => {
    const cursors = { read: v.code.cursor(), write: v.code.cursor(), twiddle: v.code.cursor() };
    const job = { ...passJob, cursors };
    const write = (loops: readonly TensorAxis[], twiddle: Twiddle) =>
      writeLoops(v, job, loops, () => writeButterfly(v, job, twiddle));
    const fromTable = twiddleFromTable(v, job.pass.twiddles, cursors.twiddle, tableAddress);
    const [outer, ...inner] = job.pass.loops;
    if (outer && outer.count <= MAX_ITERATIONS_TO_PEEL && startsWithOnes(job.pass)) {
      write(inner, (value) => value);
      for (const { cursor, bytes } of advancesOf(v, job, job.pass.loops)) v.code.move(cursor, bytes);
      write([{ ...outer, count: outer.count - 1 }, ...inner], fromTable);
    } else write(job.pass.loops, fromTable);
    writePadding(v, job);
  });
}

/** Returns whether the twiddle factors vary only with the outermost loop, and are all 1 in its first iteration. */
function startsWithOnes({ loops: [outer, ...inner], twiddles: { table, slots, width } }: VectorPass): boolean {
  const ones = slots.every((_, slot) => table[2 * slot] === 1 && table[2 * slot + 1] === 0);
  return width === 1 && variesWith(outer) && !inner.some(variesWith) && ones;
}

function writeLoops(v: VectorBuilder, job: PassWithCursors, loops: readonly TensorAxis[], body: () => void): void {
  const advances = advancesOf(v, job, loops);
  if (loops.length === 0) v.code.repeat(Math.ceil(job.pass.vectorAxis.count / v.lanes), advances, body);
  else v.code.repeat(loops[0].count, advances, () => writeLoops(v, job, loops.slice(1), body));
}

/**
 * Returns how far the cursors move in each iteration of the first of `loops`, or along the vector axis if `loops` is
 * empty.
 */
function advancesOf(v: VectorBuilder, job: PassWithCursors, loops: readonly TensorAxis[]): Advance[] {
  const { cursors } = job;
  const { vectorAxis, twiddles } = job.pass;
  const [axis = vectorAxis, ...inner] = loops;
  const [step, lastStep] = axis === vectorAxis ? [v.lanes, vectorAxis.count % v.lanes || v.lanes] : [1, 1];
  const advance = (cursor: LoopCursor, bytes: number) => ({ cursor, bytes: step * bytes, lastBytes: lastStep * bytes });

  let twiddleBytes = variesWith(axis) ? 2 * twiddles.width * twiddles.slots.length * v.laneBytes : 0;
  if (axis !== vectorAxis) {
    for (const loop of inner.filter(variesWith)) twiddleBytes *= loop.count;
    if (variesWith(vectorAxis)) twiddleBytes *= Math.ceil(vectorAxis.count / v.lanes);
  }
  return [
    advance(cursors.read, axis.read * strideBytes(v, job.from)),
    advance(cursors.write, axis.write * strideBytes(v, job.to)),
    { cursor: cursors.twiddle, bytes: twiddleBytes },
  ];
}

type Twiddle = (value: Complex, side: TwiddleSide, leg: number) => Complex;

function twiddleFromTable(
  v: VectorBuilder,
  { slots, width }: Twiddles,
  cursor: LoopCursor,
  tableAddress: number,
): Twiddle {
  return (value, side, leg) => {
    const slot = slots.findIndex((each) => each.side === side && each.leg === leg);
    if (slot < 0) return value;
    const [re, im] = [0, 1].map((part) => {
      const address = tableAddress + (2 * slot + part) * width * v.laneBytes;
      return width === 1 ? v.broadcast(cursor, address) : v.load(cursor, address);
    });
    return mul(v, value, { re, im });
  };
}

/**
 * Emits one butterfly. Every load comes before any store that could overwrite its data, so a pass can work in place.
 */
function writeButterfly(v: VectorBuilder, { pass, from, to, gain, cursors }: PassWithCursors, twiddle: Twiddle): void {
  const { legs, vectorAxis } = pass;
  const storeOutput = (index: number, value: Complex) =>
    store(v, to, cursors.write, index, gain === 1 ? value : scale(v, value, v.constant(gain)));

  if (pass.interleaved) {
    for (const firstRow of [0, 2]) {
      const address = (leg: number) => from.region.address + (leg * legs.read + firstRow) * strideBytes(v, from);
      const inputs = range(4).map((leg) => loadVector(v, from, cursors.read, address(leg)));
      for (const [n, row] of interleavedButterfly(v, inputs).entries())
        storeOutput((firstRow + n) * vectorAxis.write, twiddle(row, "after", firstRow + n));
    }
    return;
  }

  const input = (leg: number) => lazy(() => twiddle(load(v, from, cursors.read, leg * legs.read), "before", leg));
  const outputs = butterfly(v, range(legs.count).map(input)).map((value, leg) =>
    lazy(() => twiddle(value(), "after", leg)),
  );
  if (!pass.transposes) {
    for (const leg of storeOrder(legs.count)) storeOutput(leg * legs.write, outputs[leg]());
    return;
  }
  for (const firstLeg of vectorStarts(legs.count, v.lanes)) {
    const tile = outputs.slice(firstLeg, firstLeg + v.lanes).map((output) => output());
    const [re, im] = [tile.map((leg) => leg.re), tile.map((leg) => leg.im)].map((part) => transpose(v, part));
    for (const lane of range(v.lanes)) storeOutput(lane * vectorAxis.write + firstLeg, { re: re[lane], im: im[lane] });
  }
}

/**
 * Returns the order in which the outputs are stored. The sum and the difference of the same two values are stored
 * together, which frees the registers of those values.
 */
function storeOrder(radix: number): number[] {
  if (radix % 2 === 0) return storeOrder(radix / 2).flatMap((leg) => [leg, leg + radix / 2]);
  return [0, ...range((radix - 1) / 2).flatMap((index) => [index + 1, radix - 1 - index])];
}

function writePadding(v: VectorBuilder, { pass, to }: PassJob): void {
  if (pass.paddedSize === pass.size) return;
  const { address, imAddress } = to.region;
  for (const start of to.layout === "split" ? [address, imAddress] : [address]) {
    v.code.clear(start + pass.size * strideBytes(v, to), (pass.paddedSize - pass.size) * strideBytes(v, to));
  }
}
