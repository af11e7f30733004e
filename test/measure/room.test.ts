import { expect, test } from "vitest";
import { measureRoom } from "../../src/measure/room/room.ts";
import { concat, mix, noise, silence, toneOf } from "../support/signals.ts";

const roomOf = (samples, perOctave, sampleRate = 48000) =>
  measureRoom({ samples, sampleRate, startSeconds: 0 }, perOctave);
const falling = (seconds) => (sample, n) => sample * 10 ** ((-3 * n) / (48000 * seconds));
const decay = (seconds, length = 1.3 * seconds) => noise(Math.round(length * 48000)).map(falling(seconds));
const within = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);

/** A tone at the centre of each octave, so that every band's energy falls as a pure exponential. */
const tones = (seconds) =>
  mix(...[-3, -2, -1, 0, 1, 2, 3].map((k) => toneOf(1000 * 10 ** (0.3 * k), 0, 1.3 * seconds))).map(falling(seconds));

/** ISO 3382-1's clarity of a pure exponential decay: the energy before the limit over the energy after it, in dB. */
const idealClarityDb = (seconds, limit) => 10 * Math.log10(10 ** ((6 * limit) / seconds) - 1);

/**
 * The clarity of the same decay behind an octave filter, whose rise time moves a little energy past the limit. A
 * six-pole Butterworth band-pass acts on the envelope of a tone at its centre as a three-pole low-pass of half its
 * bandwidth. This function integrates that low-pass's differential equation, y‴ + 2y″ + 2y′ + y = x.
 */
function filteredClarityDb(seconds, limit, centreHz) {
  const radiansPerSecond = Math.PI * centreHz * (10 ** 0.15 - 10 ** -0.15);
  const step = 0.01;
  let [y, slope, curvature, early, time] = [0, 0, 0, 0, 0];
  for (; time < limit; time += step / radiansPerSecond) {
    curvature += step * (10 ** ((-3 * time) / seconds) - 2 * curvature - 2 * slope - y);
    slope += step * curvature;
    y += step * slope;
    early += (y * y * step) / radiansPerSecond;
  }
  // By the limit the filter has settled, so the rest is a pure exponential.
  const late = (y * y * seconds) / (6 * Math.LN10);
  return 10 * Math.log10(early / late);
}

/** IEC 60268-16's STI of a noiseless exponential decay that is equal in all bands, from Schroeder's modulation transfer. */
function idealSti(seconds) {
  const indices = [0.63, 0.8, 1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8, 10, 12.5].map((hz) => {
    const modulation = 1 / Math.hypot(1, (2 * Math.PI * hz * seconds) / (6 * Math.LN10));
    const snrDb = 10 * Math.log10(modulation / (1 - modulation));
    return (Math.max(-15, Math.min(15, snrDb)) + 15) / 30;
  });
  return indices.reduce((sum, index) => sum + index) / indices.length;
}

test.each([0.5, 1, 2, 4])(
  "an exponential decay of %f s has the parameters that the standards' formulas give",
  (seconds) => {
    const room = roomOf(concat(silence(0.1), tones(seconds)));
    expect(room.bands).toHaveLength(8);
    for (const { frequency, values } of room.bands.slice(3)) {
      for (const name of ["edt", "t20", "t30"]) within(values[name], seconds, 0.01);
      within(values.ts, seconds / 13.82, 0.03);
      for (const [name, limit] of Object.entries({ c50: 0.05, c80: 0.08 })) {
        const label = `${name} at ${frequency} Hz`;
        expect(Math.abs(values[name] - filteredClarityDb(seconds, limit, frequency)), label).toBeLessThan(0.15);
        // The filter's share stays under half of the 1 dB that ISO 3382-1 gives as just noticeable.
        expect(Math.abs(values[name] - idealClarityDb(seconds, limit)), label).toBeLessThan(0.5);
      }
      expect(Math.abs(values.d50 - (1 - 10 ** (-0.3 / seconds)))).toBeLessThan(0.02);
    }
    expect(Math.abs(room.sti - idealSti(seconds))).toBeLessThan(0.01);
  },
);

const NOISY = mix(decay(1, 3), noise(3 * 48000, 9, 10 ** (-50 / 20)));

test.each([
  ["ends in noise", NOISY],
  ["was padded", concat(NOISY, silence(2))],
  ["was faded", NOISY.map((sample, n) => sample * Math.min(1, (NOISY.length - n) / 48000) ** 4)],
  ["has an offset", NOISY.map((sample) => sample + 0.01)],
  ["was cut at −60 dB", decay(1, 1)],
])("a decay that %s keeps its T30", (_, samples) => {
  const clean = roomOf(decay(1)).bands;
  for (const [band, { values }] of roomOf(samples).bands.entries()) {
    if (band >= 2) within(values.t30, clean[band].values.t30, 0.03);
    // A single noise sample decays at its nominal rate only in the wide bands.
    if (band >= 5) within(values.t30, 1, 0.05);
  }
});

test("a band with too little dynamic range gives a reason, and the other bands keep their readings", () => {
  const samples = tones(1).map((sample, n) => sample + 0.01 * Math.sin((2 * Math.PI * n) / 42));
  const { bands } = roomOf(samples);
  expect([bands[4].values.t30, bands[4].reasons.t30]).toEqual([undefined, expect.stringContaining("less than 45 dB")]);
  within(bands[4].values.t20, 1, 0.05);
  within(bands[6].values.t30, 1, 0.01);
});

test("a decay that was cut at −30 dB gives no T20", () => {
  const { values, reasons } = roomOf(decay(1, 0.5)).bands[6];
  expect([values.t20, reasons.t20]).toEqual([undefined, expect.stringContaining("less than 35 dB")]);
  within(values.edt, 1, 0.05);
});

test("a band that crosses half the rate, or whose filter rings longer than the room, has a reason", () => {
  const { bands, sti } = roomOf(decay(0.1), 3, 16000);
  expect(bands.map(({ frequency }) => Math.round(frequency)).slice(0, 2)).toEqual([50, 63]);
  expect(bands[0].reasons.t20).toMatch(/band filter's own|less than/);
  expect([bands.at(-1).reasons.c80, sti]).toEqual(Array(2).fill(expect.stringContaining("half the sample rate")));
  within(bands.at(-4).values.t30, 0.3, 0.1);
});

test.each([[noise(48000)], [silence(1)], [Float32Array.of(1)]])(
  "signal %# has no decay, and gets no readings",
  (samples) => {
    const { bands, sti } = roomOf(samples);
    expect(bands.flatMap(({ values }) => Object.values(values))).toEqual([]);
    expect(sti).toBeTypeOf("string");
  },
);

test.each([
  ["a raised cosine", (fraction) => Math.cos((Math.PI / 2) * fraction) ** 2],
  ["a straight line", (fraction) => 1 - fraction],
])("a noise floor that was faded by %s over the whole file is not read as a slow decay", (_, fade) => {
  const noisy = mix(decay(1, 3), noise(3 * 48000, 9, 10 ** (-38 / 20)));
  const { bands } = roomOf(noisy.map((sample, n) => sample * fade(n / noisy.length)));
  for (const { values, reasons } of bands) {
    if (values.t30 === undefined) expect(reasons.t30).toContain("less than 45 dB");
    else within(values.t30, 1, 0.15);
  }
  within(bands[6].values.t20, 1, 0.07);
});

test("two separate sounds give no early decay time", () => {
  const { values, reasons } = roomOf(
    concat(
      decay(0.1, 0.15),
      decay(0.1, 0.15).map((sample) => 2 * sample),
      decay(0.1, 0.7).map((sample) => sample * 1e-4),
    ),
  ).bands[6];
  expect([values.edt, reasons.edt]).toEqual([undefined, expect.stringContaining("not a decay")]);
});
