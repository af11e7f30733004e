import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { memorySource, openAudioFile } from "../../src/formats/audio/audio-file.ts";
import { readCalibration } from "../../src/formats/calibration.ts";
import { readFilterFile } from "../../src/formats/filters/filter-file.ts";
import { readSnapshotFile } from "../../src/formats/snapshot/snapshot-file.ts";
import { wavFile } from "../support/wav.ts";

/** Every reader finds out what it was given, and says so if it is the wrong kind of file. */

const source = (content, name = "f.txt") => memorySource(name, Buffer.from(content, "latin1"));
const READERS = [readSnapshotFile, readCalibration, readFilterFile];
const ROWS = "20 7 30\n40 28 0\n1000 8 10\n";

test.each([
  ["f.txt", `* Data: Impedance (ohms), Phase (degrees)\n${ROWS}`, /holds impedance in ohms/],
  ["f.txt", `* Freq(Hz) Z(Ohms) Phase(degrees)\n${ROWS}`, /holds impedance in ohms/],
  ["f.zma", ROWS, /holds impedance in ohms/],
  ["f.zma", `Freq Mag Phase\n${ROWS}`, /holds impedance in ohms/],
  ["f.csv", "Frequency (Hz),Coherence\n20,0.5\n40,0.9", /holds coherence/],
  ["f.csv", "Frequency (Hz),Phase (degrees)\n20,10\n40,20", /holds phase/],
  ["f.csv", "x,Phase\n20,10.5\n40,20.5", /holds phase/],
  ["f.csv", "Frequency (Hz),Group delay (ms)\n20,10\n40,20", /holds delays/],
  ["f.csv", "Frequency (Hz),Level (Pa)\n20,1\n40,2", /holds linear amplitudes/],
  [
    "f.csv",
    "Frequency (Hz),THD (dB),THD floor (dB),Harmonic 2 (dB)\n20,-30,-60,-31\n40,-40,-60,-41",
    /holds distortion/,
  ],
  ["f.csv", "Frequency (Hz),Channel,T30 (s),C50 (dB)\n63,1,0.5,3\n125,1,0.4,4", /holds reverberation times/],
  ["f.csv", "Frequency,Gain,Q\n100,-3,2\n1000,2,1", /lists the bands of an equalizer/],
  ["f.csv", "20,\n60,\n200,\n1000,\n", /has only one column/],
  ["f.csv", "Frequency,Level\n20,\n60,\n200,\n", /has only one column/],
])("%s with %j is refused by every reader", async (name, text, message) => {
  for (const read of READERS) await expect(read(source(text, name))).rejects.toThrow(message);
});

test.each([
  ["f.mdat", "\xac\xed\0\x05t\0\x1cREW Measurement Data File V2", /is a REW measurement file.*Export/],
  ["f.pir", "PIR\0\0\x01\0\0", /is an ARTA impulse response.*Export/],
  ["f.sofa", "\x89HDF\r\n\x1a\n\0\0", /is a SOFA.*Export/],
  ["f.xlsx", "PK\x03\x04\x14\0", /is a spreadsheet.*CSV/],
  ["f.pcm", Float32Array.of(0.1, 0.3).buffer, /holds raw samples.*-f f32le/],
  ["f.dbl", Float64Array.of(0, 1).buffer, /holds raw samples.*-f f64le/],
])("%s is named, with the way to export it", async (name, content, message) => {
  const file = memorySource(name, typeof content === "string" ? Buffer.from(content, "latin1") : Buffer.from(content));
  for (const read of [...READERS, openAudioFile]) await expect(read(file)).rejects.toThrow(message);
});

const LIBRARY = new URL("../fixtures/v1-library/filters/", import.meta.url);
const PRESET = readFileSync(new URL("cd1076cf5d105a4b0916ba1a4f707a12.json", LIBRARY), "latin1");
const SNAPSHOT = '{"format":"earglass-snapshot","version":1}';

test.each([
  [readSnapshotFile, "Preamp: -3 dB\nFilter 1: ON PK Fc 100 Hz Gain 3 dB Q 1", /holds an equalizer's settings/],
  [readCalibration, "GraphicEQ: 20 1; 40 2", /holds an equalizer's settings/],
  [readSnapshotFile, PRESET, /is a filter preset/],
  [readCalibration, SNAPSHOT, /is a snapshot/],
  [readCalibration, wavFile([[1, 0]]).toString("latin1"), /is audio/],
  [readFilterFile, SNAPSHOT, /is a snapshot.*earglass correct/],
  [readFilterFile, "Time (ms),ETC (dB)\n0,0\n0.125,-3\n0.25,-9", /"ETC \(dB\)" is not an impulse response/],
  [readFilterFile, "1000,1.5\n20,2.5\n5000,1.5\n100,3.5\n8000,1.5", /out of order/],
])("a file of another kind is named: case %#", (read, text, message) =>
  expect(read(source(text))).rejects.toThrow(message),
);

test("a preset is read as a filter, with the impulse response that lies beside it", async () => {
  const open = async (name) => memorySource(name, readFileSync(new URL(name, LIBRARY)));
  const { filter } = await readFilterFile(source(PRESET), { open });
  expect(filter).toMatchObject({
    name: "Desk speakers",
    gainDb: -3,
    shape: {
      impulses: [{ sampleRate: 48000, channels: [expect.any(Float32Array)] }],
      perChannel: [{ bands: [{ gainDb: -6 }] }, { bands: [{ gainDb: 4 }], delayMs: 1 }],
    },
  });
  await expect(readFilterFile(source(PRESET))).rejects.toThrow(/needs the impulse response 9408\w+\.wav/);
});

test.each([
  ["# Sample rate: 48000 Hz", 48000],
  ["% Fs = 44.1 kHz", 44100],
  ["Sample rate,96000", 96000],
  ["% Fs = 2", undefined],
])("taps under %j have the sample rate %s", async (header, sampleRate) =>
  expect((await readFilterFile(source(`${header}\n0.5\n0.25\n`))).filter.shape).toEqual({
    kind: "impulse",
    channels: [Float32Array.of(0.5, 0.25)],
    sampleRate,
  }),
);
