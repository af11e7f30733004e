/** Public recordings and impulse responses against their published values, and against SciPy. */

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { earglass, earglassJson } from "../support/command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { sweepOf } from "../support/rooms.ts";
import { hasSamples, sample, samplesIn } from "../support/samples.ts";
import { wavFile } from "../support/wav.ts";

const withSamples = test.skipIf(!hasSamples);
/** The octaves from 125 Hz to 4 kHz. */
const octavesOf = (path) => earglassJson(["room", path]).channels[0].bands.slice(1, 7);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

withSamples.each([
  ["hall-spokane.wav", [1.88, 2.14, 2.52, 2.55, 2.16, 1.61]],
  ["sports-centre.wav", [6.81, 6.52, 4.86, 4.07]],
  ["living-room.wav", [0.365, 0.303, 0.259, 0.227, 0.211, 0.204]],
])("%s has its published T30 within 5 per cent", (name, published) => {
  const bands = octavesOf(sample(`acoustics/${name}`)).slice(-published.length);
  for (const [band, seconds] of published.entries()) expect(Math.abs(bands[band].t30 / seconds - 1)).toBeLessThan(0.05);
});

withSamples("the hall has OpenAIR's C80 and D50", () => {
  const c80 = [3.72, 3.04, 2.28, 2.37, 0.02, 0.79];
  const d50 = [0.3, 0.49, 0.56, 0.55, 0.38, 0.41];
  for (const [band, own] of octavesOf(sample("acoustics/hall-spokane.wav")).entries()) {
    expect(Math.abs(own.c80 - c80[band])).toBeLessThan(0.5);
    expect(Math.abs(own.d50 - d50[band])).toBeLessThan(0.02);
  }
});

withSamples("pyrato's impulse response has its STI", () => {
  const { channels } = earglassJson(["room", sample("acoustics/sti-impulse-48000.csv"), "--rate", "48000"]);
  expect(channels[0].sti).toBeCloseTo(0.698, 2);
});

withSamples("Impulcifer's recording gives its delay, harmonics and decay", () => {
  const snapshot = join(temporaryFolder(), "room.json");
  const files = ["sweep", "heard"].map((name) => sample(`acoustics/impulcifer-${name}.wav`));
  const { delay, harmonics, warnings } = earglassJson(["transfer", ...files, "-o", snapshot]);
  expect(delay * 48000).toBeCloseTo(120495, 0);
  expect(warnings).toEqual([expect.stringContaining("no reading below")]);
  // Their impulses peak 61 to 66 dB down, which is near the noise, so only their higher parts are read.
  for (const { frequencies, levels } of harmonics.slice(0, 2))
    expect(median(levels.filter((_, point) => frequencies[point] > 500))).toSatisfy((db) => db > -66 && db < -52);
  for (const { t30 } of octavesOf(snapshot)) expect(t30).toSatisfy((seconds) => seconds > 0.31 && seconds < 0.42);
});

withSamples("Chirplab's recording gives its delay and harmonics", () => {
  const sweep = temporaryFile("sweep.wav", wavFile([sweepOf({ seconds: 1, amplitude: 1, fade: 0 })]));
  const { delay, harmonics, warnings } = earglassJson(["transfer", sweep, sample("acoustics/chirplab-heard.wav")]);
  expect(delay * 48000).toBeCloseTo(116497, 0);
  expect(warnings).toEqual([expect.stringContaining("no reading below")]);
  const bytes = execFileSync("sox", ["-V1", sample("acoustics/chirplab-heard.wav"), "-t", "f32", "-", "remix", "1"]);
  const growth = 48000 / Math.log(1000);
  /** The level of a harmonic while the sweep passes a frequency, by following its phase through the recording. */
  const levelOf = (order, hz) => {
    const [middle, reach] = [Math.round(growth * Math.log(hz / 20)), 400];
    let [re, im] = [0, 0];
    for (let n = middle - reach; n <= middle + reach; n++) {
      const value = bytes.readFloatLE(4 * (116497 + n)) * Math.cos((Math.PI * (n - middle)) / (2 * reach)) ** 2;
      const phase = (order * 2 * Math.PI * 20 * growth * Math.expm1(n / growth)) / 48000;
      [re, im] = [re + value * Math.cos(phase), im + value * Math.sin(phase)];
    }
    return 20 * Math.log10(Math.hypot(re, im));
  };
  for (const { order, frequencies, levels } of harmonics.slice(0, 2)) {
    for (const hz of [1000, 2000, 4000])
      expect(Math.abs(levels[frequencies.indexOf(hz)] - levelOf(order, hz) + levelOf(1, hz))).toBeLessThan(1);
  }
});

function correct(path, rate, ...flags) {
  const { status, stdout, stderr } = earglass(["correct", path, "--rate", rate, ...flags]);
  expect(status, stderr).toBe(0);
  return Number(/predicted ([\d.]+)/.exec(stdout)[1]);
}

withSamples.each(hasSamples ? samplesIn("cal/response") : ["a curve"])(
  "ten parametric bands correct %s nearly as well as the FIR filter",
  (name) => {
    const [taps, text] = ["fir.wav", "eq.txt"].map((file) => join(temporaryFolder(), file));
    const fir = correct(sample(name), "48000", "-o", taps);
    expect(correct(sample(name), "48000", "--parametric", "10", "-o", text) - fir).toBeLessThan(0.5);
  },
);

withSamples.each([
  ["ir/truestereo-kitchen-4ch.wav", "44100"],
  ["ir/cabinet-80s-uk-002.wav", "44100"],
  ["ir/room-basement-stereo.wav", "48000"],
  ["acoustics/hall-spokane.wav", "44100"],
  ["acoustics/living-room.wav", "44100"],
])("checked with SciPy, ten parametric bands correct %s to within 0.5 dB of the FIR filter", (name, rate) => {
  const [room, fir, text, bands] = ["room.wav", "fir.wav", "eq.txt", "eq.wav"].map((file) =>
    join(temporaryFolder(), file),
  );
  execFileSync("sox", ["-V1", sample(name), "-e", "float", "-b", "32", room, "remix", "1"]);
  const range = ["--from", "100", "--to", "10000"];
  correct(room, rate, ...range, "-o", fir);
  correct(room, rate, ...range, "--parametric", "10", "-o", text);
  earglass(["design", text, "--rate", rate, "-o", bands]);
  const script = fileURLToPath(new URL("rooms.py", import.meta.url));
  const [ofFir, ofBands] = [fir, bands].map((taps) =>
    JSON.parse(execFileSync("python3", [script, room, taps, "100", "10000"])),
  );
  expect(ofBands.after - ofFir.after).toBeLessThan(0.5);
  expect(ofBands.boost).toBeLessThan(0.1);
});
