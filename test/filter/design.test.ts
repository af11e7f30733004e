import { describe, expect, test } from "vitest";
import { delaySamples, measureResponse } from "../../src/filter/response.ts";
import { toFir } from "../../src/filter/to-fir.ts";
import { gainDb, logSpaced } from "../support/direct-convolution.ts";
import { largestDifference, noise } from "../support/signals.ts";

const design = (shape, options, rate = 48000) => toFir({ name: "test", gainDb: 0, shape, ...options }, rate);
const tapsOf = (...args) => design(...args).channels[0];
const pass = (type, edgesHz, rest) => ({ kind: "pass", type, edgesHz, ...rest });
const equalizer = (...bands) => ({ kind: "equalizer", bands });
const band = (type, frequencyHz, gain, q) => ({ type, frequencyHz, gainDb: gain, q });

/** The cookbook's analogue prototypes, through the bilinear transform's warping. */
function prototypeDb({ type, frequencyHz, gainDb: gain, q }, hz) {
  const w = Math.tan((Math.PI * hz) / 48000) / Math.tan((Math.PI * frequencyHz) / 48000);
  const a = 10 ** (gain / 40);
  const size = (s2, s1, s0) => Math.hypot(s0 - s2 * w * w, s1 * w);
  const plain = size(1, 1 / q, 1);
  const magnitude = {
    peak: size(1, a / q, 1) / size(1, 1 / (a * q), 1),
    "low-shelf": (a * size(1, Math.sqrt(a) / q, a)) / size(a, Math.sqrt(a) / q, 1),
    "high-shelf": (a * size(a, Math.sqrt(a) / q, 1)) / size(1, Math.sqrt(a) / q, a),
    "low-pass": 1 / plain,
    "high-pass": (w * w) / plain,
    "band-pass": w / q / plain,
    notch: size(1, 0, 1) / plain,
  }[type];
  return 20 * Math.log10(magnitude);
}

/** The largest difference, wherever the expected response is within 40 dB of its peak. */
function worstDb(frequencies, actual, expected) {
  const wanted = frequencies.map(expected);
  const floor = Math.max(...wanted) - 40;
  return Math.max(...frequencies.map((hz, n) => (wanted[n] < floor ? 0 : Math.abs(actual(hz) - wanted[n]))));
}

describe.each(["linear", "minimum"])("with %s phase", (phase) => {
  test.each([
    [pass("lowpass", [1000], { transitionHz: 200 }), [[1, 900]], [[1100, 24000]]],
    [pass("lowpass", [20000], { transitionHz: 3000, attenuationDb: 140 }), [[1, 18500]], [[21500, 24000]]],
    [pass("highpass", [80], { transitionHz: 40, attenuationDb: 40 }), [[100, 24000]], [[1, 60]]],
    [
      pass("bandpass", [300, 3400]),
      [[330, 3370]],
      [
        [1, 270],
        [3430, 24000],
      ],
    ],
    [
      pass("bandstop", [45, 55]),
      [
        [1, 42.5],
        [57.5, 24000],
      ],
      [[47.5, 52.5]],
    ],
  ])("pass filter %# meets its specification", (shape, passBands, stopBands) => {
    const taps = tapsOf(shape, { phase });
    const gains = (bands) => bands.flatMap(([from, to]) => logSpaced(from, to, 400)).map((hz) => gainDb(taps, hz));
    expect(Math.max(0, ...gains(passBands)) - Math.min(0, ...gains(passBands))).toBeLessThan(0.01);
    expect(Math.max(...gains(stopBands))).toBeLessThan(-(shape.attenuationDb ?? 100));
    for (const hz of shape.edgesHz) expect(gainDb(taps, hz)).toBeCloseTo(-6.02, 1);
    if (phase === "linear") expect(taps).toEqual(taps.toReversed());
    else expect(delaySamples([taps])).toBeLessThan(taps.length / 5);
  });

  test.each([
    [[band("peak", 1000, 6, 1)]],
    [[band("peak", 25, -16, 11), band("peak", 5000, 9, 40)]],
    [[band("low-shelf", 105, 7, 0.7), band("high-shelf", 10000, -4, 0.7)]],
    [[band("high-pass", 30, 0, 0.7), band("low-pass", 8000, 0, 2)]],
    [[band("band-pass", 2000, 0, 3), band("notch", 3000, 0, 2)]],
  ])("equalizer %# comes within 0.1 dB of its analogue prototype", (bands) => {
    const { channels, notes } = design(equalizer(...bands), { phase });
    const frequencies = [...logSpaced(5, 23900, 500), ...bands.map(({ frequencyHz }) => frequencyHz)];
    const expected = (hz) => bands.reduce((sum, each) => sum + prototypeDb(each, hz), 0);
    expect(worstDb(frequencies, (hz) => gainDb(channels[0], hz), expected)).toBeLessThan(0.1);
    expect(notes).toEqual([]);
  });

  test("a curve is followed on a log axis, and its ends are held", () => {
    const taps = tapsOf({ ...equalizer(), curve: { frequencies: [50, 200, 3200], levels: [6, -6, 2] } }, { phase });
    const ramp = (hz, from, to) => Math.max(0, Math.min(1, Math.log(hz / from) / Math.log(to / from)));
    const expected = (hz) => 6 - 12 * ramp(hz, 50, 200) + 8 * ramp(hz, 200, 3200);
    expect(worstDb([50, 200, ...logSpaced(10, 24000, 300)], (hz) => gainDb(taps, hz), expected)).toBeLessThan(0.1);
  });

  test("the length follows the lowest, narrowest band, and too few taps get a warning", () => {
    const [high, low] = [4000, 40].map((hz) => tapsOf(equalizer(band("peak", hz, 6, 4)), { phase }).length);
    expect(high).toBeLessThan(400);
    expect(low / high).toBeGreaterThan(50);
    const { channels, notes } = design(equalizer(band("peak", 40, 6, 4)), { phase, taps: 511 });
    expect(channels[0]).toHaveLength(511);
    expect(notes).toEqual([expect.stringMatching(/511 taps.* up to [45]\.\d+ dB/)]);
    if (phase === "linear") expect(largestDifference(channels[0], channels[0].toReversed())).toBeLessThan(1e-7);
  });
});

test("an all-pass keeps its phase, and inverts its centre frequency", () => {
  const taps = tapsOf(equalizer(band("all-pass", 1000, 0, 1)));
  expect(taps.reduce((sum, tap, n) => sum + tap * Math.cos((2 * Math.PI * n) / 48), 0)).toBeCloseTo(-1, 1);
});

test("a high-pass of even length ends in a zero, and passes half the sample rate", () => {
  const taps = tapsOf(pass("highpass", [8000]), { taps: 200 });
  expect([taps.length, taps[199]]).toEqual([200, 0]);
  expect(gainDb(taps, 24000)).toBeCloseTo(0, 2);
});

test("with a number of taps and no transition, the attenuation holds", () => {
  const taps = tapsOf(pass("lowpass", [6000]), { taps: 256 });
  expect(taps).toHaveLength(256);
  expect(Math.max(...logSpaced(6700, 24000, 300).map((hz) => gainDb(taps, hz)))).toBeLessThan(-100);
});

test.each([
  [pass("lowpass", [30000]), {}, /^test: A cut-off of 30000 Hz .* below 24000 Hz/],
  [pass("bandpass", [3400, 300]), {}, /3400 Hz is not below 300 Hz/],
  [pass("highpass", [80], { transitionHz: 500 }), {}, /transition of 500 Hz .* up to 160 Hz/],
  [pass("lowpass", [1000], { transitionHz: 10 }), { taps: 101 }, /101 taps are too few .* Use \d{5}/],
  [pass("lowpass", [1000], { transitionHz: 0.001 }), {}, /wider transition/],
  [pass("lowpass", [1000], { attenuationDb: 300 }), {}, /300 dB/],
  [equalizer(band("peak", 25000, 1, 1)), {}, /The band at 25000 Hz is not below 24000 Hz/],
  [equalizer(band("all-pass", 100, 0, 1)), { phase: "linear" }, /The band at 100 Hz is an all-pass/],
])("impossible design %# names the value at fault", (shape, options, message) => {
  expect(() => design(shape, options)).toThrow(message);
});

test.each([
  [44100, 48000],
  [48000, 44100],
  [48000, 96000],
  [192000, 44100],
  [48000, 16000],
  [8000, 48000],
  [44100, 11025],
])("a response that starts at its peak goes from %i to %i Hz within 0.05 dB and 1 ms", (from, to) => {
  const taps = noise(600).map((tap, n) => (n === 0 ? 3 : tap * Math.exp(-n / 60)));
  const fir = design({ kind: "impulse", channels: [taps], sampleRate: from }, {}, to);
  const frequencies = logSpaced(10, 0.4 * Math.min(from, to), 2000);
  expect(
    worstDb(
      frequencies,
      (hz) => gainDb(fir.channels[0], hz, to),
      (hz) => gainDb(taps, hz, from),
    ),
  ).toBeLessThan(0.05);
  const impulse = design({ kind: "impulse", channels: [Float32Array.of(1)], sampleRate: from }, {}, to).channels[0];
  expect(impulse.indexOf(Math.max(...impulse)) / to).toBeLessThanOrEqual(0.001);
});

test("an impulse response keeps its gain, and is trimmed only when asked", () => {
  const shape = { kind: "impulse", channels: [Float32Array.of(0, 1e-4, 0, 4, 4, 1)], sampleRate: 48000 };
  expect(tapsOf(shape)).toEqual(shape.channels[0]);
  expect([...tapsOf({ ...shape, trimmed: true })]).toEqual([4, 4, 1]);
  expect(measureResponse(design(shape)).peakGainDb).toBeCloseTo(20 * Math.log10(9), 3);
  expect(delaySamples(shape.channels)).toBe(3);
});
