import { expect, test } from "vitest";
import { Oscilloscope } from "../../src/live/analysis/oscilloscope.ts";
import { mono } from "../support/analysis.ts";
import { mix, noise, toneOf } from "../support/signals.ts";

const STEREO = { sampleRate: 48000, channelNames: ["Left", "Right"] };

test("the trigger is at the same phase of an offset, distorted and noisy tone, wherever the blocks end", () => {
  const samples = mix(toneOf(97, -6, 1), toneOf(291, -20, 1), noise(48000, 1, 0.001)).map((sample) => sample + 0.2);
  const scope = new Oscilloscope(mono(48000), 0.02);
  scope.push([samples.subarray(0, 9000)]);
  for (let start = 9000; start < 40000; start += 3001) {
    scope.push([samples.subarray(start, start + 3001)]);
    const { channels, trigger } = scope.read();
    // A quarter of a cycle later, the third harmonic is at its trough.
    expect(channels[0][Math.round(trigger + 48000 / 97 / 4)]).toBeCloseTo(0.2 + 0.501 - 0.1, 2);
  }
});

test.each([
  ["opposed", (left) => left.map((sample) => -sample / 10), -1],
  ["unrelated, on the same offset", (left) => left.toReversed(), 0],
  ["silent", (left) => left.map(() => 0), undefined],
  ["only an offset", (left) => left.map(() => 0.1), undefined],
])("the correlation with a channel that is %s", (_, rightOf, expected) => {
  const left = noise(96000).map((sample) => sample + 0.5);
  const scope = new Oscilloscope(STEREO, 0.04);
  scope.push([left, rightOf(left)]);
  expect(scope.read().correlation).toEqual(expected === undefined ? undefined : expect.closeTo(expected, 1));
});
