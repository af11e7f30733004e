/** Smooth pictures that add no false detail: smoothing for display, the spectrogram's bass, and a room as a filter. */

import { expect, test } from "vitest";
import { Axis, UNLIMITED } from "../../src/charts/axis.ts";
import { SpectrumShader } from "../../src/charts/heat.ts";
import { levelAt } from "../../src/dsp/curve.ts";
import { smoothedForDisplay } from "../../src/dsp/smoothing.ts";
import { measureResponse } from "../../src/filter/response.ts";
import { filterTraces } from "../../src/ui/filter/filter-traces.ts";
import { gainRange } from "../../src/ui/filter/gain-range.ts";
import { readCursor } from "../../src/ui/state/cursor.ts";
import { spectrumOf } from "../support/analysis.ts";
import { noise, sine } from "../support/signals.ts";

const binsOf = (count, binHz) => Array.from({ length: count }, (_, bin) => bin * binHz);

test.each([1, 3, 12])("1/%i-octave smoothing gives a tone its power, and the shoulders of a Hann curve", (parts) => {
  const smooth = smoothedForDisplay(spectrumOf(sine(16384, 1 / 6, -20), { scale: "density" }), parts);
  const topDb = -20 - 10 * Math.log10((8000 * Math.LN2) / parts);
  // On the coarsest grid, a tone on the edge between two cells loses (1 + cos²(π/10))/2, which is 0.21 dB.
  expect(Math.abs(levelAt(smooth, 8000) - topDb)).toBeLessThan(0.22);
  // A Hann curve is 3 dB down at half its width.
  const [below, above] = [-0.5, 0.5].map((side) => levelAt(smooth, 8000 * 2 ** (side / parts)));
  expect(Math.abs((below + above) / 2 - (topDb - 3.01))).toBeLessThan(0.35);
});

test("smoothing leaves no ripple from detail that is finer than its width", () => {
  // The power swings by ±90 %, 3.5 times in 1/3 octave. Equal weights would leave ±0.9/(3.5π), which is ±0.36 dB.
  const frequencies = binsOf(8193, 1);
  const levels = frequencies.map((hz) => 10 * Math.log10(1 + 0.9 * Math.sin(2 * Math.PI * 10.5 * Math.log2(hz || 1))));
  const smooth = smoothedForDisplay({ frequencies, levels }, 3);
  const inBand = smooth.levels.filter(
    (_, point) => smooth.frequencies[point] > 500 && smooth.frequencies[point] < 4000,
  );
  expect(Math.max(...inBand.map(Math.abs))).toBeLessThan(0.01);
});

test("bins that are wider than the smoothing keep their own levels, and are not drawn as steps", () => {
  const levels = Array.from(noise(513, 3, 20), (db) => db - 50);
  const bins = { noiseBandwidthHz: 15, density: false };
  const smooth = smoothedForDisplay({ frequencies: binsOf(513, 10), levels, bins }, 24);
  expect(smooth.frequencies.slice(0, 10)).toEqual([10, 20, 30, 40, 50, 60, 70, 80, 90, 100]);
  for (let bin = 1; bin <= 10; bin++) expect(smooth.levels[bin - 1]).toBeCloseTo(levels[bin], 6);
  expect(smooth.frequencies.every((hz, point, all) => point === 0 || hz > all[point - 1])).toBe(true);
});

test("the spectrogram fades from bin to bin, and a tone in any single bin is its only peak, at full brightness", () => {
  const frequencies = binsOf(400, 10);
  // One shade is 1 dB, so −55 dB is shade 200.
  const shader = new SpectrumShader(
    frequencies,
    new Axis({ from: 15, to: 4000 }, UNLIMITED, true),
    { from: -255, to: 0 },
    300,
  );
  for (let tone = 2; tone < 400; tone++) {
    const levels = Int16Array.from(frequencies, (_, bin) => (bin === tone ? -5450 : -15450));
    const shades = new Uint8Array(300);
    shader.shadeRows([{ fromSeconds: 0, toSeconds: 1, levels }], shades, (seconds) => seconds);
    const top = shades.indexOf(200);
    const steps = Array.from(shades.subarray(1), (shade, pixel) => (shade - shades[pixel]) * (pixel < top ? 1 : -1));
    expect([Math.min(...shades), Math.max(...shades), Math.min(...steps) >= 0]).toEqual([100, 200, true]);
    // The bins at 20, 30 and 40 Hz are more than 15 pixels apart.
    if (tone === 3) expect(Math.max(...steps)).toBeLessThan(15);
  }
});

function runningFilter(taps) {
  const fir = { channels: [taps], sampleRate: 48000 };
  return { filter: { shape: { kind: "impulse" } }, fir: { ...fir, ...measureResponse(fir) } };
}

const traceOfTaps = (taps) => filterTraces(runningFilter(taps), false)[0];

const gainAt = (trace, hz) => readCursor({ hz, from: hz / 1.003, to: hz * 1.003 }, [trace]).points[0].level;

test("a room's impulse response is drawn smoothed, and the cursor reads its mean gain and not a null", () => {
  const taps = noise(24000, 5).map((sample, n) => sample * Math.exp(-n / 8000));
  // By Parseval's theorem, the mean power gain is the energy of the taps.
  const meanDb = 10 * Math.log10(taps.reduce((sum, tap) => sum + tap * tap, 0));
  const trace = traceOfTaps(taps);
  expect(trace.name).toBe("Filter (smoothed 1/12)");
  for (const hz of [4000, 6000, 9000, 15000]) expect(Math.abs(gainAt(trace, hz) - meanDb)).toBeLessThan(1.5);
});

test("a large DC offset in a room's impulse response neither prevents smoothing nor moves the curve out of view", () => {
  // The room's mean gain is 31 dB, and the offset's gain at 0 Hz is 72 dB.
  const taps = noise(24000, 5).map(
    (sample, n) => sample * Math.exp(-n / 8000) + Math.sin((Math.PI * n) / 24000) ** 2 / 3,
  );
  expect([traceOfTaps(taps).name, gainRange(runningFilter(taps)).to <= 60]).toEqual(["Filter (smoothed 1/12)", true]);
});

test("an impulse response with a notch or a stop band is not smoothed", () => {
  const notch = traceOfTaps(Float32Array.of(1, -2 * Math.cos((2 * Math.PI * 6000) / 48000), 1));
  expect([notch.name, gainAt(notch, 6000) < -100]).toEqual(["Filter", true]);
  // A Hann window is a low-pass filter with about 500 nulls in its stop band.
  const lowPass = Float32Array.from({ length: 1001 }, (_, n) => Math.sin((Math.PI * n) / 1000) ** 2 / 500);
  expect(traceOfTaps(lowPass).name).toBe("Filter");
});
