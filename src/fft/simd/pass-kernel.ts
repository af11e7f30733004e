/** Writes one pass as a function: its loops, with every stride a constant, around one butterfly. */

import type { Advance, Cursor } from "../wasm/code.ts";
import type { Program } from "../wasm/program.ts";
import type { Vectors } from "../wasm/vectors.ts";
import { type Buffer, load, pitch, store, transpose } from "./buffers.ts";
import { butterfly, type Lazy, lazy, range } from "./butterfly.ts";
import { mul, scale } from "./complex.ts";
import type { Axis, Side } from "./passes.ts";
import { type VectorPass, variesWith, vectorStarts } from "./vectorize.ts";

export interface PassJob {
  readonly pass: VectorPass;
  readonly from: Buffer;
  readonly to: Buffer;
  /** Multiplies the output. */
  readonly gain: number;
}

interface Cursors {
  readonly read: Cursor;
  readonly write: Cursor;
  readonly twiddle: Cursor;
}

export function definePass(program: Program, job: PassJob): number {
  const tableAddress = program.table(job.pass.twiddles.table);
  return program.define((v) => {
    const cursors = { read: v.code.cursor(), write: v.code.cursor(), twiddle: v.code.cursor() };
    writeLoops(v, job, cursors, job.pass.loops, () => writeButterfly(v, job, cursors, tableAddress));
    writePadding(v, job);
  });
}

function writeLoops(v: Vectors, job: PassJob, cursors: Cursors, loops: readonly Axis[], body: () => void): void {
  const { across, twiddles } = job.pass;
  const [axis = across, ...inner] = loops;
  const acrossTurns = Math.ceil(across.count / v.lanes);
  const [step, lastStep] = axis === across ? [v.lanes, across.count % v.lanes || v.lanes] : [1, 1];
  const advance = (cursor: Cursor, bytes: number): Advance => ({
    cursor,
    bytes: step * bytes,
    lastBytes: lastStep * bytes,
  });

  let twiddleBytes = variesWith(axis) ? 2 * twiddles.width * twiddles.slots.length * v.laneBytes : 0;
  if (axis !== across) {
    for (const loop of inner.filter(variesWith)) twiddleBytes *= loop.count;
    if (variesWith(across)) twiddleBytes *= acrossTurns;
  }
  const advances = [
    advance(cursors.read, axis.read * pitch(v, job.from)),
    advance(cursors.write, axis.write * pitch(v, job.to)),
    { cursor: cursors.twiddle, bytes: twiddleBytes },
  ];
  if (axis === across) v.code.repeat(acrossTurns, advances, body);
  else v.code.repeat(axis.count, advances, () => writeLoops(v, job, cursors, inner, body));
}

function writeButterfly(v: Vectors, { pass, from, to, gain }: PassJob, cursors: Cursors, tableAddress: number): void {
  const { legs, across, twiddles } = pass;
  const twiddled = (side: Side, values: Lazy[]): Lazy[] =>
    values.map((value, leg) => {
      const slot = twiddles.slots.findIndex((each) => each.side === side && each.leg === leg);
      if (slot < 0) return value;
      const part = (index: number) => {
        const address = tableAddress + (2 * slot + index) * twiddles.width * v.laneBytes;
        return twiddles.width === 1 ? v.broadcast(cursors.twiddle, address) : v.load(cursors.twiddle, address);
      };
      return lazy(() => mul(v, value(), { re: part(0), im: part(1) }));
    });

  const inputs = range(legs.count).map((leg) => lazy(() => load(v, from, cursors.read, leg * legs.read)));
  const outputs = twiddled("after", butterfly(v, twiddled("before", inputs))).map((value) =>
    gain === 1 ? value : lazy(() => scale(v, value(), v.constant(gain))),
  );

  // Every output needs every input, so all loads come before the first store, and a pass can work in place.
  if (!pass.transposes) {
    for (const leg of storeOrder(legs.count)) store(v, to, cursors.write, leg * legs.write, outputs[leg]());
    return;
  }
  for (const firstLeg of vectorStarts(legs.count, v.lanes)) {
    const tile = outputs.slice(firstLeg, firstLeg + v.lanes).map((output) => output());
    for (const [lane, values] of transpose(v, tile).entries()) {
      store(v, to, cursors.write, lane * across.write + firstLeg, values);
    }
  }
}

/** Outputs that are the sum and the difference of the same two values go together, which frees those registers. */
function storeOrder(radix: number): number[] {
  if (radix % 2 === 0) return storeOrder(radix / 2).flatMap((leg) => [leg, leg + radix / 2]);
  return [0, ...range((radix - 1) / 2).flatMap((index) => [index + 1, radix - 1 - index])];
}

function writePadding(v: Vectors, { pass, to }: PassJob): void {
  if (pass.paddedSize === pass.size) return;
  const { address, imAddress } = to.region;
  for (const start of to.layout === "split" ? [address, imAddress] : [address]) {
    v.code.clear(start + pass.size * pitch(v, to), (pass.paddedSize - pass.size) * pitch(v, to));
  }
}
