import { join } from "node:path";
import { expect, test } from "vitest";
import { analyze } from "../../src/api/analyze.ts";
import { room } from "../../src/api/room.ts";
import { view } from "../../src/api/view.ts";
import { checkOutput } from "../../src/cli/output/output-file.ts";
import { memorySource } from "../../src/formats/audio/audio-file.ts";
import { readSnapshotFile } from "../../src/formats/snapshot/snapshot-file.ts";
import { SnapshotStore } from "../../src/host/snapshot-store.ts";
import { sweepSignal } from "../../src/measure/sweep/signal.ts";
import { earglass } from "../support/command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { noise } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const DECAY = noise(8000, 1, 0.5).map((sample, n) => sample * Math.exp(-n / 300));

test("an impulse response that is cut short is read with one warning", () => {
  const file = temporaryFile("cut.wav", wavFile([DECAY], 8000).subarray(0, -4 * 2000));
  const { status, stderr } = earglass(["view", file, "--view", "impulse", "-o", join(temporaryFolder(), "x.csv")]);
  expect([status, stderr.match(/cut short: it has 6000 of the 8000/g)?.length]).toEqual([0, 1]);
});

test("measure refuses an output in a missing folder before it looks for a device", () => {
  const folder = temporaryFolder();
  const env = { PULSE_SERVER: `unix:${join(folder, "no-server")}` };
  const { status, stderr } = earglass(["measure", "-o", join(folder, "missing", "x.json")], undefined, env);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/x\.json cannot be written: there is no such file or folder/),
  ]);
});

test("an output whose path passes through a file is refused", () => {
  expect(() => checkOutput(join(temporaryFile("plain", ""), "x.json"), [])).toThrow("is not a folder");
});

test.each([
  [256, 48000, "has 256 channels, but the window can show up to 32"],
  [1, 1e8, "100000000 Hz, but the window needs a rate from 3000 to 768000 Hz"],
])("the window refuses a stream of %i channels at %i Hz", (count, rate, message) => {
  const stream = wavFile(Array(count).fill(DECAY.subarray(0, 10)), rate);
  const { status, stderr } = earglass(["-", "--no-window", "--library", temporaryFolder()], stream);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test("an impulse response that claims 100 MHz is refused with the limit", () => {
  const impulse = { samples: DECAY, sampleRate: 1e8, startSeconds: 0 };
  const measurement = { frequencies: [1, 2], levels: [0, 0], warnings: [], impulse };
  const limit = "from 100 to 4000000 Hz";
  expect(() => room([impulse])).toThrow(limit);
  expect(() => view(measurement, "waterfall")).toThrow(limit);
  expect(() => view(measurement, "magnitude", { gateSeconds: 0.005 })).toThrow(limit);
});

test.each([
  ["{},", 600_000, "524288 objects"],
  ["[],", 70_000, "65536 lists"],
  ['"",', 70_000, "65536 strings"],
])("a snapshot full of %s is refused before it is parsed", async (item, count, limit) => {
  // The text is not whole JSON, so parsing it would give another error.
  const bytes = Buffer.from(`{"format":"earglass-snapshot","version":1,"channels":[${item.repeat(count)}`);
  await expect(readSnapshotFile(memorySource("big.json", bytes))).rejects.toThrow(`big.json has more than ${limit}`);
});

test.each([
  [5, 600, "may last 64.5 s together. Shorten the decay time to 59.5 s or less."],
  [600, 3, "Shorten the sweep to 61.5 s or less."],
  [600, 600, "Shorten both"],
  [0.2, 3, "A sweep of 0.2 s from 20 Hz is too short. Use 0.5 s or more."],
  [5, 0.05, "A decay time of 0.05 s is too short. Use 0.1 s or more."],
])("a sweep of %f s with %f s of decay is refused with the true cause", (seconds, decaySeconds, message) => {
  expect(() => sweepSignal({ sampleRate: 48000, levelDb: -30, seconds, decaySeconds })).toThrow(message);
});

test("a snapshot with a long note is listed from its summary alone", async () => {
  const store = new SnapshotStore(temporaryFolder());
  const note = "é".repeat(50_000);
  // Reading the whole file would find that it has no channels.
  const fields = { format: "earglass-snapshot", version: 1, sampleRate: 1, frames: 1, frequencies: [0], channels: [] };
  await store.save("long", { ...fields, note });
  expect((await store.list(10, "")).entries[0].summary?.note).toBe(note);
});

test.each(["soundLevel", "loudness", "distortion"])(
  "%s of 8 channels at 100 MHz is refused before any sample is read",
  async (meter) => {
    const input = { name: "fast.wav", sampleRate: 1e8, channelNames: Array(8).fill("Input"), blocks: [] };
    await expect(analyze(input, { [meter]: true }, () => {})).rejects.toThrow("can be measured up to 16777216 Hz");
  },
);
