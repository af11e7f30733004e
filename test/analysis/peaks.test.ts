import { describe, expect, test } from "vitest";
import { resolveOptions } from "../../src/analysis/spectrum/options.ts";
import { Periodogram } from "../../src/analysis/spectrum/periodogram.ts";
import { mix, noise, sine } from "../support/signals.ts";

function peakFinder(size, options) {
  const periodogram = new Periodogram(resolveOptions({ sampleRate: size, size, ...options }));
  return (samples, count = 10) => periodogram.peaks(periodogram.power(samples), count);
}

const peaksOf = (samples, options, count) => peakFinder(samples.length, options)(samples, count);

describe.each([
  ["rectangular", 0.2, 0.02],
  ["hann", 0.05, 0.02],
  ["hamming", 0.05, 0.02],
  ["blackman", 0.05, 0.02],
  ["blackman-harris", 0.05, 0.02],
  ["flat-top", 0.05, 0.1],
  ["kaiser:3", 0.05, 0.02],
  ["kaiser:14", 0.05, 0.02],
])("under %s", (window, toleranceDb, toleranceBins) => {
  test.each([256, 8192, 65536])("a tone anywhere between two bins of %i reads true", (size) => {
    const findPeaks = peakFinder(size, { window });
    for (let step = 0; step <= 20; step++) {
      const bin = Math.round(size / 4.3) + step / 20;
      const [{ frequency, level }] = findPeaks(sine(size, bin / size, -20, step));
      expect(Math.abs(level + 20), `bin ${bin}`).toBeLessThan(toleranceDb);
      expect(Math.abs(frequency - bin), `bin ${bin}`).toBeLessThan(toleranceBins);
    }
  });

  test("a peak's level is the tone's on the density scale too", () => {
    const [{ level }] = peaksOf(sine(4096, 700.3 / 4096, -12), { window, scale: "density", sampleRate: 48000 });
    expect(Math.abs(level + 12)).toBeLessThan(toleranceDb);
  });
});

test("tones are listed strongest first, also where the stronger one has the lower bin", () => {
  const samples = mix(sine(4096, 300 / 4096, -21), sine(4096, 900.5 / 4096, -20), sine(4096, 1500.2 / 4096, -60));
  const peaks = peaksOf(samples, {}, 3);
  expect(peaks.map(({ frequency }) => frequency.toFixed(1))).toEqual(["900.5", "300.0", "1500.2"]);
  expect(peaks.map(({ level }) => level.toFixed(1))).toEqual(["-20.0", "-21.0", "-60.0"]);
});

test("a side lobe is not listed as a tone", () => {
  const peaks = peaksOf(mix(sine(4096, 500.37 / 4096), noise(4096, 1, 1e-6)), { window: "flat-top" });
  expect(peaks.filter(({ frequency }) => Math.abs(frequency - 500) < 25)).toHaveLength(1);
});

test.each(["rectangular", "hamming", "flat-top"])("a ripple on the leakage of %s is not a tone", (window) => {
  expect(peaksOf(sine(8192, 1234.56 / 48000, -20), { window })).toHaveLength(1);
});

test("an offset is not a tone, and silence has none", () => {
  const [strongest] = peaksOf(mix(sine(1024, 100 / 1024, -40), new Float32Array(1024).fill(0.5)), {});
  expect(strongest.frequency).toBeCloseTo(100, 2);
  expect(peaksOf(new Float32Array(8192).fill(0.5), {})).toEqual([]);
  expect(peaksOf(new Float32Array(1024), {})).toEqual([]);
});
