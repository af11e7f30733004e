import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PARAMETER_COUNT, SignalGenerator, setParameters } from "../../src/signals/generator.ts";
import { earglass, earglassJson } from "../support/command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { largestDifference, sine } from "../support/signals.ts";
import { readFloatWav, wavFile } from "../support/wav.ts";

function generate(signal, ...flags) {
  const path = join(temporaryFolder(), "signal.wav");
  expect(earglass(["generate", signal, "-o", path, ...flags])).toMatchObject({ status: 0, stderr: "" });
  return { path, samples: readFloatWav(readFileSync(path)).channels[0] };
}

test.each(["sine", "two-tone", "white", "pink", "sweep"])("%s has its level, and fades in and out", (signal) => {
  const { samples } = generate(signal, "--level", "-18");
  expect(samples).toHaveLength(480000);
  expect(
    Math.abs(10 * Math.log10((2 * samples.reduce((sum, x) => sum + x * x, 0)) / samples.length) + 18),
  ).toBeLessThan(0.1);
  expect(Math.max(...[...samples.slice(0, 5), ...samples.slice(-5)].map(Math.abs))).toBeLessThan(1e-4);
});

test("a sine is the closed form, and a sweep passes the geometric mean of its ends halfway", () => {
  const { samples, path } = generate("sine", "--frequency", "997");
  expect(largestDifference(samples.slice(1000, -1000), sine(480000, 997 / 48000, -20).slice(1000, -1000))).toBeLessThan(
    1e-7,
  );
  expect(
    earglassJson(["analyze", path, "--distortion", "--window", "rectangular"]).channels[0].distortion.thdn,
  ).toBeLessThan(-130);
  const middle = generate("sweep", "--frequency", "100", "--second", "10k").samples.slice(237600, 242400);
  expect(Math.abs(middle.filter((x, n) => x >= 0 && middle[n - 1] < 0).length - 100)).toBeLessThanOrEqual(1);
});

test("an impulse is one sample", () => {
  const { samples } = generate("impulse", "--level", "0", "--duration", "1s");
  expect([samples[0], samples.filter((x) => x !== 0).length]).toEqual([1, 1]);
});

test.each([
  ["white", 1],
  ["pink", 0],
])("%s noise rises %i dB with each third of an octave", (signal, slope) => {
  const { bands } = earglassJson([
    "analyze",
    generate(signal, "--duration", "22s").path,
    "--bands",
    "3",
    "--overlap",
    "0.75",
  ]).channels[0];
  for (let band = 13; band < 31; band++)
    expect(Math.abs(bands[band].level - bands[30].level - slope * (band - 30))).toBeLessThan(0.3);
});

test("changes of level, frequency and signal make no step", () => {
  const knobs = new Float64Array(PARAMETER_COUNT);
  const generator = new SignalGenerator(48000, knobs, new Float32Array(1));
  const base = { signal: "sine", levelDb: -40, firstHz: 101, secondHz: 53, seconds: 1 };
  const output = new Float32Array(5 * 40 * 128);
  for (const [turn, change] of [
    {},
    { levelDb: 0 },
    { levelDb: 0, firstHz: 77 },
    { signal: "two-tone", levelDb: -3 },
    undefined,
  ].entries()) {
    setParameters(
      knobs,
      { ...base, signal: "two-tone", ...(turn < 3 && { signal: "sine" }), ...change },
      change !== undefined,
    );
    for (let block = 40 * turn; block < 40 * (turn + 1); block++)
      generator.render(output.subarray(128 * block, 128 * block + 128));
  }
  expect(Math.max(...output)).toBeGreaterThan(0.9);
  expect(largestDifference(output.subarray(1), output.subarray(0, -1))).toBeLessThan(
    (2 * Math.PI * 101) / 48000 + 1.5 / 960,
  );
  expect(Math.abs(output.at(-1))).toBe(0);
});

test("mid and side, with a calibration file", () => {
  const calibration = temporaryFile("mic.txt", '"Sens Factor =-.3386dB, SERNO: 1"\n100\t2\n10000\t-2\n');
  const tone = sine(48000, 100 / 48000, -20);
  const { channels, corrections } = earglassJson(
    ["analyze", "-", "--mid-side", "--calibration", calibration],
    wavFile([tone, tone.map((x) => x / 2)]),
  );
  expect(channels.map(({ name, peaks }) => [name, peaks[0].level])).toEqual([
    ["Mid", expect.closeTo(-24.5, 1)],
    ["Side", expect.closeTo(-34.04, 1)],
  ]);
  expect(corrections.calibration).toEqual({
    name: "mic.txt",
    sensitivity: "-0.3386 dB",
    frequencies: [100, 10000],
    levels: [2, -2],
  });
});
