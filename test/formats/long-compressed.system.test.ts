/** FLAC and MP3 files that are long enough to be decoded in several runs. ffmpeg encodes them, and is the reference. */

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openAudioStream } from "../../src/formats/audio/audio-stream.ts";
import { decodeBatch } from "../../src/formats/audio/decoders.ts";
import { earglass, earglassJson } from "../support/command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { concat, largestDifference, mix, noise, silence, toneOf } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const ffmpeg = (args, input) => execFileSync("ffmpeg", ["-v", "error", ...args], { input, maxBuffer: 1 << 28 });

/** A tone, silence and noise make frames of very different sizes. */
const sound = (seed, seconds) =>
  concat(
    mix(toneOf(440 * seed, -12, 10), noise(480_000, seed, 0.01)),
    silence(3),
    noise(Math.round((seconds - 13) * 48000), seed, 0.3),
  );

function encoded(extension, flags, seconds = 36.1) {
  const path = join(temporaryFolder(), `long.${extension}`);
  ffmpeg(["-i", "-", ...flags.split(" "), path], wavFile([sound(1, seconds), sound(2, seconds)]));
  return readFileSync(path);
}

function byFfmpeg(bytes, channelCount) {
  const samples = new Float32Array(
    new Uint8Array(ffmpeg(["-i", temporaryFile("a", bytes), "-f", "f32le", "-"])).buffer,
  );
  return Array.from({ length: channelCount }, (_, channel) =>
    new Float32Array(samples.length / channelCount).map((_, n) => samples[n * channelCount + channel]),
  );
}

async function decoded(bytes, isShared) {
  const [warnings, blocks] = [[], []];
  let runs = 0;
  const decode = (run) => {
    runs++;
    return decodeBatch(structuredClone(run));
  };
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += 100_003) yield new Uint8Array(bytes.subarray(at, at + 100_003));
  }
  const shared = isShared ? { maxPendingBatches: 3, decode } : undefined;
  const stream = await openAudioStream(chunks(), "a", (warning) => warnings.push(warning), shared);
  for await (const block of stream.blocks) blocks.push(block.map((samples) => samples.slice()));
  const channels = stream.channelNames.map((_, channel) => concat(...blocks.map((block) => block[channel])));
  return { channels, warnings, runs };
}

const differences = (ours, theirs) => theirs.map((samples, channel) => largestDifference(ours[channel], samples));

/** The sound, once it is known to be the same in runs as from one decoder. */
async function decodedBothWays(bytes) {
  const [shared, alone] = [await decoded(bytes, true), await decoded(bytes, false)];
  expect(Math.max(...differences(shared.channels, alone.channels))).toBe(0);
  expect(shared.warnings).toEqual(alone.warnings);
  return shared;
}

test.each([
  "-sample_fmt s16",
  "-sample_fmt s32 -compression_level 0",
  "-sample_fmt s32 -ac 1 -frame_size 1000",
  "-sample_fmt s16 -ac 6 -ar 37800 -frame_size 200",
  "-sample_fmt s32 -frame_size 32768",
])("FLAC (%s) gives ffmpeg's samples", async (flags) => {
  const bytes = encoded("flac", flags);
  const { channels, warnings, runs } = await decodedBothWays(bytes);
  expect([warnings, runs > 1]).toEqual([[], true]);
  expect(Math.max(...differences(channels, byFfmpeg(bytes, channels.length)))).toBe(0);
});

test.each([8, 16, 24])("FLAC of %i bits has the samples of the same WAV file, up to full scale", async (bits) => {
  const [wav, flac] = ["a.wav", "a.flac"].map((name) => join(temporaryFolder(), name));
  execFileSync("sox", ["-V1", "-D", "-", "-b", `${bits}`, wav], { input: wavFile([noise(100_001, 1, 1.1)]) });
  execFileSync("sox", [wav, flac]);
  const expected = byFfmpeg(readFileSync(wav), 1);
  const inOgg = ffmpeg(["-i", flac, "-c:a", "copy", "-f", "ogg", "-"]);
  for (const bytes of [readFileSync(flac), inOgg])
    expect(differences((await decodedBothWays(bytes)).channels, expected)).toEqual([0]);
});

test.each([
  ["-b:a 256k", 36.1],
  ["-b:a 32k -ar 48000", 36.1],
  ["-q:a 4 -ar 44100", 36.1],
  ["-q:a 9 -ac 1 -ar 32000", 36.1],
  ["-b:a 128k -write_xing 0", 36.1],
  // The end, and its padding, fall on either side of a run's end.
  ...[893, 894.1, 894.9, 895.5, 896, 897].map((frames) => ["-b:a 128k", (frames * 1152) / 48000]),
])("MP3 (%s, %d s) gives ffmpeg's samples, to its own rounding", async (flags, seconds) => {
  const bytes = encoded("mp3", flags, seconds);
  const { channels, warnings, runs } = await decodedBothWays(bytes);
  expect([warnings, runs > 0]).toEqual([[], true]);
  expect(Math.max(...differences(channels, byFfmpeg(bytes, channels.length)))).toBeLessThan(1e-5);
});

test.each(["-b:a 24k -ar 22050", "-q:a 5 -ar 8000 -ac 1"])("MPEG-2 (%s) gives ffmpeg's samples", async (flags) => {
  const bytes = encoded("mp3", flags, 15);
  const { channels, warnings } = await decodedBothWays(bytes);
  expect(warnings).toEqual([]);
  expect(Math.max(...differences(channels, byFfmpeg(bytes, channels.length)))).toBeLessThan(1e-5);
});

test.each(["-b:a 192k", "-q:a 4 -write_xing 0", "-b:a 48k -ar 24000"])(
  "stray bytes in an MP3 file (%s) add no sound, and get a warning at any position",
  async (flags) => {
    const whole = encoded("mp3", flags, 14);
    const peakOf = ({ channels }) => largestDifference(channels[0], new Float32Array(channels[0].length));
    const peak = peakOf(await decoded(whole));
    for (let seed = 0; seed < 8; seed++) {
      const scraps = Uint8Array.from(noise(5000, seed + 1), (value) => 128 + 128 * value);
      const bytes = Buffer.from(whole);
      bytes.set(scraps, 700 + Math.floor((seed * whole.length) / 9));
      const damaged = await decodedBothWays(bytes);
      expect(damaged.warnings).toEqual([expect.stringContaining("sound is missing")]);
      expect(peakOf(damaged)).toBeLessThanOrEqual(1.001 * peak);
    }
  },
);

test("files that are joined are read whole, unless the rate changes", async () => {
  const piped = (format, ...flags) => ffmpeg(["-i", "-", ...flags, "-f", format, "-"], wavFile([sound(1, 14)]));
  for (const bytes of [piped("flac"), encoded("flac", "-ac 1", 14), encoded("mp3", "-ac 1", 14)]) {
    const { channels, warnings } = await decodedBothWays(Buffer.concat([bytes, bytes]));
    expect([warnings, channels[0].length]).toEqual([[], 28 * 48000]);
  }
  for (const format of ["flac", "mp3"])
    await expect(decoded(Buffer.concat([piped(format), piped(format, "-ar", "44100")]), true)).rejects.toThrow(
      /changes its sample rate/,
    );
});

const withHole = (bytes) => Buffer.concat([bytes.subarray(0, bytes.length / 2), bytes.subarray(0.55 * bytes.length)]);

test.each(
  ["flac", "mp3"].flatMap((extension) => [
    [extension, "is cut", (bytes) => bytes.subarray(0, 0.9 * bytes.length)],
    [extension, "has a hole", withHole],
    [extension, "has zeros", (bytes) => bytes.fill(0, bytes.length >> 1, (bytes.length >> 1) + 20_000)],
  ]),
)("a %s file that %s gives the rest of its sound, and a warning", async (extension, _, spoil) => {
  const { channels, warnings } = await decodedBothWays(spoil(encoded(extension, "-b:a 192k")));
  expect(warnings).toEqual([expect.stringContaining("sound is missing")]);
  expect(channels[0].length / 48000).toBeGreaterThan(30);
});

test.each([
  ["flac", "an ID3 tag", () => Buffer.from("TAGA tone".padEnd(128, "\0"))],
  ["mp3", "an ID3 tag", () => Buffer.from("TAGA tone".padEnd(128, "\0"))],
  ["mp3", "zeros", () => Buffer.alloc(5000)],
])("a %s file with %s at its end is read whole", async (extension, _, end) => {
  const bytes = encoded(extension, "-b:a 192k");
  const { channels, warnings } = await decodedBothWays(Buffer.concat([bytes, end()]));
  expect([warnings, channels[0].length / 48000]).toEqual([[], 36.1]);
});

test.each(["flac", "mp3"])("on every core, a %s file reads as it does through a pipe", (extension) => {
  const bytes = encoded(extension, "-b:a 192k", 150);
  const { stdout, stderr } = earglass(["analyze", temporaryFile("a", bytes), "--loudness", "--json"]);
  const [file, piped] = [JSON.parse(stdout), earglassJson(["analyze", "-", "--loudness"], bytes)];
  expect([stderr, file.frames]).toEqual(["", 150 * 48000]);
  expect([file.channels, file.loudness]).toEqual([piped.channels, piped.loudness]);
});
