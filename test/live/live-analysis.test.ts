import { expect, test } from "vitest";
import { LiveAnalysis } from "../../src/live/analysis/live-analysis.ts";
import { CaptureWriter } from "../../src/live/ring/capture-writer.ts";
import { allocateRing } from "../../src/live/ring/ring.ts";
import { sine } from "../support/signals.ts";

const RATE = 8192;
const FRAME = { size: 256, window: "hann", overlap: 0, scale: "tone", engine: "simd" };

function rig(changes, capacity = 1 << 16) {
  const ring = allocateRing(1, capacity);
  const capture = new CaptureWriter(ring);
  const settings = { frame: FRAME, averaging: { mode: "off", seconds: 1 }, peakHold: false, ...changes };
  const analysis = new LiveAnalysis({ ring, sampleRate: RATE, channels: [{ name: "Input", role: "input" }] }, settings);
  const write = (samples) => capture.write([samples], samples.length);
  const read = () => {
    while (analysis.step());
    return analysis.readDisplayFrame()?.spectra?.input;
  };
  return { analysis, settings, write, read };
}

const tone = (length, db) => sine(length, 32 / 256, db);

test("the mean since the reset is of power, not of decibels", () => {
  const { analysis, write, read } = rig({ averaging: { mode: "cumulative", seconds: 1 } });
  write(tone(1024, 0));
  write(tone(1024, -60));
  expect(read().channels[0].levels[32]).toBeCloseTo(10 * Math.log10((1 + 1e-6) / 2), 3);
  analysis.reset();
  write(tone(256, -60));
  expect(read()).toMatchObject({ averages: 1, channels: [{ peaks: [{ level: expect.closeTo(-60, 3) }] }] });
});

test("the exponential average falls by a factor of e in its time constant", () => {
  const { write, read } = rig({ averaging: { mode: "exponential", seconds: 0.5 } });
  write(tone(2 * RATE, 0));
  write(new Float32Array(RATE / 2));
  expect(read().channels[0].levels[32]).toBeCloseTo(-10 * Math.LOG10E, 3);
});

test("peak hold sees a hop that was never drawn", () => {
  const { write, read } = rig({ peakHold: true });
  for (const db of [-50, -6, -50]) write(tone(256, db));
  const [{ levels, maxima }] = read().channels;
  expect([levels[32], maxima[32]]).toEqual([expect.closeTo(-50, 3), expect.closeTo(-6, 3)]);
});

test("no frame spans a gap, and the dropped samples are counted", () => {
  const { analysis, write, read } = rig({ peakHold: true, averaging: { mode: "cumulative" } }, 512);
  const samples = tone(2000, 0);
  write(samples.subarray(0, 400));
  write(samples.subarray(400, 603));
  read();
  write(samples.subarray(603, 1000));
  const { frames, channels } = read();
  expect([frames, analysis.stats.losses.droppedSamples]).toEqual([797, 203]);
  expect(channels[0].maxima[80]).toBeLessThan(-120);
});

test("new settings show a spectrum without new samples, and nothing is sent twice", () => {
  const { analysis, settings, write, read } = rig({});
  write(tone(4096, -20));
  read();
  expect(analysis.readDisplayFrame()).toBeUndefined();
  analysis.configure({ ...settings, frame: { ...FRAME, size: 1024 } });
  expect(read().channels[0].levels[128]).toBeCloseTo(-20, 3);
});
