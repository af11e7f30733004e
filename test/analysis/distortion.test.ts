import { expect, test } from "vitest";
import { detectionLimit } from "../../src/analysis/meters/detection-limit.ts";
import { DistortionMeter } from "../../src/analysis/meters/distortion.ts";
import { mono } from "../support/analysis.ts";
import { readingsOf, within } from "../support/meters.ts";
import { concat, mix, noise, silence, toneOf } from "../support/signals.ts";

const sumDb = (...levels) => 10 * Math.log10(levels.reduce((sum, db) => sum + 10 ** (db / 10), 0));

/** A tone at −3 dBFS on an offset. Harmonics, and the noise from 20 Hz to 20 kHz, are in dB against it. */
function measure({ hz = 997, rate = 48000, seconds = 4, harmonics = {}, noiseDb = -400 }) {
  const amplitude = (db) => 10 ** ((db - 3) / 20);
  const hiss = noise(rate * seconds, 5, amplitude(noiseDb) * Math.sqrt((1.5 * rate) / 2 / 19980));
  const parts = Object.entries({ 1: 0, ...harmonics }).map(([order, db]) => [
    (2 * Math.PI * order * hz) / rate,
    amplitude(db),
  ]);
  const samples = hiss.map((sample, n) =>
    parts.reduce((sum, [step, size]) => sum + size * Math.sin(step * n), sample + 0.01),
  );
  const meter = new DistortionMeter(mono(rate), {});
  meter.push([samples]);
  meter.interrupt("file");
  return meter.read()[0].value;
}

const expectNear = (actual, expected) =>
  expect(Math.abs(actual - expected), `${actual} for ${expected}`).toBeLessThan(0.3);

test.each([
  { harmonics: { 2: -40, 3: -46 } },
  { harmonics: { 3: -120 } },
  { harmonics: { 2: -123, 19: -123 }, rate: 44100 },
  { harmonics: { 2: -100, 7: -100 }, hz: 20.7 },
  { harmonics: { 2: -120 }, hz: 6001.3, rate: 96000, seconds: 1 },
  { harmonics: { 3: -80 }, seconds: 0.25 },
])("harmonics alone: %j", (signal) => {
  const { thd, thdn, fundamental } = measure(signal);
  for (const db of [thd, thdn]) expectNear(db, sumDb(...Object.values(signal.harmonics)));
  expect(fundamental).toEqual({ frequency: expect.closeTo(signal.hz ?? 997, 2), level: expect.closeTo(-3, 2) });
});

test.each([
  [-80, -70],
  [-120, -120],
  [-120, -112],
  [-20, -10],
])("a harmonic of %i dB in noise of %i dB", (harmonicDb, noiseDb) => {
  const { thd, thdn, sinad, noiseFloor, thdInNoise } = measure({ harmonics: { 2: harmonicDb }, noiseDb, seconds: 10 });
  expectNear(thd, harmonicDb);
  expectNear(thdn, sumDb(harmonicDb, noiseDb));
  expectNear(sinad, sumDb(0, harmonicDb, noiseDb) - sumDb(harmonicDb, noiseDb));
  expectNear(noiseFloor, noiseDb - 3);
  expect(thdInNoise).toBeUndefined();
});

test("noise is not taken for harmonics, and a harmonic above 20 kHz does not count", () => {
  const { thd, thdInNoise, toHz } = measure({ hz: 7000, harmonics: { 3: -20 }, noiseDb: -60 });
  expect([thdInNoise, toHz]).toEqual([true, 20000]);
  expect(thd).toBeLessThan(-85);
});

const readingOf = (samples, options = {}, rate = 48000) =>
  readingsOf([samples], { distortion: options }, { rate }).distortion[0];
const withThird = (hz, seconds, rate) => mix(toneOf(hz, -10, seconds, rate), toneOf(3 * hz, -70, seconds, rate));

/** Its frequency swings by this share, so many times a second. */
function wavering(hz, share, perSecond) {
  return silence(4).map((_, n) => {
    const phase =
      (2 * Math.PI * hz * n) / 48000 + ((hz * share) / perSecond) * Math.sin((2 * Math.PI * perSecond * n) / 48000);
    return 0.3 * (Math.sin(phase) + 1e-3 * Math.sin(3 * phase));
  });
}

test.each([
  [3150, 0.001, 0.55],
  [3150, 0.003, 0.55],
  [3150, 0.003, 4],
  [3150, 0.001, 20],
  [1000, 0.003, 0.55],
  [315, 0.003, 2],
  [6000, 0.0003, 1],
])("a tone of %i Hz with a frequency modulation of %f at %f Hz is tracked", (...tone) => {
  expect(readingOf(wavering(...tone)).value).toMatchObject({ thd: within(-60, 0.5), thdn: within(-60, 0.5) });
});

test.each([
  ["a tone under the band", () => withThird(10, 3), /at 10 Hz, lies below/],
  ["five cycles", () => withThird(100, 0.05), /15 cycles.*only 5/],
  ["ten cycles of 20 Hz", () => withThird(20, 0.5), /15 cycles.*only 10/],
  ["a tone above the band", () => toneOf(21000, -10, 1), /at 21000 Hz, lies above/],
  ["a tone beside its mirror image", () => toneOf(23995, -10, 1), /too close to half the sample rate/],
  ["silence", () => silence(2), /steady tone/],
  ["an offset", () => silence(2).fill(0.1), /steady tone/],
  ["noise", () => noise(96000), /steady tone/],
  ["two tones", () => mix(toneOf(1000, -10, 2), toneOf(1300, -11, 2)), /steady tone/],
  ["a tune", () => concat(...[440, 880, 660, 1320, 440, 550].map((hz) => toneOf(hz, -10, 0.5))), /steady tone/],
  ["a scale", () => concat(...[440, 466, 494, 523, 554, 587].map((hz) => toneOf(hz, -10, 0.5))), /steady tone/],
  ["a dying note", () => withThird(440, 2).map((sample, n) => sample * Math.exp(-n / 8000)), /steady tone/],
  ["a sweep", () => silence(4).map((_, n) => Math.sin(2000 * Math.exp(n / 48000))), /steady tone|wavers/],
  ["a vibrato", () => wavering(1000, 0.01, 5), /wavers by 1\.0 %|steady tone/],
])("%s gets a reason, and no number", (_, make, reason) => {
  expect(readingOf(make())).toEqual({ reason: expect.stringMatching(reason) });
});

test("the band can be set, down to a tone of 10 Hz and up to half the rate", () => {
  expect(readingOf(withThird(10, 3), { fromHz: 5 }).value.thd).toEqual(within(-60, 0.05));
  expect(readingOf(withThird(12000, 1, 96000), { toHz: 1e6 }, 96000).value).toMatchObject({
    thd: within(-60, 0.05),
    toHz: 48000,
  });
});

test("the sound before and after a tone does not affect its distortion", () => {
  const samples = concat(noise(9600, 1, 0.2), withThird(1000, 5), toneOf(2000, -10, 1), silence(1));
  expect(readingOf(samples).value).toMatchObject({ thd: within(-60, 0.05), thdn: within(-60, 0.05) });
});

test("a live reading follows the latest tone, and disappears when the tone ends", () => {
  const meter = new DistortionMeter(mono(), { averaging: { mode: "exponential", seconds: 5 } });
  meter.push([concat(toneOf(500, -3, 3), withThird(1000, 2))]);
  expect(meter.read()[0].value.thd).toEqual(within(-60, 0.05));
  meter.push([silence(0.5)]);
  expect(meter.read()[0].value).toBeUndefined();
});

test.each([10, 13, 25])("a faint tone %i Hz away counts as noise, not as frequency modulation", (away) => {
  const meter = new DistortionMeter(mono(48000), {});
  meter.push([mix(toneOf(997, -6, 4), toneOf(997 + away, -46, 4))]);
  meter.interrupt("file");
  expectNear(meter.read()[0].value.thdn, -40);
});

test.each([10001, 15000, 20000])("a tone of %i Hz has THD+N, SINAD and a noise floor, but no THD", (hz) => {
  // Uniform noise of peak a has the power a²/3, of which 19980 Hz lie in the band.
  const noiseDb = 10 * Math.log10((((2 * 1e-4 ** 2) / 3) * 19980) / 24000);
  const { value, reason } = readingOf(mix(toneOf(hz, -6, 2), noise(96000, 1, 1e-4)));
  expect(value).toMatchObject({
    thdn: within(noiseDb + 6, 0.2),
    sinad: within(-6 - noiseDb, 0.2),
    noiseFloor: within(noiseDb, 0.2),
  });
  expect([value.thd, value.thdInNoise]).toEqual([undefined, undefined]);
  expect(reason).toMatch(/no harmonic up to 20000 Hz, so it has no THD/);
});

test("none of 100 pure tones in noise gets a definite THD", () => {
  const channels = Array.from({ length: 100 }, (_, seed) =>
    mix(toneOf(150, -20, 1, 1000), noise(1000, seed + 1, 1e-3)),
  );
  const { distortion } = readingsOf(channels, { distortion: {} }, { rate: 1000 });
  expect(distortion.filter(({ value }) => value.thdInNoise)).toHaveLength(100);
});

// The limits come from scipy.stats.f.isf(scipy.stats.norm.sf(3.4), lobeDegrees, referenceDegrees).
test.each([
  [8, 100, 4.0449],
  [150, 1800, 1.4671],
])(
  "the detection limit for %i and %i degrees of freedom is that of the F distribution",
  (lobeBins, referenceBins, ratio) => {
    const limit = detectionLimit([{ powerPerBin: 1 / lobeBins, lobeBins, referenceBins }], 2);
    expect((1 + limit) / ratio).toEqual(within(1, 0.02));
  },
);
