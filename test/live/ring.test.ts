import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { expect, test } from "vitest";
import { allocateRing, RingReader, RingWriter } from "../../src/live/ring/ring.ts";

const CAPTURE = new URL("../../dist/src/live/ring/capture-writer.js", import.meta.url).href;

/** Counts through the capture on another thread: n on one channel and −n on the other, in blocks of many lengths. */
const COUNTING_THREAD = `
  const { workerData: { ring, total, progress } } = require("node:worker_threads");
  import(${JSON.stringify(CAPTURE)}).then(({ CaptureWriter }) => {
    const capture = new CaptureWriter(ring);
    // Waiting for a read now and then gives the reader its share however the threads are scheduled.
    const waitForRead = () => Atomics.wait(progress, 0, Atomics.load(progress, 0), 100);
    for (let next = 0, turn = 0; next < total; turn++) {
      const rising = new Float32Array(Math.min(1 + (turn * 37) % 200, total - next)).map(() => next++);
      capture.write([rising, rising.map((value) => -value)], rising.length);
      if (turn % 64 === 0) waitForRead();
    }
    // The last count of dropped frames is marked as soon as there is room.
    while (Atomics.load(progress, 1) === 0) {
      waitForRead();
      capture.write([], 0);
    }
  });`;

test("across real threads, every frame arrives in order or is counted at its own position", async () => {
  const total = 2_000_000;
  const ring = allocateRing(2, 1024);
  // The counts wrap around during the test.
  new Int32Array(ring.buffer, 0, 2).fill(2 ** 31 - 5000);
  const reader = new RingReader(ring);
  // The number of reads so far, and whether the reader has finished.
  const progress = new Int32Array(new SharedArrayBuffer(8));
  const worker = new Worker(COUNTING_THREAD, { eval: true, workerData: { ring, total, progress } });
  const exited = once(worker, "exit");
  const block = [new Float32Array(301), new Float32Array(301)];
  const seen = { next: 0, read: 0, gaps: 0, wrong: 0 };
  const deadline = Date.now() + 30_000;

  while (seen.next < total && Date.now() < deadline) {
    if (reader.atMark) {
      seen.next += reader.readMark();
      seen.gaps++;
    }
    block[0][300] = 0.5;
    const count = reader.read(block, 0, 300);
    for (let n = 0; n < count; n++, seen.next++)
      if (block[0][n] !== seen.next || block[1][n] !== -seen.next) seen.wrong++;
    if (block[0][300] !== 0.5) seen.wrong++;
    // Now and then the reader falls behind on purpose.
    if (Math.floor((seen.read + count) / 50_000) > Math.floor(seen.read / 50_000))
      await new Promise((go) => setTimeout(go, 5));
    seen.read += count;
    Atomics.add(progress, 0, 1);
    Atomics.notify(progress, 0);
  }
  Atomics.store(progress, 1, 1);
  await exited;
  expect(seen).toMatchObject({ next: total, wrong: 0 });
  expect(seen.gaps).toBeGreaterThan(0);
  expect(seen.read).toBeGreaterThan(20 * ring.capacity);
});

test("a block that does not fit is not written in part, and a read stops at a mark", () => {
  const ring = allocateRing(1, 8);
  const [writer, reader] = [new RingWriter(ring), new RingReader(ring)];
  const block = [Float32Array.of(1, 2, 3, 4, 5)];
  expect([writer.write(block, 0, 5), writer.write(block, 0, 5)]).toEqual([true, false]);
  writer.mark(42);
  writer.write(block, 3, 5);
  const out = [new Float32Array(8)];
  expect(reader.read(out, 0, 8)).toBe(5);
  expect([reader.read(out, 5, 8), reader.atMark, reader.readMark(), reader.read(out, 5, 8)]).toEqual([0, true, 42, 2]);
  expect([...out[0]]).toEqual([1, 2, 3, 4, 5, 4, 5, 0]);
});
