/** Whatever is done to a sound, each reading moves as theory says, or gives a reason. */

import fc from "fast-check";
import { expect, test } from "vitest";
import { readingsOf, within } from "../support/meters.ts";
import { concat, mix, noise, silence, toneOf } from "../support/signals.ts";

const METERS = {
  soundLevel: { weighting: "A" },
  loudness: {},
  truePeak: true,
  distortion: {},
  bands: { perOctave: 1 },
};
const between = (min, max) => fc.double({ min, max, noNaN: true });
const SOUNDS = fc.record({
  hz: between(45, 1200),
  db: between(-40, -3),
  thd: between(-80, -20),
  phase: between(0, 6.28),
});
const check = (numRuns, ...parts) => fc.assert(fc.property(SOUNDS, ...parts), { seed: 12, numRuns });

const soundOf = ({ hz, db, thd, phase }, seconds, rate = 16000) =>
  mix(toneOf(hz, db, seconds, rate, phase), toneOf(3 * hz, db + thd, seconds, rate));

/** Levels, which move with the gain, and ratios, which do not. */
function read(samples, options) {
  const { soundLevel, loudness, truePeak, distortion, bands } = readingsOf([samples], METERS, {
    rate: 16000,
    ...options,
  });
  const { leq, fastMax, l50, cPeak } = soundLevel[0].value;
  const band = 10 * Math.log10(bands[0].value.reduce((sum, { level }) => sum + 10 ** (level / 10), 0));
  const { integrated, maxMomentary } = loudness.value ?? {};
  return {
    levels: { leq, fastMax, l50, cPeak, band, integrated, maxMomentary },
    truePeak: truePeak[0].value,
    thd: distortion[0].value?.thd,
    reasons: { l50: soundLevel[0].reason, loudness: loudness.reason, thd: distortion[0].reason },
  };
}

const moved = (levels, db, tolerance) =>
  Object.fromEntries(Object.entries(levels).map(([name, level]) => [name, within(level + db, tolerance)]));

test("a gain shifts every level by that gain, and changes no ratio", () => {
  check(8, between(-15, 20), (sound, gain) => {
    const [before, after] = [read(soundOf(sound, 2)), read(soundOf({ ...sound, db: sound.db + gain }, 2))];
    expect(after).toMatchObject({
      levels: moved(before.levels, gain, 0.02),
      truePeak: within(before.truePeak + gain, 0.02),
      thd: within(sound.thd, 0.05),
    });
  });
});

test("a DC offset changes only the true peak", () => {
  check(8, between(-0.3, 0.3), (sound, offset) => {
    const samples = soundOf(sound, 2);
    expect(read(samples.map((sample) => sample + offset))).toMatchObject({
      levels: moved(read(samples).levels, 0, 0.02),
      thd: within(sound.thd, 0.05),
    });
  });
});

test("no reading depends on the block lengths", () => {
  check(8, fc.array(fc.integer({ min: 1, max: 9000 }), { minLength: 3, maxLength: 6 }), (sound, blocks) => {
    const samples = mix(soundOf(sound, 1.5), noise(24000, 1, 1e-4));
    const { levels, truePeak, thd } = read(samples);
    expect(read(samples, { blocks: [...blocks, 500] })).toMatchObject({
      levels: moved(levels, 0, 0.001),
      truePeak: within(truePeak, 0.001),
      thd: within(thd, 0.001),
    });
  });
});

test("no reading depends on the sample rate", () => {
  check(6, fc.constantFrom(22050, 44100, 96000), (sound, rate) => {
    expect(read(soundOf(sound, 2, rate), { rate })).toMatchObject({
      levels: moved(read(soundOf(sound, 2)).levels, 0, 0.1),
      thd: within(sound.thd, 0.05),
    });
  });
});

test("a sound's position in a file does not change its energy, maxima or distortion", () => {
  check(16, between(0, 2), between(0.7, 2), (sound, wait, seconds) => {
    const burst = soundOf(sound, seconds).map(
      (sample, n, { length }) => sample * Math.min(1, n / 320, (length - n) / 320),
    );
    const [first, later] = [0, wait].map((start) =>
      read(concat(silence(start, 16000), burst, silence(2 - start, 16000))),
    );
    const { leq, fastMax, band, maxMomentary } = first.levels;
    expect(later).toMatchObject({
      levels: moved({ leq, fastMax, band, maxMomentary }, 0, 0.1),
      truePeak: within(first.truePeak, 0.02),
      thd: within(sound.thd, 0.1),
    });
  });
});

test("a truncated steady sound reads the same, or gets a reason", () => {
  check(30, between(-2.5, 0.3), (sound, exponent) => {
    const seconds = 10 ** exponent;
    const [whole, { levels, thd, reasons }] = [2, seconds].map((each) => read(soundOf(sound, each)));
    const expectSameOrReason = (value, expected, reason) =>
      value === undefined ? expect(reason).toMatch(/\w/) : expect(value).toEqual(within(expected, 0.15));
    expectSameOrReason(thd, sound.thd, reasons.thd);
    expectSameOrReason(levels.l50, whole.levels.l50, reasons.l50);
    expectSameOrReason(levels.integrated, whole.levels.integrated, reasons.loudness);
    if (seconds * sound.hz >= 15)
      expect(levels).toMatchObject(moved({ leq: whole.levels.leq, band: whole.levels.band }, 0, 0.15));
  });
});
