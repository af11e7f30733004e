import { describe, expect, test } from "vitest";
import { weightingDb } from "../../src/analysis/corrections.ts";
import { SoundLevelMeter } from "../../src/analysis/meters/sound-level.ts";
import { WeightingFilter } from "../../src/analysis/meters/weighting-filter.ts";
import { mono, spectrumOf } from "../support/analysis.ts";
import { gainDb, logSpaced } from "../support/direct-convolution.ts";
import { readingsOf, within } from "../support/meters.ts";
import { concat, mix, silence, sine, toneOf } from "../support/signals.ts";

/** IEC 61672-1, table 3: A and C, by the number of the third-octave band. */
const TABLE = {
  10: [-70.4, -14.3],
  13: [-50.5, -6.2],
  15: [-39.4, -3],
  18: [-26.2, -0.8],
  20: [-19.1, -0.3],
  24: [-8.6, 0],
  30: [0, 0],
  34: [1.3, -0.3],
  39: [-1.1, -3],
  42: [-6.6, -8.5],
  43: [-9.3, -11.2],
};

function meterOn(samples, corrections = {}, rate = 48000, settle = 0) {
  const meter = new SoundLevelMeter(mono(rate), corrections);
  meter.push([samples.subarray(0, settle)]);
  meter.reset();
  for (let start = settle; start < samples.length; start += 4000) meter.push([samples.subarray(start, start + 4000)]);
  meter.interrupt("file");
  return meter.read()[0].value;
}

describe.each([
  ["A", 0],
  ["C", 1],
])("%s weighting", (weighting, column) => {
  test("the formula gives the standard's table", () => {
    for (const [band, row] of Object.entries(TABLE))
      expect(Math.abs(weightingDb(weighting, 10 ** (band / 10)) - row[column])).toBeLessThanOrEqual(0.05);
  });

  test.each([44100, 96000])("the meter follows the table from 10 Hz to 20 kHz, at %i Hz", (rate) => {
    for (const [band, row] of Object.entries(TABLE)) {
      const { leq } = meterOn(sine(2 * rate, 10 ** (band / 10) / rate, -10), { weighting }, rate, rate);
      expect(Math.abs(leq + 10 - row[column]), `band ${band}`).toBeLessThan(0.1);
    }
  });

  test.each([8000, 22050, 44100, 48000, 192000])("the filter is within 0.02 dB of the formula, at %i Hz", (rate) => {
    const [taps] = new WeightingFilter(mono(rate), { weighting }).process([new Float32Array(4 * rate).fill(1, 0, 1)]);
    for (const hz of logSpaced(10, Math.min(20000, 0.45 * rate), 25))
      expect(gainDb(taps, hz, rate), `${hz} Hz`).toEqual(within(weightingDb(weighting, hz), 0.02));
  });
});

test.each([
  [0.2, -1, -7.4],
  [0.002, -18, -27],
])("a burst of %f s gives the maxima of the standard's table 4", (seconds, fast, slow) => {
  const { fastMax, slowMax, leq } = meterOn(
    Float32Array.from([...sine(48000 * seconds, 1 / 12), ...new Float32Array(48000 * (1 - seconds))]),
  );
  expect([fastMax, slowMax, leq]).toEqual([
    expect.closeTo(fast, 1),
    expect.closeTo(slow, 1),
    expect.closeTo(10 * Math.log10(seconds), 3),
  ]);
});

test("a calibration is subtracted and an offset added, in the spectrum, its peaks and the meter", () => {
  const corrections = { weighting: "A", splOffsetDb: 114, calibration: { frequencies: [10, 1000], levels: [4, 0] } };
  const samples = sine(96000, 100 / 48000, -20);
  const expected = -20 + 114 - 2 - 19.14;
  const { peaks, levels, rms } = spectrumOf(samples, { corrections, size: 48000 });
  expect([peaks[0].level, levels[100], meterOn(samples, corrections, 48000, 48000).leq, rms]).toEqual(
    [expected, expected, expected, -20].map((db) => expect.closeTo(db, 1)),
  );
});

test("the strongest peak is the strongest after weighting", () => {
  const samples = mix(sine(48000, 50 / 48000, -10), sine(48000, 2000 / 48000, -25));
  expect(spectrumOf(samples, { corrections: { weighting: "A" } }).peaks[0].frequency).toBeCloseTo(2000, 1);
});

const levelsOf = (samples, corrections, rate) =>
  readingsOf([samples], { soundLevel: corrections }, { rate }).soundLevel[0].value;

test.each([
  ["Z", 10, 0],
  ["Z", 20000, 0],
  ["A", 19.953, -50.5],
  ["A", 50.119, -30.2],
  ["C", 19.953, -6.2],
])(
  "in %s weighting, a file that starts on the crest of %f Hz, on an offset, shows no settling",
  (weighting, hz, gain) => {
    const { leq, fastMax } = levelsOf(
      toneOf(hz, -20, 3, 48000, Math.PI / 2).map((sample) => sample + 0.2),
      { weighting },
    );
    // The Fast level ripples at twice the tone's frequency.
    const ripple = 10 * Math.log10(1 + 1 / Math.hypot(1, 4 * Math.PI * hz * 0.125));
    expect([leq, fastMax]).toEqual([within(gain - 20, 0.1), within(gain - 20 + ripple, 0.1)]);
  },
);

test("L10, L50 and L90 are the levels that are exceeded for 10, 50 and 90 per cent of the time", () => {
  const samples = concat(
    ...[
      [-40, 6],
      [-30, 8],
      [-20, 6],
    ].map(([db, seconds]) => toneOf(1000, db, seconds, 8000)),
  );
  expect(levelsOf(samples, {}, 8000)).toMatchObject({
    l10: within(-20, 0.02),
    l50: within(-30, 0.02),
    l90: within(-40, 0.02),
  });
});

test.each([
  [31.5, 2.5],
  [500, 3.5],
  [8000, 3.4],
])("one cycle of %f Hz has the C-weighted peak of the standard's table 5", (hz, aboveSteady) => {
  const steady = levelsOf(toneOf(hz, -20, 1, 192000), { weighting: "C" }, 192000).leq;
  const cycle = concat(silence(0.6, 192000), toneOf(hz, -20, 1 / hz, 192000), silence(0.1, 192000));
  expect(levelsOf(cycle, { weighting: "A" }, 192000).cPeak - steady).toEqual(within(aboveSteady, 0.15));
});
