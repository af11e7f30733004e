/** Whatever our parsers are given, they return a result or throw our own input error. */

import fc from "fast-check";
import { expect, test } from "vitest";
import { methodOf } from "../../src/charts/describe-snapshot.ts";
import { memorySource, openAudioFile, readAllChannels } from "../../src/formats/audio/audio-file.ts";
import { openAudioStream } from "../../src/formats/audio/audio-stream.ts";
import { readCalibration } from "../../src/formats/calibration.ts";
import { readFilterFile } from "../../src/formats/filters/filter-file.ts";
import { parseSettings } from "../../src/formats/settings.ts";
import { withBands } from "../../src/formats/snapshot/build.ts";
import { readSnapshotFile } from "../../src/formats/snapshot/snapshot-file.ts";
import { toCsv } from "../../src/formats/snapshot/tables.ts";
import { InputError } from "../../src/input-error.ts";
import { aiffFile, cafFile, chunk, formatChunk, riff, wave64File, wavFile } from "../support/wav.ts";

const SAMPLES = [
  [0.5, -0.5, 0.25, 0],
  [0, 1, -1, 0],
];
const AUDIO = [
  wavFile(SAMPLES),
  riff(
    [
      chunk("ds64", Buffer.alloc(28, 1)),
      formatChunk({ subFormat: 1, bits: 24 }),
      chunk("data", Buffer.alloc(12), { size: 0xffffffff }),
    ],
    "RF64",
  ),
  aiffFile(Buffer.alloc(8)),
  aiffFile(Buffer.alloc(8), "fl32"),
  cafFile(Buffer.alloc(8)),
  wave64File(Buffer.alloc(8)),
];
const SNAPSHOT = {
  format: "earglass-snapshot",
  version: 1,
  sampleRate: 100,
  frames: 4,
  frequencies: [0, 25, 50],
  channels: [{ rms: 0, peaks: [], levels: [1, 2, 3] }],
  corrections: { calibration: { name: "", frequencies: [1], levels: [1] } },
};
const SETTINGS = Buffer.from(
  '{"format":"earglass-settings","version":1,"size":256,"generator":{"levelDb":-3},"overlays":[{"id":"a","member":"a"}]}',
);
const TEXTS = [
  "Preamp: -6.1 dB\nFilter 1: ON PK Fc 105 Hz Gain 3.2 dB BW Oct 0.7\nFilter: ON LS 6 dB Fc 1.000 Hz Gain 2,5 dB\nGraphicEQ: 20 -1.2; 21 -1.3",
  "Filter: ON IIR Order 2 Coefficients 1 2 1 1 0.5 0.25",
  "Device: A\nChannel: L SUB\nDelay: 2.5 ms\nInclude: a.txt\nStage: post-mix\nChannel: 2\nConvolution: b.wav\nFilter: ON HP1 Fc 9 Hz",
  "biquad1,\nb0=1,\nb1=0.5,\nb2=0,\na1=0.5,\na2=-0.25,\nbiquad2,b0=1,b1=0,b2=0,a1=0,a2=0",
  ",Time (ms),Left,Right,Notes\n0,0,1,2,a\n1,0.125,3,4,b\nEnd",
  "Freq;SPL;Phase\nkHz;dB;rad\n0,02;1;2\n1;3;1\n---",
  "Number\tEnabled\tControl\tType\tFrequency(Hz)\tGain(dB)\tQ\n1\tTrue\tAuto\tPK\t30.0\t-2.0\t3.00",
  "* REW\n1.0E-5 // Sample interval (seconds)\n* Data start\n7.08E-6\n0.5",
  '"Sens Factor =-.3386dB"\n20.00\t-1.4\t3\n1000;0,5\n',
  'Frequency (Hz),"a: Left (dBFS)","a: Left maximum (dBFS)"\n0,-1,2\n20,-3,4\n',
  JSON.stringify(SNAPSHOT),
  SETTINGS,
].map((text) => Buffer.from(text));
const PIECES = [
  "\xff\xff\xff\xff",
  "\0\0\0\0",
  "\0",
  "\xff",
  "\x7f",
  "\n",
  ",",
  ";",
  '"',
  "-",
  ".",
  " ",
  "0",
  "9999999999",
  "e308",
  "null",
  "[]",
  "{",
  "constructor",
];

/** Generates valid files with a few bytes overwritten, inserted or deleted, or with the end cut off. */
function damaged(files) {
  const edit = fc.record({
    at: fc.nat(400),
    drop: fc.constantFrom(0, 0, 1, 2, 4, 9, 1e9),
    put: fc.oneof(fc.constantFrom("", ...PIECES), fc.string({ maxLength: 2 })),
    overwrite: fc.boolean(),
  });
  return fc.tuple(fc.constantFrom(...files), fc.array(edit, { minLength: 1, maxLength: 4 })).map(([file, edits]) =>
    edits.reduce((bytes, { at, drop, put, overwrite }) => {
      const place = at % (bytes.length + 1);
      return Buffer.concat([
        bytes.subarray(0, place),
        Buffer.from(put, "latin1"),
        bytes.subarray(place + (overwrite ? put.length : drop)),
      ]);
    }, file),
  );
}

async function streamed({ size, read }) {
  async function* chunks() {
    for (let at = 0; at < size; at += 7) yield read(at, at + 7);
  }
  for await (const _ of (await openAudioStream(chunks(), "file", () => {})).blocks);
}

async function usedSnapshot(source) {
  const snapshot = await readSnapshotFile(source);
  return [toCsv(withBands(snapshot, 3)), methodOf(snapshot)];
}

/** `parseSettings` returns the reason for a refusal, where the other parsers throw it. */
async function parsedSettings({ size, read }) {
  const settings = parseSettings(Buffer.from(await read(0, size)).toString());
  if (typeof settings === "string") throw new InputError(settings);
}

const OTHER_FILES = { "a.txt": Buffer.from("Preamp: 1 dB"), "b.wav": AUDIO[0] };
const open = async (path) => memorySource(path, Object.hasOwn(OTHER_FILES, path) ? OTHER_FILES[path] : TEXTS[0]);

test.each([
  ["audio streams", AUDIO, streamed],
  ["audio files", AUDIO, async (source) => readAllChannels(await openAudioFile(source))],
  ["filters", [...TEXTS, AUDIO[0]], (source) => readFilterFile(source, { open, biquadRate: 48000 })],
  ["calibrations", TEXTS, readCalibration],
  ["snapshots and curves", TEXTS, usedSnapshot],
  ["settings", [SETTINGS], parsedSettings],
])("damaged %s are either read or refused with an input error", async (_, files, parse) => {
  const counts = { read: 0, refused: 0 };
  const property = fc.asyncProperty(damaged(files), async (bytes) => {
    try {
      await parse(memorySource("file", bytes));
      if (!files.some((file) => file.equals(bytes))) counts.read++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      counts.refused++;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 3000 });
  // The test proves little if the parser refuses all damaged files at their first bytes, or if no damage reaches it.
  expect(counts.read).toBeGreaterThanOrEqual(30);
  expect(counts.refused).toBeGreaterThanOrEqual(30);
});

test.each([
  ["digits", "1".repeat(1e6)],
  ["commas", "1,".repeat(5e5)],
  ["quotes", '"a'.repeat(5e5)],
  ["blanks", `1${" ".repeat(1e6)}x`],
  ["quoted blanks", `1,"2${" ".repeat(1e6)}3"`],
  ["blanks in a command", `Preamp: 0\nFilter${" ".repeat(1e6)}x`],
  ["filter words", `Preamp: 0\n${"ON PK ".repeat(2e5)}`],
  ["titles", `${"Level (dB ".repeat(1e5)}\n1 2\n3 4`],
  ["channels", `Channel: ${"L ".repeat(5e5)}\nPreamp: 1`],
  ["biquad terms", `biquad1,${"b0=".repeat(3e5)}`],
  ["returns", "\r".repeat(1e6)],
  ["words", "ON PK ".repeat(2e5)],
  ["a filter line", `Filter: ON PK ${"1.000".repeat(2e5)} ${"; ".repeat(2e5)}`],
])("a megabyte of %s does not hang the text parsers", async (_, text) => {
  const results = await Promise.allSettled(
    [readFilterFile, readCalibration, readSnapshotFile].map((parse) => parse(memorySource("file", Buffer.from(text)))),
  );
  expect(results.filter(({ reason }) => reason && !(reason instanceof InputError))).toEqual([]);
});
