import { spawn } from "node:child_process";
import { once } from "node:events";
import { linkSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openAudioStream } from "../../src/formats/audio/audio-stream.ts";
import { wavHeader } from "../../src/formats/audio/wav-writer.ts";
import { EARGLASS, earglass, startEarglass } from "../support/command.ts";
import { directConvolution, gainDb } from "../support/direct-convolution.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { largestDifference, mix, noise, relativeError, sine } from "../support/signals.ts";
import { chunk, formatChunk, readFloatWav, riff, wavFile } from "../support/wav.ts";

function filter(input, taps, ...flags) {
  const output = join(temporaryFolder(), "out.wav");
  const argument = typeof taps === "string" ? taps : temporaryFile("taps.irs", wavFile(taps));
  const { status, stderr } = earglass(["filter", "-", output, "--with", argument, ...flags], wavFile(input));
  expect(status, stderr).toBe(0);
  return { ...readFloatWav(readFileSync(output)), stderr };
}

const [left, right] = [noise(20000, 1), noise(20000, 2)];
const taps = [3, 4, 5, 6].map((seed) => noise(700, seed));
const through = (samples, path) => directConvolution(samples, taps[path]);

test.each([
  [
    "one channel of taps serves every input",
    [left, right, left],
    1,
    () => [left, right, left].map((each) => through(each, 0)),
  ],
  ["two are left and right", [left, right], 2, () => [through(left, 0), through(right, 1)]],
  ["mono goes through both", [left], 2, () => [through(left, 0), through(left, 1)]],
  [
    "four are true stereo",
    [left, right],
    4,
    () => [0, 1].map((side) => mix(through(left, side), through(right, side + 2))),
  ],
  [
    "mono enters true stereo on both sides",
    [left],
    4,
    () => [0, 1].map((side) => mix(through(left, side), through(left, side + 2))),
  ],
])("%s, and the whole convolution is written with its gain", (_, input, count, expected) => {
  const { channels, rate, stderr } = filter(input, taps.slice(0, count));
  expect([rate, ...channels.map(({ length }) => length)]).toEqual([48000, ...expected().map(() => 20699)]);
  expect(relativeError(channels, expected())).toBeLessThan(1e-6);
  expect(stderr).toMatch(/will clip when played/);
});

// Up to 131072 taps a stereo filter is one partition, and above that several.
test.each([1, 2047, 2048, 2049, 131072, 131073])("a filter of %i taps is right over many blocks", (length) => {
  const input = [1, 2].map((seed) => noise(20000 + 7 * length, seed, 0.1));
  const echoes = [3, 4].map((seed) =>
    noise(length, seed).map((tap, n) => (n % 20011 === 0 || n === length - 1 ? tap : 0)),
  );
  const expected = input.map((samples, channel) => directConvolution(samples, echoes[channel]));
  const output = join(temporaryFolder(), "out.wav");
  earglass(["filter", "-", output, "--with", temporaryFile("taps.wav", wavFile(echoes))], wavFile(input));
  const { channels } = readFloatWav(readFileSync(output));
  for (const channel of [0, 1]) expect(largestDifference(channels[channel], expected[channel])).toBeLessThan(1e-6);
});

test("--keep-length keeps length and timing", () => {
  const wanted = sine(48000, 100 / 48000, -12);
  const [output] = filter([mix(wanted, sine(48000, 0.2, -12))], "lowpass:1000", "--keep-length").channels;
  expect(output).toHaveLength(48000);
  expect(largestDifference(output.slice(1000, -1000), wanted.slice(1000, -1000))).toBeLessThan(1e-4);
});

test("design writes the same taps as WAV and as text", () => {
  const [wav, text] = ["taps.wav", "taps.txt"].map((name) => {
    const path = join(temporaryFolder(), name);
    const { stdout } = earglass(["design", "highpass:2k", "--rate", "44100", "--taps", "801", "-o", path]);
    expect(stdout).toContain("801 taps at 44.1 kHz, delay 9.07 ms, peak gain +0.00 dB");
    return readFileSync(path);
  });
  const [designed] = readFloatWav(wav).channels;
  const [header, ...taps] = text.toString().trim().split("\n");
  expect([header, Float32Array.from(taps)]).toEqual(["# Sample rate: 44100 Hz", designed]);
  expect(gainDb(designed, 2000, 44100)).toBeCloseTo(-6.02, 2);
});

test("an output that is the input, under any name, is refused", () => {
  const bytes = wavFile([left]);
  const input = temporaryFile("take.wav", bytes);
  linkSync(input, `${input}.wav`);
  for (const output of [input, `${input}.wav`]) {
    const { status, stderr } = earglass(["filter", input, output, "--with", "lowpass:1000"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("is an input of this command")]);
  }
  expect(readFileSync(input)).toEqual(bytes);
});

test.each([
  [["--with", "lowpass:30000"], /lowpass:30000: A cut-off of 30000 Hz/],
  [["--with", "lowpass"], /lowpass cannot be read/],
  [["--with", "bandpass:300"], /"bandpass:300" is not a filter/],
  [["--with", "lowpass:1000"], /holds no samples/],
])("failure %# leaves no file", (flags, message) => {
  const folder = temporaryFolder();
  const { status, stderr } = earglass(["filter", "-", join(folder, "out.wav"), ...flags], wavFile([[]]));
  expect([status, stderr, readdirSync(folder)]).toEqual([2, expect.stringMatching(message), []]);
});

test("Ctrl-C leaves no file", async () => {
  const folder = temporaryFolder();
  const child = spawn(process.execPath, [EARGLASS, "filter", "-", join(folder, "out.wav"), "--with", "lowpass:1000"]);
  child.stdin.write(wavFile([left]).subarray(0, 10000));
  await expect.poll(() => readdirSync(folder)).toHaveLength(1);
  child.kill("SIGINT");
  await once(child, "exit");
  expect(readdirSync(folder)).toEqual([]);
});

test("beyond 4 GiB, the header is RF64's", async () => {
  const header = Buffer.from(wavHeader({ sampleRate: 48000, channelCount: 2 }, 2 ** 30));
  expect([header.toString("latin1", 0, 4), header.toString("latin1", 12, 16)]).toEqual(["RF64", "ds64"]);
  expect([20, 28, 36].map((at) => Number(header.readBigUInt64LE(at)))).toEqual([
    2 ** 33 + header.length - 8,
    2 ** 33,
    2 ** 30,
  ]);
  async function* chunks() {
    yield header;
  }
  expect((await openAudioStream(chunks(), "", () => {})).frames).toBe(2 ** 30);
});

test("between pipes, filter streams its output, reloads a changed filter file, and limits the level", async () => {
  const taps = temporaryFile("taps.txt", "0.5\n0.25\n");
  const running = startEarglass(["filter", "-", "-", "--with", taps]);
  const heard = () =>
    new Float32Array(Uint8Array.from(running.stdout().subarray(running.stdout().indexOf("data") + 8)).buffer);
  const raw = (samples) => Buffer.from(Float32Array.from(samples).buffer);
  running.stdin.write(riff([formatChunk({ codec: 3, bits: 32 }), chunk("data", raw([1, 0, 0]), { size: 0xffffffff })]));
  await expect.poll(() => [...heard()]).toEqual([0.5, 0.25, 0].map((tap) => expect.closeTo(tap, 6)));

  writeFileSync(taps, "4\n0\n");
  await expect.poll(running.stderr).toContain("has changed");
  running.stdin.end(raw(Array(8000).fill(0.5)));
  expect((await running.ended).status).toBe(0);
  const steps = heard()
    .slice(5, -1)
    .map((sample, n) => Math.abs(sample - heard()[n + 4]));
  expect([heard().length, heard().at(-2), Math.max(...steps) < 0.01]).toEqual([8004, expect.closeTo(1, 5), true]);
});
