import { expect, test } from "vitest";
import { alignCurves, difference, powerMean, worstDifference } from "../../src/analysis/spectrum/align-curves.ts";
import { octaveBands } from "../../src/analysis/spectrum/bands.ts";
import { joinSizes, shorterSizes } from "../../src/analysis/spectrum/multi-resolution.ts";
import { levelAt } from "../../src/dsp/curve.ts";
import { smoothed } from "../../src/dsp/smoothing.ts";
import { spectrumOf } from "../support/analysis.ts";
import { mix, noise, sine } from "../support/signals.ts";

const WINDOWS = ["rectangular", "hann", "hamming", "blackman", "blackman-harris", "flat-top", "kaiser:14"];
const NOISE = noise(2 ** 21);
/** Uniform noise from −1 to 1 has a mean square of ⅓. */
const noiseDb = (widthHz, rate = 48000) => 10 * Math.log10(((2 / 3) * widthHz) / (rate / 2));
const bandAt = (bands, hz) => bands.find(({ frequency }) => Math.abs(frequency / hz - 1) < 1e-4);

test("the centres are those of IEC 61260's tables", () => {
  const centres = (count) =>
    octaveBands(spectrumOf(noise(8192)), count).map(({ frequency }) => Number(frequency.toPrecision(5)));
  expect(centres(1)).toEqual([15.849, 31.623, 63.096, 125.89, 251.19, 501.19, 1000, 1995.3, 3981.1, 7943.3, 15849]);
  expect(centres(3)).toHaveLength(31);
  expect(centres(3).slice(16, 20)).toEqual([794.33, 1000, 1258.9, 1584.9]);
  expect(centres(2)).toEqual(expect.arrayContaining([841.4, 1188.5]));
});

test.each(WINDOWS)("under %s, a band holds the power of a tone and of noise, on both scales", (window) => {
  for (const scale of ["tone", "density"]) {
    const toneBands = octaveBands(spectrumOf(sine(48000, 1003.7 / 48000, -20), { window, scale }), 3);
    expect(Math.abs(bandAt(toneBands, 1000).level + 20)).toBeLessThan(0.05);
    const noiseBands = octaveBands(spectrumOf(NOISE, { window, scale, overlap: 0.75 }), 3);
    expect(Math.abs(bandAt(noiseBands, 10000).level - noiseDb(10000 * (10 ** 0.05 - 10 ** -0.05)))).toBeLessThan(0.05);
  }
});

test("a short, padded input has true bands too", () => {
  expect(bandAt(octaveBands(spectrumOf(sine(3000, 1 / 48, -20)), 1), 1000).level).toBeCloseTo(-20, 2);
});

test("a band that is too narrow for the FFT, or is cut off, is marked", () => {
  const bands = octaveBands(spectrumOf(noise(8192), { sampleRate: 44100 }), 3);
  expect([bandAt(bands, 100).narrow, bandAt(bands, 125.89).narrow, bandAt(bands, 19953).partial]).toEqual([
    true,
    undefined,
    true,
  ]);
});

test.each([1, 3, 48])(
  "1/%i-octave smoothing averages power: it keeps the noise level, and spreads a tone over its width",
  (parts) => {
    const width = 8000 * (2 ** (0.5 / parts) - 2 ** (-0.5 / parts));
    expect(Math.abs(levelAt(smoothed(spectrumOf(NOISE, { scale: "density" }), parts), 8000) - noiseDb(1))).toBeLessThan(
      0.3,
    );
    const tone = smoothed(spectrumOf(sine(48000, 1 / 6, -20), { scale: "density" }), parts);
    expect(Math.abs(levelAt(tone, 8000) + 20 + 10 * Math.log10(width))).toBeLessThan(0.15);
  },
);

test("spectra of other sizes, windows and rates agree on tones and on noise alike", () => {
  const signal = (rate, gain) =>
    mix(
      noise(30 * rate, rate, 0.01 * gain * Math.sqrt(rate / 48000)),
      sine(30 * rate, 1234.5 / rate, -20 + 20 * Math.log10(gain)),
    );
  const first = spectrumOf(signal(48000, 2), { size: 32768 });
  const second = spectrumOf(signal(44100, 1), {
    sampleRate: 44100,
    size: 2048,
    window: "blackman-harris",
    scale: "density",
  });
  for (const bands of [undefined, 1]) {
    const { frequencies, levels } = difference(alignCurves(first, second, bands));
    const inRange = levels.filter((_, point) => frequencies[point] > 200 && frequencies[point] < 20000);
    expect(inRange.length).toBeGreaterThan(4);
    for (const db of inRange) expect(Math.abs(db - 6.02)).toBeLessThan(0.4);
  }
});

test("the largest difference is reported with its frequency", () => {
  const [a, b] = [-20, -23].map((db) => spectrumOf(mix(noise(48000, 1, 1e-4), sine(48000, 1 / 16, db))));
  expect(worstDifference(alignCurves(a, b), 20, 20000)).toEqual({
    hz: expect.closeTo(3000, -1.2),
    db: expect.closeTo(3, 1),
  });
  expect(Math.abs(worstDifference(alignCurves(a, b), 4000, 20000).db)).toBeLessThan(0.01);
});

test("a mean of spectra averages power, and converts other FFT sizes to the first one's bins", () => {
  const model = spectrumOf(NOISE, { size: 256 });
  const mean = powerMean(model, [
    model,
    spectrumOf(
      NOISE.map((sample) => sample / 10),
      { size: 4096 },
    ),
  ]);
  expect(mean[50] - noiseDb(1.5 * 187.5)).toBeCloseTo(10 * Math.log10(1.01 / 2), 1);
});

test("the sizes of a multi-resolution view join with no gap and no overlap", () => {
  const sizes = [65536, ...shorterSizes(65536)];
  expect(sizes).toEqual([65536, 16384, 4096, 1024]);
  const joined = joinSizes(
    sizes,
    sizes.map((size) => Float64Array.from({ length: size / 2 + 1 }, (_, bin) => (bin * 65536) / size)),
  );
  expect([...new Set(joined.slice(1).map((hz, point) => hz - joined[point]))]).toEqual([1, 4, 16, 64]);
  expect(joined.at(-1)).toBe(32768);
});

test("a response of few points is smoothed as the straight lines that join them, not as steps", () => {
  const smooth = smoothed({ frequencies: [20, 200, 20000], levels: [80, 90, 70] }, 6);
  expect(levelAt(smooth, Math.sqrt(20 * 200))).toBeCloseTo(85, 1);
  expect(levelAt(smooth, 2000)).toBeCloseTo(80, 1);
});
