import { expect, test } from "vitest";
import { Resampler } from "../../src/dsp/resampler.ts";
import { largestDifference, sine } from "../support/signals.ts";

test.each([
  [44100, 48000],
  [96000, 44100],
  [8000, 48000],
])("from %i to %i Hz, a tone keeps its level and its phase, whatever the blocks", (from, to) => {
  const hz = 0.4 * Math.min(from, to);
  const input = sine(from / 10, hz / from);
  const resampler = new Resampler(1, from, to);
  const output = [];
  for (let start = 0; start < input.length; start += 37)
    output.push(...resampler.push([input.subarray(start, start + 37)])[0]);
  output.push(...resampler.finish()[0]);
  expect(Math.abs(output.length - to / 10)).toBeLessThanOrEqual(to / from + 1);
  expect(largestDifference(output.slice(500, 4000), sine(4000, hz / to).subarray(500))).toBeLessThan(1e-4);
});

test("a tone above the new Nyquist frequency is removed", () => {
  const [output] = new Resampler(1, 96000, 44100).push([sine(9600, 25000 / 96000)]);
  expect(Math.max(...output.subarray(500).map(Math.abs))).toBeLessThan(2e-5);
});
