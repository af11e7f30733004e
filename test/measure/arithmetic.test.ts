import { expect, test } from "vitest";
import { correct } from "../../src/api/correct.ts";
import { levelAt, logFrequencies } from "../../src/dsp/curve.ts";
import { averageSnapshots } from "../../src/formats/snapshot/average.ts";
import { measurementToSnapshot, snapshotToMeasurements } from "../../src/formats/snapshot/measurement.ts";
import { meanByPower, multiply } from "../../src/measure/arithmetic.ts";
import { DEFAULT_CORRECTION } from "../../src/measure/correction/correction.ts";
import { arrivalSeconds, validRange } from "../../src/measure/measurement.ts";
import { RunningMean } from "../../src/measure/running-mean.ts";

function curve(fromHz, toHz, levelDb, fields = {}) {
  const frequencies = logFrequencies(fromHz, toHz, 24);
  return { frequencies, levels: frequencies.map(levelDb), warnings: [], ...fields };
}

test("each operand of a mean counts only inside its own valid range", () => {
  const mean = meanByPower([curve(200, 1600, () => 10), curve(25, 12800, () => 0)]);
  expect(validRange(mean)).toEqual({ fromHz: 25, toHz: 12800 });
  // The mean of the powers 1 and 10 is 5.5.
  expect([100, 800, 3200].map((hz) => levelAt(mean, hz))).toEqual([0, 7.404, 0].map((db) => expect.closeTo(db, 3)));
});

test("a peak at the lower end of one measurement is not corrected below that end", () => {
  const measurements = [curve(20, 20000, () => 0), curve(200, 20000, (hz) => (hz < 210 ? 8 : 0))];
  const [{ correction }] = correct(measurements, { ...DEFAULT_CORRECTION, sampleRate: 48000 }).speakerCorrections;
  for (const hz of [25, 50, 100]) expect(levelAt(correction.curve, hz)).toBeCloseTo(0, 2);
});

test("a mean has the mean arrival time of those operands that have a timing reference", () => {
  const timed = (delaySeconds, timingReferenceSeconds) =>
    curve(20, 200, () => 0, { delaySeconds, timingReferenceSeconds });
  expect(arrivalSeconds(meanByPower([timed(0.502, 0.5), timed(0.104, 0.1), timed(7)]))).toBeCloseTo(0.003, 9);
  expect(arrivalSeconds(meanByPower([timed(1), timed(2)]))).toBeUndefined();
});

test("a product adds the filter's gain over the measurement's range, and has no phase", () => {
  const product = multiply(
    curve(100, 800, () => -3, { phase: [0] }),
    curve(10, 20000, () => 5),
  );
  expect([validRange(product), levelAt(product, 400), product.phase]).toEqual([
    { fromHz: 100, toHz: 800 },
    2,
    undefined,
  ]);
});

test("an average of stored measurements keeps their warnings, and their speaker if it is the same", () => {
  const stored = (speaker, warning) => measurementToSnapshot(curve(20, 200, () => 0, { speaker, warnings: [warning] }));
  const average = (...snapshots) => snapshotToMeasurements(averageSnapshots(snapshots))[0];
  expect(average(stored(1, "Noisy."), stored(1, "Cut short."))).toMatchObject({
    speaker: 1,
    warnings: ["Noisy.", "Cut short."],
  });
  expect(average(stored(0, "Noisy."), stored(1, "Noisy."))).toMatchObject({ speaker: undefined, warnings: ["Noisy."] });
});

test("a mean covers every range that joins up, even if the most detailed operand is the narrowest", () => {
  const coarse = (frequencies) => ({ frequencies, levels: frequencies.map(() => 0), warnings: [] });
  const operands = [
    curve(200, 1600, () => 10),
    coarse([25, 100, 400]),
    coarse([800, 3200, 6400]),
    coarse([15000, 20000]),
  ];
  for (const mean of [
    meanByPower(operands),
    snapshotToMeasurements(averageSnapshots(operands.map(measurementToSnapshot)))[0],
  ]) {
    expect(validRange(mean)).toEqual({ fromHz: 25, toHz: 6400 });
    expect([100, 600, 3200].map((hz) => levelAt(mean, hz))).toEqual([0, 10, 0].map((db) => expect.closeTo(db, 3)));
    expect(mean.warnings).toEqual([expect.stringContaining("leaves out the measurement from 15000 to 20000 Hz")]);
  }
});

test("a speaker's deviation counts only inside its own valid range", () => {
  const [whole, narrow] = [curve(20, 20000, () => 0, { speaker: 0 }), curve(2000, 20000, () => 0, { speaker: 1 })];
  narrow.levels[0] = 6;
  // One point in 80 is 6 dB off, which is 0.67 dB RMS before any smoothing.
  const [{ correction }] = correct([whole, narrow], { ...DEFAULT_CORRECTION, sampleRate: 48000 }).speakerCorrections;
  expect(correction.rmsErrorBeforeDb).toBeLessThan(0.67);
});

test("a running mean gives each of 40 measurements the same weight, inside its own range", () => {
  const running = new RunningMean();
  // The nth measurement has the power n and arrives after n ms. Only every fourth one extends below 200 Hz.
  for (let n = 1; n <= 40; n++) {
    const measurement = curve(n % 4 === 0 ? 25 : 200, 12800, () => 10 * Math.log10(n));
    const coherence = measurement.levels.map(() => n / 40);
    running.add({ ...measurement, coherence, delaySeconds: n / 1000, timingReferenceSeconds: 0 });
  }
  const mean = running.mean();
  expect([running.count, arrivalSeconds(mean)]).toEqual([40, expect.closeTo(0.0205, 9)]);
  expect([50, 1000].map((hz) => 10 ** (levelAt(mean, hz) / 10))).toEqual(
    [22, 20.5].map((each) => expect.closeTo(each, 6)),
  );
  expect([mean.coherence[0], mean.coherence.at(-1)]).toEqual([22, 20.5].map((each) => expect.closeTo(each / 40, 6)));
});
