/** Files as people have them: public samples, and what ffmpeg writes. */

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { memorySource, openAudioFile, readAllChannels } from "../../src/formats/audio/audio-file.ts";
import { readCalibration } from "../../src/formats/calibration.ts";
import { readFilterFile } from "../../src/formats/filters/filter-file.ts";
import { readSnapshotFile } from "../../src/formats/snapshot/snapshot-file.ts";
import { earglass, earglassJson } from "../support/command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { hasSamples, sample, samplesIn } from "../support/samples.ts";
import { largestDifference, noise, sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const sourceOf = (path) => memorySource("file", readFileSync(path));
const rmsOf = (samples) =>
  Math.max(-300, 10 * Math.log10((2 * samples.reduce((sum, x) => sum + x * x, 0)) / samples.length));

describe.skipIf(!hasSamples)("the public samples", () => {
  const expected = hasSamples ? JSON.parse(readFileSync(sample("expected.json"), "utf8")) : {};

  test.each(Object.entries(expected))("%s", async (path, reading) => {
    const opening = openAudioFile(sourceOf(sample(path)));
    if (reading === "refuse" || path.includes("adpcm"))
      return expect(opening).rejects.toMatchObject({
        name: "InputError",
        message: expect.stringMatching(/ADPCM|ends before|damaged/),
      });
    const file = await opening;
    const channels = await readAllChannels(file);
    expect([file.info.sampleRate, file.info.frames, channels[0].length]).toEqual([
      reading.sampleRate,
      reading.frames,
      reading.frames,
    ]);
    return expect(largestDifference(channels.map(rmsOf), reading.rms)).toBeLessThan(0.002);
  });

  const respellings = (text) => [
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(`\ufeffMy microphone\r\r${text.replace(/\r?\n/g, "\r")}`),
    Buffer.from(`Título\r\n${text.replace(/\r?\n/g, "\r\n\r\n")}`, "latin1"),
  ];
  const asSpreadsheet = (rows) =>
    Buffer.from(
      `Hz;dB\n${rows.map((row) => row.map((cell) => `"${cell.replace(".", ",")}"`).join(";")).join("\n;\n")}`,
    );

  test.each([...samplesIn("cal"), ...samplesIn("cal/response")])(
    "%s has its rows, however it is spelled",
    async (path) => {
      const text = readFileSync(sample(path), "latin1");
      const rows = text
        .split("\n")
        .filter((line) => /^\d/.test(line))
        .map((line) => line.trim().split(/[\s,]+/));
      const [frequencies, levels] = [0, 1].map((column) => rows.map((row) => Number(row[column])));
      for (const bytes of [readFileSync(sample(path)), ...respellings(text), asSpreadsheet(rows)]) {
        expect((await readCalibration(memorySource("file", bytes))).calibration).toMatchObject({ frequencies, levels });
        expect(await readSnapshotFile(memorySource("file", bytes))).toMatchObject({
          frequencies,
          channels: [{ levels }],
        });
      }
    },
  );

  test.each([...samplesIn("eq"), ...samplesIn("ir/text")])(
    "%s has its filters or its taps, however it is spelled",
    async (path) => {
      const text = readFileSync(sample(path), "latin1");
      const load = async (bytes) => (await readFilterFile(memorySource("file", bytes))).filter;
      if (path.includes("minidsp")) return expect(load(Buffer.from(text))).rejects.toThrow(/no sample rate/);
      const { shape, ...filter } = await load(readFileSync(sample(path)));
      const numbers = (pattern) => [...text.matchAll(pattern)].map(([, number]) => Number(number.replace(",", ".")));
      if (shape.kind === "impulse")
        expect(shape.channels).toEqual([Float32Array.from(numbers(/^(-?\d[\d.eE+-]*)\r?$/gm))]);
      else if (shape.curve) expect(shape.curve.levels).toEqual(numbers(/\d+ (-?[\d.]+)/g));
      else
        expect(shape.bands.map(({ gainDb }) => gainDb)).toEqual(
          numbers(/(?:ON .*Gain +|^\d+\tTrue\t\w+\t\w+\t[\d.]+\t)(-?[\d.,]+)/gm),
        );
      for (const bytes of respellings(text)) expect(await load(bytes)).toEqual({ shape, ...filter });
      return undefined;
    },
  );
});

test.each([
  ["flac", ["-sample_fmt", "s32"], 0.001],
  ["oga", ["-c:a", "flac"], 0.001],
  ["aiff", ["-c:a", "pcm_s24be"], 0.001],
  ["mp3", ["-b:a", "320k"], 0.1],
  ["ogg", ["-q:a", "10"], 0.1],
  ["opus", ["-b:a", "256k"], 0.1],
])("a tone as %s reads true, from a file, from a pipe and from the middle", async (extension, flags, toleranceDb) => {
  const rate = extension === "opus" ? 48000 : 44100;
  const path = join(temporaryFolder(), `tone.${extension}`);
  execFileSync("ffmpeg", ["-v", "error", "-i", "-", ...flags, path], {
    input: wavFile(
      [-12, -24].map((db) => sine(20 * rate, 997 / rate, db)),
      rate,
    ),
  });
  for (const { sampleRate, frames, channels } of [
    earglassJson(["analyze", path]),
    earglassJson(["analyze", "-"], readFileSync(path)),
  ]) {
    expect([sampleRate, frames]).toEqual([rate, 20 * rate]);
    expect(
      largestDifference(
        channels.map(({ peaks }) => peaks[0].level),
        [-12, -24],
      ),
    ).toBeLessThan(toleranceDb);
  }
  const file = await openAudioFile(sourceOf(path));
  const [whole] = await readAllChannels(file);
  const [rest] = await readAllChannels({ ...file, readFrom: () => file.readFrom(500_000) });
  expect(largestDifference(rest, whole.subarray(500_000))).toBe(0);
});

test("FLAC with very short frames, whose headers fall everywhere, is read sample for sample", async () => {
  const path = join(temporaryFolder(), "noise.flac");
  const samples = noise(400_000).map((sample) => Math.round(30000 * sample) / 32768);
  const input = wavFile([samples]);
  execFileSync("ffmpeg", ["-v", "error", "-i", "-", "-sample_fmt", "s16", "-frame_size", "32", path], { input });
  const [read] = await readAllChannels(await openAudioFile(sourceOf(path)));
  expect(largestDifference(read, samples)).toBeLessThan(1 / 32000);
});

test.each(["flac", "mp3", "ogg", "opus"])(
  "mono %s is mono, and a cut or a hole in it is warned of",
  async (extension) => {
    const path = join(temporaryFolder(), `noise.${extension}`);
    execFileSync("ffmpeg", ["-v", "error", "-i", "-", path], { input: wavFile([noise(300_000)]) });
    const bytes = readFileSync(path);
    const read = async (changed) => {
      const warnings = new Set();
      const { length } = await readAllChannels(
        await openAudioFile(memorySource("x", changed), (text) => warnings.add(text)),
      );
      return [length, ...warnings];
    };
    const middle = bytes.length >> 1;
    const warned = [1, expect.stringContaining("x is cut short or damaged")];
    expect(await read(bytes)).toEqual([1]);
    expect(await read(bytes.subarray(0, middle))).toEqual(warned);
    const holed = Buffer.from(bytes).fill(0, middle, middle + 5000);
    expect(await read(holed)).toEqual(warned);
    expect(earglass(["analyze", "-"], holed)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^earglass: warning: .* is cut short or damaged.*\n$/),
    });
  },
);

const SPEAKERS = [
  "Left",
  "Right",
  "Centre",
  "LFE",
  "Left back",
  "Right back",
  "Back",
  "Left surround",
  "Right surround",
];
const LAYOUTS = [
  ["3.0", 0x7, [0, 1, 2]],
  ["5.0", 0x37, [0, 1, 2, 7, 8]],
  ["5.1", 0x3f, [0, 1, 2, 3, 7, 8]],
  ["6.1", 0x70f, [0, 1, 2, 3, 6, 7, 8]],
  ["7.1", 0x63f, [0, 1, 2, 3, 4, 5, 7, 8]],
];

// ffmpeg 5.1 encodes Opus 5.0 and 6.1 with its channels out of order, as its own decoder shows.
const kindsFor = ([name]) => ["wav", "flac", "ogg", ...(["5.0", "6.1"].includes(name) ? [] : ["opus"])];

test.each(LAYOUTS.flatMap((layout) => kindsFor(layout).map((kind) => [kind, ...layout])))(
  "in %s with %s channels, each has the name of its loudspeaker",
  (extension, _, mask, places) => {
    const tones = Object.fromEntries(places.map((place) => [SPEAKERS[place], place === 3 ? 60 : 300 + 100 * place]));
    const channels = Object.values(tones).map((hz) => sine(48000, hz / 48000, -20));
    const path = join(temporaryFolder(), `surround.${extension}`);
    execFileSync("ffmpeg", ["-v", "error", "-i", "-", path], { input: wavFile(channels, 48000, 32, mask) });
    const found = earglassJson(["analyze", path]).channels.map(({ name, peaks }) => [
      name,
      Math.round(peaks[0].frequency),
    ]);
    expect(Object.fromEntries(found)).toEqual(tones);
  },
);

test("a file that is only a signature is refused", () => {
  for (const start of ["fLaC", "ID3\x04"])
    expect(earglass(["analyze", "-"], start.padEnd(5000, "x"))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("is damaged"),
    });
});

test("another validator accepts a snapshot by the published schema", () => {
  const snapshot = temporaryFile(
    "a.json",
    earglass(["analyze", "-", "--json", "--bands", "3", "--distortion", "--weighting", "A"], wavFile([sine(9000, 0.1)]))
      .stdout,
  );
  const script =
    "import json, sys, jsonschema; jsonschema.validate(*(json.load(open(path)) for path in sys.argv[1:])); print('valid')";
  expect(execFileSync("python3", ["-c", script, snapshot, "docs/snapshot.schema.json"], { encoding: "utf8" })).toBe(
    "valid\n",
  );
});
