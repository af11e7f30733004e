import { expect, test } from "vitest";
import { createClearPeakFinder } from "../../src/analysis/spectrum/clear-peaks.ts";
import { settingsOf, spectrumOf } from "../support/analysis.ts";
import { mix, noise, sine } from "../support/signals.ts";

const SIZE = 2048;
const BIN_HZ = 48000 / SIZE;
const WINDOWS = ["hann", "hamming", "blackman", "blackman-harris", "flat-top", "kaiser:12"];

/** The frames of `samples` overlap by half. */
function clearPeaksOf(samples, chosen = {}) {
  const options = { size: SIZE, ...chosen };
  const { levels, bins } = spectrumOf(samples, options);
  const frames = Math.max(1, Math.floor((2 * samples.length) / SIZE) - 1);
  return createClearPeakFinder(settingsOf(options), bins.noiseBandwidthHz)(levels, frames);
}

const toneAt = (hz, db, length = 2 * SIZE) => sine(length, hz / 48000, db);
const peak = (hz, db) => ({ frequency: expect.closeTo(hz, -0.6), level: expect.closeTo(db, 1) });

test.each(WINDOWS)("with the %s window, two tones give two peaks, and side lobes and rounding give none", (window) => {
  for (const offset of [0, 0.25, 0.5]) {
    const hz = (100 + offset) * BIN_HZ;
    const samples = mix(toneAt(hz, -6), toneAt(15000, -30));
    expect(clearPeaksOf(samples, { window })).toEqual([peak(hz, -6), peak(15000, -30)]);
  }
});

test("a peak reads its tone's level on the density scale, with a weighting, and in input shorter than a frame", () => {
  expect(clearPeaksOf(toneAt(1010, -20), { scale: "density" })).toEqual([peak(1010, -20)]);
  // IEC 61672-1, table 3: the A weighting is −8.6 dB at the exact centre of the 250 Hz band.
  const corrections = { weighting: "A", splOffsetDb: 100 };
  expect(clearPeaksOf(toneAt(251.19, -20), { corrections })).toEqual([peak(251.19, 71.4)]);
  expect(clearPeaksOf(toneAt(5000, -20, 700))).toEqual([peak(5000, -20)]);
});

test.each([1, 4, 40])("white noise and brown noise over %i frames have no clear peak", (frames) => {
  for (let seed = 1; seed <= 12; seed++) {
    const white = noise(frames * SIZE, seed, 0.01);
    let sum = 0;
    const brown = white.map((sample) => {
      sum = 0.999 * sum + sample;
      return sum;
    });
    expect([clearPeaksOf(white), clearPeaksOf(brown)]).toEqual([[], []]);
  }
});

test("a peak needs 16 dB in a single frame and 6 dB in a long average, and less to remain a peak", () => {
  const find = createClearPeakFinder(settingsOf({ size: SIZE }), 1.5 * BIN_HZ);
  const count = (db, ...rest) => find(new Float32Array(SIZE / 2 + 1).fill(-80).fill(db - 80, 100, 101), ...rest).length;
  expect([count(15.5, 1), count(16.5, 1), count(5.5, 1000), count(6.5, 1000)]).toEqual([0, 1, 0, 1]);
  expect([9, 10].map((db) => count(db, 1, [100 * BIN_HZ]))).toEqual([0, 1]);
});
