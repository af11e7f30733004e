import { expect, test } from "vitest";
import { measure as measureSweep, prepareSweep } from "../../src/api/measure.ts";
import { transfer } from "../../src/api/transfer.ts";
import { calibrate } from "../../src/measure/arithmetic.ts";
import { gainDb } from "../support/direct-convolution.ts";
import { distorted, madeRoom, recording, responseErrors, sweepOf, throughRoom } from "../support/rooms.ts";
import { concat, mix, noise, silence, sine } from "../support/signals.ts";
import { delayed, resampled } from "../support/systems.ts";

const measure = (x, y) => transfer(recording("x", x), recording("y", y));
const take = (run, samples) => measureSweep(run, recording("y", samples));
const sweepRun = (options) => prepareSweep({ channelCount: 2, speaker: 1, marksChannel: 0, ...options });
const ROOM = madeRoom(0.3);
const X = sweepOf({ seconds: 1.5 });
const Y = throughRoom(X, ROOM, 1e-5);
const SHORT = sweepRun({ sampleRate: 48000, levelDb: -14, seconds: 1, decaySeconds: 0.5 });

test.each([
  ["short", sweepOf({ seconds: 0.25 })],
  ["abrupt", sweepOf({ seconds: 1, fade: 0, phase: Math.PI / 2 })],
  ["between silences", concat(silence(0.7), X, silence(0.3))],
  ["repeated", concat(X, silence(0.6), X)],
  ["up to half the rate", sweepOf({ seconds: 1, from: 5, to: 24000 })],
])("another program's sweep is recognised, also when it is %s", (_, x) => {
  const result = measure(x, throughRoom(x, ROOM, 1e-6));
  expect(responseErrors(result, ROOM, 480).db).toBeLessThan(0.1);
  expect(result.delaySeconds * 48000).toBeCloseTo(480, 1);
  expect([result.driftPpm, result.warnings]).toEqual([undefined, []]);
});

test("a late, inverted take with an offset keeps its response", () => {
  const result = measure(
    X,
    concat(silence(5), Y).map((y) => 0.05 - y),
  );
  expect(responseErrors(result, ROOM, 480).db).toBeLessThan(0.1);
  expect(result.delaySeconds).toBeCloseTo(5.01, 6);
  // The direct sound of 0.5 has 20 of the 24 kHz.
  const { samples, startSeconds } = result.impulse;
  expect([samples[Math.round((5.01 - startSeconds) * 48000)], result.polarity]).toEqual([expect.closeTo(-0.42, 2), -1]);
});

test("there is no reading outside the swept band, or under the noise", () => {
  const x = sweepOf({ seconds: 1, from: 100, to: 2000 });
  const { frequencies } = measure(x, throughRoom(x, ROOM, 1e-5));
  expect([frequencies[0], frequencies.at(-1)]).toEqual([expect.closeTo(100, -0.5), expect.closeTo(2000, -1.2)]);

  const subwoofer = Float32Array.from({ length: 4800 }, (_, n) => ((n / 96) ** 3 * Math.exp(-n / 96)) / 576);
  const low = measure(X, throughRoom(X, subwoofer, 1e-4));
  expect(low.frequencies.at(-1)).toBeLessThan(1000);
  expect(low.warnings[0]).toMatch(/no reading above \d+ Hz, where the response is under the noise/);
});

test("timing marks from one speaker give another speaker's delay, whenever the recording started", () => {
  const [left, right] = SHORT.outputs;
  const heard = mix(
    throughRoom(left, madeRoom(0.3, 499.5), 1e-5),
    concat(throughRoom(right, madeRoom(0.3, 400.25, 2)), silence(0.1)),
  );
  for (const seconds of [0, 0.731]) {
    const { delaySeconds, timingReferenceSeconds } = take(SHORT, concat(silence(seconds), heard));
    expect((delaySeconds - timingReferenceSeconds) * 48000).toBeCloseTo(400.25 - 499.5, 1);
  }
});

test("timing marks are found in a reference file, and the drift is unknown if they were not recorded", () => {
  const both = mix(SHORT.sweep, SHORT.marks);
  expect(measure(both, resampled(throughRoom(both, ROOM, 1e-4), -50)).driftPpm).toBeCloseTo(-50, 0);
  expect(take(SHORT, throughRoom(SHORT.sweep, ROOM, 1e-4))).toMatchObject({
    driftPpm: undefined,
    warnings: [expect.stringContaining("timing marks were not all found")],
  });
});

test.each(
  [0.5, 1.2, SHORT.sweep.length / 48000 - 0.6].flatMap((seconds) => [1024, 4096].map((count) => [seconds, count])),
)("at %d s, %i samples of silence that the output puts in are named as a dropout", (seconds, count) => {
  const [both, at] = [mix(SHORT.sweep, SHORT.marks), Math.round(seconds * 48000)];
  const late = concat(both.subarray(0, at), new Float32Array(count), both.subarray(at));
  expect(() => take(SHORT, throughRoom(late, ROOM, 1e-4))).toThrow(/has a dropout: its timing marks/);
});

test("harmonics above the sweep's end are kept, THD is their sum, and the calibration applies at each one's own frequency", () => {
  const x = sweepOf({ seconds: 2, from: 50, to: 5000, amplitude: 1 });
  const result = measure(x, throughRoom(distorted(x), delayed(Float32Array.of(1, ...silence(0.2)), 9), 1e-6));
  const at = ({ frequencies, levels }, hz) => levels[frequencies.findIndex((each) => each > 0.99 * hz)];
  expect(at(result.harmonics[1], 4000)).toBeCloseTo(20 * Math.log10(0.01 / 1.03), 1);
  expect(at(result.thd, 1000)).toBeCloseTo(20 * Math.log10(Math.hypot(0.05, 0.01) / 1.03), 1);

  const own = calibrate(result, { name: "microphone", frequencies: [1200, 1800], levels: [0, 6] });
  expect(at(own.harmonics[0], 1000)).toBeCloseTo(20 * Math.log10(0.05 / 1.03) - 6, 1);
  expect(at(own.thd, 1000)).toBeCloseTo(20 * Math.log10(Math.hypot(0.05, 0.01) / 1.03) - 6, 1);
  expect([500, 3000].map((hz) => gainDb(own.impulse.samples, hz))).toEqual(
    [0, -6].map((db) => expect.closeTo(20 * Math.log10(0.103) + db, 1)),
  );
});

const without = (samples, seconds, count) =>
  concat(samples.subarray(0, seconds * 48000), samples.subarray(seconds * 48000 + count));

test.each([
  ["has lost samples", () => without(Y, 0.5, 128), /dropout.* at 0\.50 s/],
  ["has a gap", () => Y.slice().fill(0, 60000, 60256), /dropout.* at 1\.25 s/],
  [
    "was played with a gap",
    () => throughRoom(concat(X.subarray(0, 24000), silence(0.005), X.subarray(24000)), ROOM),
    /dropout/,
  ],
  ["is noisy", () => throughRoom(X, ROOM, 0.03), /only \d+ dB above the noise\. Raise the level/],
  ["hums", () => mix(Y, sine(Y.length, 100 / 48000, -40)), /sinks into the noise/],
  ["starts late", () => Y.subarray(15000), /starts after the sweep does/],
  ["ends early", () => Y.subarray(0, 60000), /ends before the sweep does/],
  ["cuts the decay", () => throughRoom(X, madeRoom(2)).subarray(0, 80000), /ends before the decay does/],
])("a take that %s is flagged", (_, heard, warning) => {
  expect(measure(X, heard()).warnings).toContainEqual(expect.stringMatching(warning));
});

test.each([
  [
    () =>
      measure(
        X,
        Y.map((y) => Math.max(-1, Math.min(1, 12 * y))),
      ),
    /y is clipped/,
  ],
  [
    () =>
      measure(
        X,
        Y.map((y) => Math.min(0.1, y)),
      ),
    /y is clipped/,
  ],
  [() => measure(X, throughRoom(sweepOf({ seconds: 1.75 }), ROOM, 1e-5)), /nothing in common/],
  [() => measure(X, noise(90000, 1, 0.1)), /nothing in common/],
  [() => measure(X, Y.subarray(0, 100)), /nothing in common|is silent/],
  [() => take(SHORT, without(throughRoom(mix(SHORT.sweep, SHORT.marks), ROOM, 1e-5), 0.5, 64)), /has a dropout/],
  [() => take(SHORT, without(throughRoom(mix(SHORT.sweep, SHORT.marks), ROOM, 1e-5), 1.2, 64)), /has a dropout/],
  [() => sweepRun({ sampleRate: 48000, levelDb: 3, seconds: 5 }), /would clip/],
  [() => sweepRun({ sampleRate: 48000, levelDb: -20, seconds: 5, toHz: 30000 }), /between 1 and 24000 Hz/],
  [() => sweepRun({ sampleRate: 192000, levelDb: -20, seconds: 60 }), /Shorten the sweep to 11.5 s or less/],
])("bad take or setting %# is refused", (run, cause) => expect(run).toThrow(cause));

test("the signal starts quiet, and plays at the level that is set", () => {
  const [both] = sweepRun({ sampleRate: 48000, levelDb: -14, seconds: 1, speaker: undefined }).outputs;
  expect(both.findIndex((sample) => sample !== 0)).toBeGreaterThan(4800);
  expect(both.reduce((most, sample) => Math.max(most, Math.abs(sample)))).toBeCloseTo(10 ** (-14 / 20), 4);
});

test("a sweep that was played a tenth too slowly is flagged", () => {
  const { warnings } = measure(sweepOf({ seconds: 3 }), throughRoom(sweepOf({ seconds: 3.3 }), ROOM, 1e-5));
  expect(warnings).toContainEqual(expect.stringContaining("the sweep that was played"));
});

test("the end of a narrow sweep is not read as distortion", () => {
  const x = sweepOf({ seconds: 2, to: 200, fade: 0.005 });
  const { harmonics } = measure(x, throughRoom(x, ROOM, 1e-6));
  const levels = harmonics.flatMap((harmonic) => harmonic.levels);
  expect(levels.length).toBeGreaterThan(0);
  expect(Math.max(...levels)).toBeLessThan(-80);
});
