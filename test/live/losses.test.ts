/** Every sample of a microphone is analysed once and in order, or counted. */

import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { InputReader } from "../../src/live/analysis/input-reader.ts";
import { toneAt } from "../support/scripted-app.ts";
import { BUFFER, RATE, ScriptedSystem } from "../support/scripted-system.ts";
import { noise } from "../support/signals.ts";

const TONE = toneAt(997, -20);
const SIGNALS = {
  noise: (frame) => NOISE[frame % NOISE.length],
  "a tone that repeats with every buffer": toneAt(1000, -20),
  "a tone that is on for one buffer in three": (frame) => (Math.floor(frame / BUFFER) % 3 ? 0 : TONE(frame + 1)),
  "clicks in silence": (frame) => Number(frame % 3001 === 0) / (2 + Math.floor(frame / 3001)),
};
const NOISE = noise(1 << 18, 1, 0.1);

/** Runs the microphone through `script`, and returns what the reader handed on. */
async function read(device, script) {
  const system = new ScriptedSystem(device);
  const source = await system.open(
    { kind: "microphone" },
    { parameters: new Float64Array(7), pink: new Float32Array(1) },
  );
  const reader = new InputReader(source.input);
  const heard = [];
  const drain = () => {
    for (let next = reader.next(); next; next = reader.next()) {
      if (next.boundary) heard.push(...Array(next.droppedSamples).fill(null));
      else heard.push(...(next.input?.[0] ?? []));
    }
  };
  const run = async (seconds) => {
    for (let step = 0; step < 20 * seconds; step++) {
      vi.advanceTimersByTime(50);
      drain();
    }
  };
  source.start();
  await script({ system, run });
  source.close();
  const firstWrong = heard.findIndex(
    (sample, frame) => sample !== null && sample !== Math.fround(device.signal(frame)),
  );
  return { heard, firstWrong, losses: reader.losses, queue: system.queue, sent: source.deviceCounts().frames };
}

describe.each(Object.entries(SIGNALS))("%s", (_, signal) => {
  test.each([1, 1.0001, 1.01, 1.05, 0.99, 0.95])("arrives whole from a clock at %f times the speed", async (speed) => {
    const { heard, firstWrong, losses, sent } = await read({ signal, speed }, ({ run }) => run(30));
    expect(firstWrong).toBe(-1);
    expect(losses).toMatchObject({ droppedSamples: 0, unplacedSamples: 0 });
    expect(losses.lossesUnknown).toBeUndefined();
    expect(sent - heard.length).toBeLessThanOrEqual(2 * RATE);
  });
});

test.each([1.05, 0.95])("at %f times the speed, the counts are those of the queue", async (speed) => {
  const { losses, queue } = await read({ signal: SIGNALS.noise, speed }, async ({ system, run }) => {
    await run(20);
    system.device.speed = 1;
    await run(1);
  });
  expect(queue.padded + queue.discarded).toBeGreaterThan(0.03 * 20 * RATE);
  expect([losses.paddingSamples, losses.restoredSamples]).toEqual([queue.padded, queue.discarded]);
});

test("real silence on the edges of buffers is not taken for padding", async () => {
  const { losses } = await read({ signal: SIGNALS["a tone that is on for one buffer in three"] }, ({ run }) => run(5));
  expect(losses).toEqual({ droppedSamples: 0, unplacedSamples: 0, paddingSamples: 0, restoredSamples: 0 });
});

test("through any run of stalls and bursts, no sample is lost, added or moved", async () => {
  const spells = fc.array(fc.tuple(fc.constantFrom(0, 0.5, 1, 1.3, 4), fc.integer({ min: 1, max: 10 })), {
    maxLength: 12,
  });
  const property = fc.asyncProperty(fc.constantFrom(...Object.values(SIGNALS)), spells, async (signal, speeds) => {
    const { firstWrong, losses } = await read({ signal }, async ({ system, run }) => {
      for (const [speed, twentieths] of [[1, 10], ...speeds, [1, 20]]) {
        system.device.speed = speed;
        await run(twentieths / 20);
      }
    });
    expect([firstWrong, losses.droppedSamples, losses.lossesUnknown]).toEqual([-1, 0, undefined]);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([5, 12])(
  "a reader that stalls for %i s finds the gap at the right position, and stays aligned",
  async (seconds) => {
    const { heard, firstWrong, losses } = await read({ signal: SIGNALS.noise }, async ({ run }) => {
      await run(1);
      vi.advanceTimersByTime(1000 * seconds);
      await run(3);
    });
    expect(firstWrong).toBe(-1);
    expect(heard).toHaveLength((4 + seconds) * RATE);
    expect(losses.droppedSamples).toBeGreaterThanOrEqual(seconds * RATE - 2 ** 15);
    expect(losses).toMatchObject({ restoredSamples: 0, paddingSamples: 0 });
  },
);

test("without access to the original buffers, no padding is removed, and the losses are marked as unknown", async () => {
  const { heard, losses } = await read({ signal: SIGNALS.noise, speed: 0.9, tapped: false }, ({ run }) => run(5));
  expect(heard).toHaveLength(5 * RATE);
  expect(losses).toMatchObject({ paddingSamples: 0, lossesUnknown: true });
});
