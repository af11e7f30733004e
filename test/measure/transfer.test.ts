import { expect, test } from "vitest";
import { transfer } from "../../src/api/transfer.ts";
import { madeRoom, recording, throughRoom } from "../support/rooms.ts";
import { concat, mix, noise, silence, sine } from "../support/signals.ts";
import { delayed, peaksDb, resampled, throughPeaks } from "../support/systems.ts";

const PEAKS = [
  [80, 8, 2],
  [900, -9, 3],
  [6000, 5, 1],
];
const X = noise(5 * 48000, 1, 0.1);
const Y = throughPeaks(X, PEAKS);
const measure = (x, y, size) => transfer(recording("x", x), recording("y", y), { size });
const hiss = (amplitude) => noise(X.length, 99, amplitude);

function worstDb({ frequencies, levels }, expected = (hz) => peaksDb(PEAKS, hz)) {
  const bins = [...frequencies.keys()].filter((bin) => frequencies[bin] >= 20 && frequencies[bin] <= 20000);
  expect(bins.length).toBeGreaterThan(1000);
  return Math.max(...bins.map((bin) => Math.abs(levels[bin] - expected(frequencies[bin]))));
}

test.each([0, 1, 4321, 48000, -500])(
  "a known system, %i samples late and in noise, is measured within 0.3 dB and a sample",
  (delay) => {
    const result = measure(X, mix(delayed(Y, delay), hiss(0.001)));
    expect(Math.abs(result.delaySeconds * 48000 - delay)).toBeLessThanOrEqual(1);
    expect(worstDb(result)).toBeLessThan(0.3);
    expect([result.driftPpm, result.warnings]).toEqual([0, []]);
  },
);

test("phase, coherence and the impulse response are those of an inverting echo in noise", () => {
  const echo = mix(
    delayed(X, 100).map((x) => -x),
    delayed(X, 112).map((x) => x / 2),
  );
  const { phase, impulse, polarity } = measure(X, echo, 4096);
  const peak = 100 - Math.round(impulse.startSeconds * 48000);
  expect(polarity).toBe(-1);
  // −1 + ½·e^(−iπ/2), at 1 kHz.
  expect(phase[Math.round((1000 * 4096) / 48000)]).toBeCloseTo((Math.atan2(-0.5, -1) * 180) / Math.PI, 0);
  expect([0, 1, 12].map((lag) => impulse.samples[peak + lag])).toEqual(
    [-1, 0, 0.5].map((tap) => expect.closeTo(tap, 2)),
  );
  const { coherence } = measure(X, mix(X, hiss(0.05)), 1024);
  expect(coherence.reduce((a, b) => a + b) / coherence.length).toBeCloseTo(0.8, 2);
});

test("a notch keeps its depth wherever the recordings of a bass-heavy sound begin and end", () => {
  const notch = [[1000, -30, 1]];
  const x = mix(noise(3 * 48000, 1, 0.01), sine(3 * 48000, 50 / 48000, -10));
  const y = throughPeaks(x, notch);
  for (const start of [9600, 9720, 9840]) {
    const { frequencies, levels } = measure(...[x, y].map((each) => each.slice(start, start + 96000)));
    const bin = frequencies.findIndex((hz) => hz >= 1000);
    expect(levels[bin]).toBeCloseTo(peaksDb(notch, frequencies[bin]), 1);
  }
});

test("a short burst at the very start serves as the reference", () => {
  const burst = X.map((sample, n) => (n < 500 ? sample : 0));
  expect(worstDb(measure(burst, throughPeaks(burst, PEAKS)))).toBeLessThan(0.3);
});

test("a sweep serves as the reference", () => {
  const growth = Math.log(23000 / 10) / X.length;
  const sweep = Float32Array.from({ length: X.length + 9600 }, (_, n) =>
    n < X.length ? 0.1 * Math.sin((2 * Math.PI * 10 * Math.expm1(growth * n)) / growth / 48000) : 0,
  );
  const result = measure(sweep, mix(delayed(throughPeaks(sweep, PEAKS), 2000), noise(sweep.length, 3, 1e-4)));
  expect(Math.abs(result.delaySeconds * 48000 - 2000)).toBeLessThanOrEqual(1);
  expect(worstDb(result)).toBeLessThan(0.3);
});

test.each([100, -100, 7])("a clock that drifts by %i ppm is found, and the magnitude stays right", (ppm) => {
  const result = measure(X, mix(delayed(resampled(Y, ppm), 3000), hiss(0.001)));
  expect(Math.abs(result.driftPpm - ppm)).toBeLessThan(0.2);
  expect(worstDb(result)).toBeLessThan(0.3);
});

test.each([7, -6])("noise that repeats, %i s late, is aligned with the right repetition", (seconds) => {
  const looped = concat(...Array(3).fill(X.subarray(0, 4 * 48000)));
  const heard = delayed(concat(looped, silence(8)), seconds * 48000);
  const result = measure(looped, heard, 4096);
  expect(result.delaySeconds).toBe(seconds);
  expect(worstDb(result, () => 0)).toBeLessThan(0.3);
});

test.each([80, 200, 500])("a subwoofer that ends at %i Hz is not mistaken for a jump in delay", (cornerHz) => {
  const pole = Math.exp((-2 * Math.PI * cornerHz) / 48000);
  const x = noise(8 * 48000, 1, 0.1);
  const low = new Float64Array(x);
  for (let order = 0; order < 4; order++) for (let n = 1; n < low.length; n++) low[n] += pole * (low[n - 1] - low[n]);
  const result = measure(x, mix(new Float32Array(low), noise(x.length, 99, 1e-4)));
  expect([result.frames > 0.99 * x.length, result.driftPpm]).toEqual([true, 0]);
  const bin = result.frequencies.findIndex((hz) => hz >= cornerHz);
  expect(Math.abs(result.levels[bin] + 12.04)).toBeLessThan(0.3);
});

test("if the delay jumps once, the longer part is used, with a warning", () => {
  const late = delayed(Y, 128);
  const result = measure(
    X,
    Y.map((sample, n) => (n < 1.5 * 48000 ? sample : late[n])),
  );
  expect(worstDb(result)).toBeLessThan(0.3);
  expect(result.warnings).toEqual([expect.stringContaining("The delay jumped")]);
});

test.each([
  [() => measure(X, new Float32Array(X.length)), /y is silent/],
  [
    () =>
      measure(
        X,
        X.map((x) => Math.max(-1, Math.min(1, 11 * x))),
      ),
    /y is clipped/,
  ],
  [
    () =>
      measure(
        X,
        X.map((x) => Math.max(-0.05, Math.min(0.05, x))),
      ),
    /y is clipped/,
  ],
  [() => measure(sine(X.length, 1 / 48, -20), sine(X.length, 1 / 48, -26)), /x is a tone/],
  [() => measure(X, hiss(0.1)), /y has nothing in common with x/],
  [() => measure(X.slice(0, 9000), hiss(0.1).slice(0, 9000)), /nothing in common|share only/],
  [() => measure(X, Y, 2 ** 18), /too few for a size of 262144/],
  [
    () =>
      measure(
        X,
        Y.map((_, n) => Y[n - 40 * Math.floor(n / 37500)]),
      ),
    /keeps jumping/,
  ],
])("bad measurement %# names its cause", (run, cause) => expect(run).toThrow(cause));

test("a float recording beyond full scale, or a full-scale one, is not taken for clipped", () => {
  expect(
    worstDb(
      measure(
        X,
        Y.map((y) => 100 * y),
      ),
      (hz) => 40 + peaksDb(PEAKS, hz),
    ),
  ).toBeLessThan(0.3);
  const loud = X.map((x) => 10 * x);
  expect(worstDb(measure(X, loud), () => 20)).toBeLessThan(0.01);
  const growth = Math.log(23000 / 10) / X.length;
  const sweep = X.map((_, n) => Math.sin((2 * Math.PI * 10 * Math.expm1(growth * n)) / growth / 48000));
  expect(worstDb(measure(sweep, sweep), () => 0)).toBeLessThan(0.01);
});

test("noise that is too short for a room's decay gets a warning", () => {
  const x = noise(3 * 48000, 5, 0.1);
  expect(measure(x, throughRoom(x, madeRoom(2), 1e-4)).warnings).toContainEqual(
    expect.stringContaining("rings for longer"),
  );
});

test("a sweep in even steps of Hz is flagged, and its drift is not known", () => {
  const x = X.map((_, n) => 0.1 * Math.sin((Math.PI * 0.4 * n * n) / X.length));
  const { warnings, driftPpm } = measure(x, delayed(x, 10));
  expect([warnings[0], driftPpm]).toEqual([expect.stringContaining("not a rising exponential sweep"), undefined]);
});

test("a very small size reads a wire as 0 dB, and is named as the cause if the response outlasts it", () => {
  const x = noise(48000, 3, 0.2);
  const through = (y) => transfer(recording("x", x), recording("y", y), { size: 32 });
  for (const db of through(x).levels) expect(db).toBeCloseTo(0, 3);
  expect(() => through(throughRoom(x, noise(1000, 5, 0.02)))).toThrow(/A size of 32 is too small.* Use a size of 4096/);
});
