import { from, lastValueFrom, toArray } from "rxjs";
import { expect, test } from "vitest";
import { spectra } from "../../src/index.ts";
import { directDft } from "../support/direct-dft.ts";
import { largestDifference, noise, sine } from "../support/signals.ts";

const run = (blocks, options) =>
  lastValueFrom(from(blocks).pipe(spectra({ sampleRate: 48000, ...options }), toArray()));

function cut(samples, length) {
  return Array.from({ length: Math.ceil(samples.length / length) }, (_, n) => [
    samples.subarray(n * length, (n + 1) * length),
  ]);
}

/** The Hann periodogram from its definition. */
function directLevels(frame, size) {
  const windowed = new Float64Array(size);
  windowed.set(Array.from(frame, (sample, n) => sample * Math.sin((Math.PI * n) / frame.length) ** 2));
  const [re, im] = directDft(windowed, new Float64Array(size));
  return Array.from({ length: size / 2 + 1 }, (_, k) => {
    const sides = k === 0 || k === size / 2 ? 1 : 2;
    return 10 * Math.log10((2 * sides * (re[k] ** 2 + im[k] ** 2)) / (frame.length / 2) ** 2);
  });
}

test.each(["simd", "radix-2"])("each hop gives the periodogram of its own samples, on %s", async (engine) => {
  const samples = noise(1000);
  const result = await run(cut(samples, 128), { size: 256, overlap: 0.75, engine });
  expect(result).toHaveLength(Math.floor((1000 - 256) / 64) + 1);
  for (const [hop, { time, channels }] of result.entries()) {
    expect(time).toBe((64 * hop) / 48000);
    const expected = directLevels(samples.subarray(64 * hop, 64 * hop + 256), 256);
    expect(largestDifference(channels[0].levels, expected)).toBeLessThan(0.01);
  }
});

test("the length of the blocks makes no difference", async () => {
  const samples = noise(5000);
  const whole = await run([[samples]], { size: 512 });
  for (const length of [1, 127, 513]) expect(await run(cut(samples, length), { size: 512 })).toEqual(whole);
});

test("channels are kept apart", async () => {
  const [{ channels, frequencies }] = await run([[sine(8192, 1 / 16, -6), sine(8192, 1 / 8, -30)]], {});
  expect(frequencies[512]).toBe(3000);
  expect(channels[0].levels[512]).toBeCloseTo(-6, 3);
  expect(channels[1].levels[1024]).toBeCloseTo(-30, 3);
  expect(channels[1].rms).toBeCloseTo(-30, 3);
  expect(channels[1].peaks[0].frequency).toBeCloseTo(6000, 1);
});

test("input shorter than a frame is windowed at its own length and padded", async () => {
  const samples = noise(100);
  const result = await run([[samples]], { size: 256 });
  expect(result).toHaveLength(1);
  expect(largestDifference(result[0].channels[0].levels, directLevels(samples, 256))).toBeLessThan(0.01);
});

test("silence reads −300, and a NaN counts as zero", async () => {
  const samples = new Float32Array(256);
  samples[100] = Number.NaN;
  const [{ channels }] = await run([[samples]], { size: 256 });
  expect(new Set(channels[0].levels)).toEqual(new Set([-300]));
  expect(channels[0].rms).toBe(-300);
});

test("bad options and bad blocks name their cause", async () => {
  expect(() => spectra({ sampleRate: 0 })).toThrow(/0 is not a sample rate/);
  expect(() => spectra({ sampleRate: 8000, overlap: 1 })).toThrow(/overlap of 1/);
  expect(() => spectra({ sampleRate: 8000, window: "hanning" })).toThrow(/"hanning" is not a window/);
  await expect(run([noise(10)])).rejects.toThrow(/For mono, use \[samples\]/);
  await expect(run([[noise(10)], [noise(10), noise(10)]])).rejects.toThrow(/began with 1/);
  await expect(run([[noise(10), noise(11)]])).rejects.toThrow(/differ in length/);
});

test.each(["tone", "density"])("with bands, a tone's power is in its third octave, on the %s scale", async (scale) => {
  const [{ channels }] = await run([[sine(8192, 1000 / 48000, -20)]], { bands: 3, scale });
  const { bands } = channels[0];
  expect(bands).toHaveLength(31);
  expect(bands[17]).toEqual({ frequency: 1000, level: expect.closeTo(-20, 2) });
  expect(bands[18].level).toBeLessThan(-80);
  expect(bands[0].narrow).toBe(true);
});

test("an option that asks for other levels throws, and a program's own keys do not", () => {
  for (const option of [{ weighting: "A" }, { splOffset: 100 }, { fftSize: 1024 }, { bands: 100 }])
    expect(() => spectra({ sampleRate: 48000, ...option })).toThrow(/has no option|bands per octave/);
  const own = { sampleRate: 48000, channels: 2, name: "take", weighting: "Z", size: 1024, fftSize: 1024, bands: 0 };
  expect(() => spectra(own)).not.toThrow();
});
