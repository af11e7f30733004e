import { expect, test } from "vitest";
import { transfer, transferEachSweep } from "../../src/api/transfer.ts";
import { levelAt } from "../../src/dsp/curve.ts";
import { measureRoom } from "../../src/measure/room/room.ts";
import { throughRoom } from "../support/rooms.ts";
import { concat, mix, noise, silence } from "../support/signals.ts";

/** A low rate keeps these recordings short. */
const RATE = 8000;
const recording = (name, samples) => ({ name, sampleRate: RATE, samples });
const gap = (seconds) => silence(seconds, RATE);
const scaled = (samples, gain) => samples.map((sample) => gain * sample);
const heard = (...parts) => recording("y", throughRoom(concat(...parts), concat(gap(0.01), [1]), 1e-5));

const GROWTH = 1.5 / Math.log(3500 / 20);
const SWEEP = gap(1.5).map((_, n) => {
  const time = n / RATE;
  const fade = Math.sin((Math.PI / 2) * Math.min(1, time / 0.02, (1.5 - time) / 0.01)) ** 2;
  return 0.25 * fade * Math.sin(2 * Math.PI * 20 * GROWTH * Math.expm1(time / GROWTH));
});
const TURN = concat(SWEEP, gap(0.7));
const IN_TURN = [concat(TURN, gap(2.2)), concat(gap(2.2), TURN)].map((samples) => recording("x", samples));
const BOTH = [scaled(TURN, 0.5), scaled(TURN, 0.25)];

const summary = (measurement, hz = 1000) => [levelAt(measurement, hz), measurement.delaySeconds, measurement.warnings];
const reads = (db, seconds, warnings = []) => [expect.closeTo(db, 1), expect.closeTo(seconds, 4), warnings];

test.each([0, 3])("speakers that were swept in turn give one measurement each, %d s into the recording", (late) => {
  const measurements = transferEachSweep(IN_TURN, heard(gap(late), ...BOTH));
  expect(measurements.map((each) => summary(each))).toEqual([reads(-6.02, late + 0.01), reads(-12.04, late + 0.01)]);
  expect(measurements.map(({ speaker }) => speaker)).toEqual([0, 1]);
});

test("a subwoofer's sweep is found beside a full-range speaker's", () => {
  // Four one-pole low-passes at 80 Hz pass 40 Hz at −40·log10(1.25) dB.
  const tau = RATE / (2 * Math.PI * 80);
  const subwoofer = gap(0.1).map((_, n) => ((n / tau) ** 3 * Math.exp(-n / tau)) / (6 * tau));
  const measurement = transfer(IN_TURN[1], heard(TURN, throughRoom(TURN, subwoofer)));
  expect([levelAt(measurement, 40), measurement.delaySeconds]).toEqual([
    expect.closeTo(-3.88, 1),
    expect.closeTo(0.016, 3),
  ]);
});

test("a reference with one sweep says that the recording has two, and can give each", () => {
  const [x, y] = [recording("x", SWEEP), heard(...BOTH)];
  const warning = expect.stringContaining("2 sweeps, which start at 0.0, 2.2 s. This is the response to sweep 1.");
  expect(summary(transfer(x, y))).toEqual(reads(-6.02, 0.01, [warning]));
  expect(transferEachSweep([x], y).map((each) => summary(each))).toEqual([reads(-6.02, 0.01), reads(-12.04, 2.21)]);
  expect(() => transfer(x, y, { sweepIndex: 2 })).toThrow("y has no sweep 3. It holds 2.");
});

test("another speaker's sweep is flagged if this speaker was silent", () => {
  expect(transfer(IN_TURN[1], heard(TURN, gap(2.2))).warnings).toEqual([expect.stringContaining("another speaker's")]);
});

test("a loud knock after the sweep is not a second sweep", () => {
  const knock = gap(0.1).map((_, n) => 0.9 * Math.exp(-n / 80) * Math.sin(n / 10));
  expect(transfer(recording("x", SWEEP), heard(scaled(TURN, 0.1), gap(1), knock, gap(1))).sweepCount).toBe(1);
});

test.each([
  ["a sweep", 0.09, TURN],
  ["a sweep", 0.15, TURN],
  ["a sweep", 0.37, TURN],
  ["noise", 0.15, noise(12 * RATE, 4, 0.2)],
])("with %s, a direct sound %d s before an echo of twice its height is kept", (_, seconds, x) => {
  const withDecay = concat(
    [1],
    noise(0.2 * RATE, 2, 0.01).map((sample, n) => sample * 10 ** ((-15 * n) / RATE)),
  );
  const room = mix(concat(gap(seconds), withDecay), concat(scaled(withDecay, 0.5), gap(seconds)));
  const { impulse, thd } = transfer(recording("x", x), recording("y", throughRoom(x, room, 1e-5)));
  expect(measureRoom(impulse).bands[4].values.c50).toBeCloseTo(-6.02, 0);
  expect(thd?.levels.filter((db) => db > -70) ?? []).toEqual([]);
});

test("a second harmonic of −14 dB is not taken for the direct sound", () => {
  const { harmonics } = transfer(recording("x", SWEEP), heard(TURN.map((x) => x + 1.6 * x * x)));
  expect(levelAt(harmonics[0], 500)).toBeCloseTo(20 * Math.log10((1.6 * 0.25) / 2), 1);
});
