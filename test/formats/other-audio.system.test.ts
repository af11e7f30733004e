/** Audio in the wrappings that other programs give it. Each file holds a tone of 0.5 s at −20 dBFS. */

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { expect, test } from "vitest";
import { expectPeak, openApp, openFile } from "../support/browser.ts";
import { earglassJson, spawnEarglass } from "../support/command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { toneOf } from "../support/signals.ts";
import { chunk, formatChunk, riff, wavFile } from "../support/wav.ts";

const TONE = toneOf(1000, -20, 0.5, 44100);

function encoded(name, flags = [], input = wavFile([TONE], 44100)) {
  const path = join(temporaryFolder(), "encoded") + extname(name);
  execFileSync("ffmpeg", ["-v", "error", "-i", "-", ...flags, path], { input });
  return readFileSync(path);
}

/** With no ffmpeg on PATH. */
const alone = (path) => spawnEarglass(["analyze", path, "--json"], undefined, { PATH: temporaryFolder() });
const ID3V2 = Buffer.concat([Buffer.from("ID3\x03\0\0\0\0\0\x0c"), Buffer.alloc(12)]);
const ID3V1 = Buffer.from("TAGA tone".padEnd(128, "\0"));
const lowBytes = () => Buffer.from(Int32Array.from(TONE, (sample) => Math.round(sample * 2 ** 23)).buffer);

function alsaWav() {
  const format = formatChunk({ rate: 44100, bits: 32 });
  format.writeUInt16LE(24, 22);
  return riff([format, chunk("data", lowBytes())]);
}

test.each([
  ["FLAC behind an ID3 tag", () => Buffer.concat([ID3V2, encoded("a.flac")])],
  ["FLAC before an ID3 tag", () => Buffer.concat([encoded("a.flac"), ID3V1])],
  ["24 bits at the bottom of four bytes", alsaWav],
  ["CAF, 24 bits", () => encoded("a.caf", ["-c:a", "pcm_s24be"])],
  ["CAF, float", () => encoded("a.caf", ["-c:a", "pcm_f32le"])],
  ["Wave64", () => encoded("a.w64", ["-c:a", "pcm_s24le"])],
])("%s is read whole, with no ffmpeg and no warning", (_, make) => {
  const { stdout, stderr } = alone(temporaryFile("a", make()));
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toMatchObject({
    sampleRate: 44100,
    frames: 22050,
    channels: [{ rms: expect.closeTo(-20, 2) }],
  });
});

test.each(["ogg", "opus"])("every link of a chained %s file is read", (extension) => {
  const link = (db, bitRate) => encoded(`a.${extension}`, ["-b:a", bitRate], wavFile([toneOf(1000, db, 1)]));
  const chain = Buffer.concat([link(-20, "64k"), link(-10, "192k")]);
  for (const { frames, channels } of [
    JSON.parse(alone(temporaryFile("a", chain)).stdout),
    earglassJson(["analyze", "-"], chain),
  ]) {
    expect(frames).toBe(96000);
    expect(Math.abs(channels[0].rms - 10 * Math.log10((0.01 + 0.1) / 2))).toBeLessThan(0.2);
  }
});

test.each([
  ["a.m4a", ["-c:a", "alac"], /M4A/],
  ["a.m4a", ["-b:a", "192k"], /M4A/],
  ["a.wma", ["-b:a", "192k"], /WMA/],
  ["a.wav", ["-c:a", "libmp3lame", "-b:a", "320k"], /WAV/],
  ["a.mkv", ["-f", "lavfi", "-i", "color=d=0.5:s=16x16", "-c:a", "flac", "-c:v", "mpeg4"], /Matroska/],
])("%s (%j) is read through ffmpeg, and is named with the remedy where there is none", (name, flags, format) => {
  const path = temporaryFile(`-$(x); concat:${name}`, encoded(name, flags));
  const { sampleRate, channels } = earglassJson(["analyze", path]);
  expect([sampleRate, channels.length]).toEqual([44100, 1]);
  expect(Math.abs(channels[0].peaks[0].level + 20)).toBeLessThan(0.2);
  const { status, stderr } = alone(path);
  expect([status, stderr, stderr]).toEqual([
    2,
    expect.stringMatching(format),
    expect.stringContaining("Install ffmpeg"),
  ]);
});

test("ffmpeg keeps a file's rate and depth", () => {
  const input = wavFile([toneOf(1000, -120, 0.5, 96000)], 96000);
  const path = temporaryFile("a.m4a", encoded("a.m4a", ["-c:a", "alac", "-sample_fmt", "s32p"], input));
  const { sampleRate, channels } = earglassJson(["analyze", path]);
  expect(sampleRate).toBe(96000);
  expect(Math.abs(channels[0].peaks[0].level + 120)).toBeLessThan(0.1);
});

test("the window plays an M4A file from the command line, and one that is opened", async () => {
  const m4a = (hz) => temporaryFile("a.m4a", encoded("a.m4a", ["-c:a", "alac"], wavFile([toneOf(hz, -20, 20)])));
  const { page } = await openApp({ args: [m4a(1000)] });
  await expectPeak(page, 1000, -20);
  await openFile(page, m4a(3000));
  await expectPeak(page, 3000, -20);
});
