import { expect, test } from "vitest";
import { createRecorder } from "../../src/analysis/series/plan.ts";
import { SpectrogramBuilder } from "../../src/analysis/spectrum/spectrogram.ts";
import { Axis, UNLIMITED } from "../../src/charts/axis.ts";
import { SpectrumShader } from "../../src/charts/heat.ts";
import { mono, settingsOf } from "../support/analysis.ts";
import { sine } from "../support/signals.ts";

const RATE = 8192;
const SETTINGS = settingsOf({ sampleRate: RATE, size: 1024 });
const tone = (seconds, hz, db) => sine(seconds * RATE, hz / RATE, db);

function record(when, ...parts) {
  const recorder = createRecorder(mono(RATE), { when, frame: SETTINGS, meters: {} });
  const samples = Float32Array.from(parts.flatMap((part) => [...part]));
  const entries = [];
  for (let start = 0; start < samples.length; start += 777)
    entries.push(...recorder.push([samples.subarray(start, start + 777)]));
  return [...entries, ...recorder.finish()];
}

test("each interval's mean and maximum hold only its own sound, and the last partial interval is kept", () => {
  const entries = record({ everySeconds: 2 }, tone(2, 1024, -10), tone(1, 2048, -20), tone(1.05, 2048, -200));
  expect(entries.map(({ startSeconds, spectrum }) => [startSeconds, spectrum.frames])).toEqual([
    [0, 16384],
    [2, 16384],
    [4, 409],
  ]);
  const [first, second] = entries.map(({ spectrum }) => spectrum.channels[0]);
  expect([first.levels[128], second.maxima[256]]).toEqual([expect.closeTo(-10, 3), expect.closeTo(-20, 3)]);
  expect(Math.abs(second.levels[256] + 23.01)).toBeLessThan(0.1);
  expect(second.levels[128]).toBeLessThan(-60);
});

test("a sound after an interval's last whole hop still counts in that interval", () => {
  const [{ spectrum }] = record({ everySeconds: 1 + 500 / RATE }, new Float32Array(RATE), sine(500, 1 / 8, -10));
  expect(spectrum.channels[0].maxima[128]).toBeGreaterThan(-20);
});

test("a short burst has the same maximum wherever it falls, in its own interval, from the first sample to the last", () => {
  // 64 samples in the middle of a Hann window of 1024, whose mean is ½.
  const expected = -6 + 20 * Math.log10(64 / 512);
  const places = [0, 3 * RATE - 64, ...Array.from({ length: 60 }, (_, step) => RATE - 1022 + 33 * step)];
  for (const place of places) {
    const entries = record(
      { everySeconds: 1 },
      new Float32Array(place),
      sine(64, 1 / 8, -6),
      new Float32Array(3 * RATE - 64 - place),
    );
    const maxima = entries.map(({ spectrum }) => spectrum.channels[0].maxima[128]);
    const own = Math.floor((place + 32) / RATE);
    // Between two of the interval's own frames, which overlap by half, the window is down by 6 dB.
    const nearEdge = Math.abs(place + 32 - RATE * Math.round(place / RATE)) < 448;
    expect(maxima[own], `at ${place}`).toBeGreaterThan(expected - (nearEdge ? 0.5 : 6.1));
    expect(maxima[own], `at ${place}`).toBeLessThan(expected + 0.01);
    if (Math.abs(place + 32 - RATE) > 128)
      expect(
        maxima.filter((db) => db > -100),
        `at ${place}`,
      ).toHaveLength(1);
  }
});

test("a steady tone gains no skirts from the edges, and one that stops at an edge stays out of the next interval", () => {
  const entries = record({ everySeconds: 1 }, tone(2, 1024, -10), new Float32Array(RATE));
  const [first, , last] = entries.map(({ spectrum }) => spectrum.channels[0].maxima);
  expect(first[140]).toBeLessThan(-130);
  expect(last[128]).toBeLessThan(-130);
});

test("intervals that are no whole number of samples do not drift", () => {
  const entries = record({ everySeconds: 0.3 }, tone(30, 1024, -10));
  expect([entries.length, entries[99].startSeconds]).toEqual([100, expect.closeTo(29.7, 3)]);
});

test("a trigger fires once for each sound in its band, at the sound's own level, and holds off", () => {
  const quiet = (seconds) => new Float32Array(seconds * RATE);
  const trigger = { fromHz: 900, toHz: 1100, levelDb: -30, holdOffSeconds: 2 };
  const parts = [
    quiet(1),
    tone(0.5, 1024, -10),
    quiet(0.5),
    tone(0.5, 1024, -5),
    quiet(1),
    tone(1, 3000, -6),
    tone(1, 1024, -35),
    tone(5, 1024, -20),
  ];
  const entries = record({ trigger }, ...parts);
  expect(entries.map(({ startSeconds }) => startSeconds)).toEqual([expect.closeTo(1, 0.6), expect.closeTo(5.5, 0.6)]);
  expect(entries.map(({ spectrum }) => spectrum.channels[0].peaks[0].level)).toEqual([
    expect.closeTo(-10, 1),
    expect.closeTo(-20, 1),
  ]);
});

test("a trigger's band that is narrower than a bin still has the whole of a tone", () => {
  const fired = (levelDb) =>
    record({ trigger: { fromHz: 999, toHz: 1001, levelDb, holdOffSeconds: 9 } }, tone(2, 1000, -20)).length;
  expect([fired(-20.3), fired(-19.7)]).toEqual([1, 0]);
});

function spectrogramOf(samples, options) {
  const builder = new SpectrogramBuilder(settingsOf({ sampleRate: RATE, size: 256, overlap: 0, ...options }), 1);
  builder.push([samples]);
  return builder.finish();
}

test.each(["rectangular", "hann", "blackman-harris", "flat-top", "kaiser:20"])(
  "under %s, a click shows wherever it falls",
  (window) => {
    const heights = [0, 1, 1999, ...Array.from({ length: 70 }, (_, n) => 1000 + 2 * n)].map((place) => {
      const { rows } = spectrogramOf(new Float32Array(2000).fill(1, place, place + 1), { window });
      return Math.max(...rows.map(({ levels }) => levels[50] / 100));
    });
    expect(Math.max(...heights) - Math.min(...heights)).toBeLessThanOrEqual(3.02);
  },
);

test("a click in a long file is drawn at the right time, even on few rows of pixels", () => {
  const { rows, frequencies } = spectrogramOf(new Float32Array(200 * RATE).fill(1, 151 * RATE, 151 * RATE + 1));
  expect(rows.length).toBeLessThanOrEqual(2048);
  const shades = new Uint8Array(10 * 100);
  const shader = new SpectrumShader(
    frequencies,
    new Axis({ from: 100, to: 4000 }, UNLIMITED, true),
    { from: -100, to: 0 },
    10,
  );
  shader.shadeRows(rows, shades, (seconds) => seconds / 2);
  const lit = [...shades.keys()].filter((pixel) => shades[pixel] > 0);
  expect([lit.length, ...new Set(lit.map((pixel) => Math.floor(pixel / 10)))]).toEqual([10, 75]);
});
