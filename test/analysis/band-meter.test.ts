import { expect, test } from "vitest";
import { BandMeter } from "../../src/analysis/meters/bands.ts";
import { mono } from "../support/analysis.ts";
import { gainDb } from "../support/direct-convolution.ts";
import { readingsOf, within } from "../support/meters.ts";
import { concat, noise, silence, toneOf } from "../support/signals.ts";

function bandsOf(samples, options, rate) {
  const bands = readingsOf([samples], { bands: options }, { rate }).bands[0].value;
  // A check of every band would pass on an empty list.
  expect(bands.length).toBeGreaterThan(5);
  return bands;
}
const nearest = (bands, hz) => bands.find(({ frequency }) => Math.abs(frequency / hz - 1) < 0.006);

test.each([0, 1, 12345, 47999])("a click at sample %i has its power in every band", (place) => {
  for (const { frequency, level } of bandsOf(silence(1).fill(1, place, place + 1), { perOctave: 3 })) {
    const width = frequency * (10 ** 0.05 - 10 ** -0.05);
    expect(level, `${frequency} Hz`).toEqual(within(10 * Math.log10((2 / 48000) * (width / 24000)), 0.02));
  }
});

test("a clap's band powers match a direct Fourier sum, at the start, middle and end of a file", () => {
  const clap = noise(4000, 3, 0.3).map((sample, n) => sample * Math.exp(-n / 480));
  const powerAt = (hz) => 10 ** (gainDb(clap, hz) / 10);
  const expected = [31.623, 125.89, 1000].map((centre) => {
    const [from, width] = [centre * 10 ** -0.15, centre * (10 ** 0.15 - 10 ** -0.15)];
    const mean =
      Array.from({ length: 200 }, (_, step) => powerAt(from + ((step + 0.5) * width) / 200)).reduce((a, b) => a + b) /
      200;
    return [centre, 10 * Math.log10(((2 * mean) / 48000) * (width / 24000))];
  });
  for (const before of [0, 8000, 12000, 24000, 44000]) {
    const bands = bandsOf(concat(new Float32Array(before), clap, new Float32Array(44000 - before)), { perOctave: 1 });
    for (const [centre, level] of expected) expect(nearest(bands, centre).level).toEqual(within(level, 0.1));
  }
});

test.each([
  [3, 19.953, 3, 48000],
  [3, 100, 1, 48000],
  [3, 1, 30, 2000],
  [48, 49.76, 10, 8000],
  [3, 79433, 0.1, 192000],
])(
  "with %i bands per octave, a tone at the band centre of %f Hz reads its true level",
  (perOctave, hz, seconds, rate) => {
    const band = nearest(bandsOf(toneOf(hz, -20, seconds, rate), { perOctave, fromHz: 1 }, rate), hz);
    expect([band.level, band.narrow]).toEqual([within(-20, 0.3), undefined]);
  },
);

test("a band is marked if the input is too short for it, or if it crosses the Nyquist frequency", () => {
  const bands = bandsOf(noise(4410), { perOctave: 3 }, 44100);
  expect([nearest(bands, 100).narrow, nearest(bands, 158.5).narrow, nearest(bands, 19953).partial]).toEqual([
    true,
    undefined,
    true,
  ]);
});

test("the bands together hold all of a tone that lies on any edge", () => {
  for (let edge = 0; edge < 8; edge++) {
    const bands = bandsOf(toneOf(22.5 * 10 ** (0.3 * edge), -20, 2, 22050), { perOctave: 1 }, 22050);
    expect(10 * Math.log10(bands.reduce((sum, { level }) => sum + 10 ** (level / 10), 0))).toEqual(within(-20, 0.05));
  }
});

test("a DC offset adds nothing to any band", () => {
  const bands = bandsOf(silence(1).fill(0.5), { perOctave: 1 });
  expect(Math.max(...bands.map(({ level }) => level))).toBeLessThan(-130);
});

test.each([1, 3, 12])(
  "with live averaging and %i bands per octave, each band reads a tone at its centre despite a DC offset",
  (perOctave) => {
    const options = { perOctave, averaging: { mode: "exponential", seconds: 0.125 } };
    for (const { frequency } of bandsOf(silence(0.1, 4000), { perOctave }, 4000).filter(({ partial }) => !partial)) {
      const meter = new BandMeter(mono(4000), options);
      meter.push([toneOf(frequency, -20, 1 + perOctave / 2, 4000).map((sample) => sample + 0.1)]);
      const [{ value, reason }] = meter.read();
      expect([nearest(value, frequency).level, reason], `${frequency} Hz`).toEqual([within(-20, 0.3), undefined]);
    }
  },
);

test.each([25.119, 100, 398.11])("in live third octaves, a tone of %f Hz is 45 dB down in the next bands", (hz) => {
  const meter = new BandMeter(mono(6000), { perOctave: 3, averaging: { mode: "exponential", seconds: 0.125 } });
  meter.push([toneOf(hz, -20, 3, 6000)]);
  const [{ value }] = meter.read();
  expect(nearest(value, hz).level).toEqual(within(-20, 0.01));
  for (const ratio of [10 ** -0.1, 10 ** 0.1]) expect(nearest(value, hz * ratio).level).toBeLessThan(-65);
});
