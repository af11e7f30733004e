/** Awkward input on the command line: each reading is true, or a line on standard error says why there is none. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { earglass, earglassJson } from "../support/command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { within } from "../support/meters.ts";
import { concat, mix, noise, silence, toneOf } from "../support/signals.ts";
import { chunk, formatChunk, riff, wavFile } from "../support/wav.ts";

const fileOf = (channels, rate, bits) => temporaryFile("take.wav", wavFile(channels, rate, bits));
const CLAP = noise(24000, 3, 0.3).map((sample, n) => sample * Math.exp(-n / 480));

test("a reading that cannot be made is left out, and --to widens the distortion's band", () => {
  const file = fileOf([mix(toneOf(12000, -10, 1, 96000), toneOf(36000, -30, 1, 96000))], 96000);
  const { status, stdout, stderr } = earglass(["analyze", file, "--distortion", "--loudness", "--json"]);
  const { channels, loudness } = JSON.parse(stdout);
  expect([status, channels[0].distortion.thd, Object.keys(loudness)]).toEqual([
    0,
    undefined,
    ["integrated", "maxMomentary"],
  ]);
  expect(channels[0].distortion.fundamental.level).toBeCloseTo(-10, 2);
  expect(stderr).toMatch(/need 3 s of sound\.\n.*no harmonic up to 20000 Hz/);
  expect(earglassJson(["analyze", file, "--distortion", "--to", "45000"]).channels[0].distortion.thd).toBeCloseTo(
    -20,
    1,
  );
});

test("a clap at a file's start is warned of in the bins, and compares in bands with a later one", () => {
  const [first, later] = [concat(CLAP, silence(0.5)), concat(silence(0.5), CLAP)].map((samples) => fileOf([samples]));
  expect(earglass(["analyze", first]).stderr).toMatch(/misses 2\d\.\d dB.*edge.*--bands/);
  const saved = join(temporaryFolder(), "first.json");
  earglass(["analyze", first, "--bands", "3", "--size", "256", "-o", saved]);
  expect(earglass(["compare", saved, later, "--bands", "3", "--tolerance", "0.1"])).toMatchObject({
    status: 0,
    stderr: "",
  });
});

test("an offset is no sound", () => {
  const file = fileOf([noise(96000, 4, 0.001 * Math.sqrt(3)).map((sample) => sample + 0.02)]);
  const { stdout, stderr } = earglass(["analyze", file, "--weighting", "Z", "--spl-offset", "120", "--json"]);
  expect([JSON.parse(stdout).channels[0].soundLevel.leq, stderr]).toEqual([within(63.01, 0.05), ""]);
});

/** The frequency of the brightest row of a spectrogram, by the picture's own labels. */
function brightestHz(svg) {
  const { width, height, data } = decode(Buffer.from(/base64,([^"]+)/.exec(svg)[1], "base64"));
  const brightness = Array.from({ length: height }, (_, y) => data[4 * (y * width + (width >> 1)) + 1]);
  const top = Math.max(...brightness);
  const y =
    Number(/<image x="[\d.]+" y="([\d.]+)"/.exec(svg)[1]) + (brightness.indexOf(top) + brightness.lastIndexOf(top)) / 2;
  const labels = [...svg.matchAll(/y="([\d.]+)" text-anchor="end">([\d.]+)(k?)</g)].map(([, at, hz, k]) => [
    at - 4,
    Math.log(hz * (k ? 1000 : 1)),
  ]);
  const [[y0, f0], [y1, f1]] = [labels[0], labels.at(-1)];
  return Math.exp(f0 + ((y - y0) / (y1 - y0)) * (f1 - f0));
}

test.each([
  [110000, 384000, 0.25, /^$/],
  [4, 48000, 6, /lies below the 17\.6 Hz that a size of 8192 resolves/],
])("the pictures widen for a tone of %i Hz", (hz, rate, seconds, warning) => {
  const [spectrum, spectrogram] = ["a.svg", "b.svg"].map((name) => join(temporaryFolder(), name));
  const file = fileOf([mix(toneOf(hz, -20, seconds, rate), noise(seconds * rate, 5, 1e-4))], rate);
  expect(earglass(["analyze", file, "-o", spectrum, "--spectrogram", spectrogram]).stderr).toMatch(warning);
  expect(brightestHz(readFileSync(spectrogram, "utf8")) / hz).toEqual(within(1, 0.05));
  expect(readFileSync(spectrum, "utf8")).toContain(`text-anchor="middle">${hz > 1000 ? "100k" : "2"}<`);
});

test("a picture takes a range, a linear axis and smoothing", () => {
  const path = join(temporaryFolder(), "a.svg");
  earglass([
    "analyze",
    fileOf([noise(48000)]),
    "--from",
    "1k",
    "--to",
    "2k",
    "--axis",
    "linear",
    "--smoothing",
    "3",
    "-o",
    path,
  ]);
  const svg = readFileSync(path, "utf8");
  const places = [...svg.matchAll(/x="([\d.]+)" y="[\d.]+" text-anchor="middle">(1|1\.5|2)k</g)].map(([, x]) =>
    Number(x),
  );
  expect([places.length, places[1] - places[0], svg.includes("smoothed to 1/3 octave")]).toEqual([
    3,
    places[2] - places[1],
    true,
  ]);
});

test("clipping is counted in µ-law, A-law, and mid and side", () => {
  for (const [codec, loudest, quiet] of [
    [7, 0x80, 0xf0],
    [6, 0xaa, 0xd5],
  ]) {
    const bytes = riff([
      formatChunk({ codec, bits: 8, rate: 8000 }),
      chunk("data", Buffer.alloc(800, quiet).fill(loudest, 0, 30)),
    ]);
    expect(earglassJson(["analyze", "-"], bytes).channels[0].clippedSamples).toBe(30);
  }
  const stereo = fileOf([silence(0.1).fill(-1, 0, 30), silence(0.1)], 48000, 16);
  expect(earglass(["analyze", stereo, "--mid-side"]).stdout).toContain("Beware: 30 samples clipped");
});

test("the level over time is a table, of a file and of a series", () => {
  const [folder, file] = [temporaryFolder(), fileOf([concat(toneOf(1000, -20, 1), toneOf(1000, -40, 2))])];
  const table = (input, ...options) => {
    expect(earglass(["analyze", input, ...options, "--levels", join(folder, "a.csv")]).status).toBe(0);
    return readFileSync(join(folder, "a.csv"), "utf8")
      .trim()
      .split("\r\n")
      .map((line) => line.split(","));
  };
  const rows = table(file, "--loudness");
  expect(rows[0].join()).toBe(
    'Time (s),"Momentary (LUFS)","Short-term (LUFS)","Fast (dBFS)","Slow (dBFS)","Leq (dBFS)"',
  );
  // The Fast level falls by 34.7 dB a second, towards the quieter tone's.
  const falling = 10 * Math.log10(1e-4 + 0.0099 * Math.exp(-0.2 / 0.125));
  expect([rows.length, rows[12][0], Number(rows[12][3]), rows[12][5], rows[12][2]]).toEqual([
    31,
    "1.2",
    within(falling, 0.02),
    "-40",
    "",
  ]);

  const [member] = earglass(["record", file, "--every", "1s", "--weighting", "A", "--library", folder]).stdout.split(
    "\n",
  );
  expect(table(member).map((row) => [row[0], row[2]])).toEqual([
    ["Time (s)", '"Leq (dBFS(A))"'],
    ["0", "-20"],
    ["1", expect.stringMatching(/^-(39\.9|40)/)],
    ["2", "-40"],
  ]);
});
