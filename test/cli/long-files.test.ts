/** Files that are long enough to be shared out among threads. Each gets a new process, and so a new pool of threads. */

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { EARGLASS, earglass, earglassJson, spawnEarglass } from "../support/command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { largestDifference, mix, noise, toneOf } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

/** Three stretches and a bit. The right channel clips, and has a NaN, across the first seam. */
const left = mix(toneOf(997, -20, 67), noise(67 * 48000, 1, 0.001));
const right = noise(left.length, 2, 0.1).fill(1, 2 ** 20 - 2, 2 ** 20 + 3);
right[2 ** 20 + 100] = Number.NaN;
const LONG = wavFile([left, right]);
const METERS = ["--weighting", "A", "--loudness", "--bands", "3"];

const numbersOf = ({ channels, loudness, frames }) => ({ channels, loudness, frames });

test("a long file reads as the same bytes do through a pipe", () => {
  const { stdout, stderr } = spawnEarglass(["analyze", temporaryFile("long.wav", LONG), ...METERS, "--json"]);
  const [file, piped] = [JSON.parse(stdout), earglassJson(["analyze", "-", ...METERS], LONG)];
  expect(stderr).toMatch(/long\.wav has 1 sample that cannot be audio/);
  expect(file.frames).toBe(67 * 48000);
  // A weighting takes 0.009 dB off at 997 Hz.
  expect(file.channels[0].peaks[0]).toEqual({ frequency: expect.closeTo(997, 2), level: expect.closeTo(-20.009, 2) });
  expect(file.channels[1].clippedSamples).toBe(5);
  expect(numbersOf(file)).toEqual(numbersOf(piped));
});

test("--duration cuts a long file at the same sample as a pipe", () => {
  const args = ["--duration", "50s", "--size", "6000", "--overlap", "0.7"];
  const file = earglassJson(["analyze", temporaryFile("long.wav", LONG), ...args], undefined, spawnEarglass);
  const piped = earglassJson(["analyze", "-", ...args], LONG, spawnEarglass);
  expect(file.frames).toBe(50 * 48000);
  expect(largestDifference(file.channels[1].levels, piped.channels[1].levels)).toBeLessThan(1e-4);
});

test("a long file has the same spectrogram as its bytes through a pipe", () => {
  const [file, piped] = [temporaryFile("long.wav", LONG), "-"].map((path) => {
    const picture = join(temporaryFolder(), "picture.svg");
    const args = ["analyze", path, "--spectrogram", picture];
    if (path === "-") earglass(args, LONG);
    else spawnEarglass(args);
    return readFileSync(picture, "utf8").match(/data:image\/png[^"]{1000,}/g);
  });
  expect(file).toHaveLength(1);
  expect(file[0] === piped[0]).toBe(true);
});

test.skipIf(process.platform !== "linux" || availableParallelism() < 2)("one core gives what several give", () => {
  const args = ["analyze", temporaryFile("long.wav", LONG), ...METERS, "--json"];
  const [, core] = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"));
  const alone = spawnSync("taskset", ["-c", core, process.execPath, EARGLASS, ...args], { encoding: "utf8" });
  expect(numbersOf(JSON.parse(alone.stdout))).toEqual(numbersOf(JSON.parse(spawnEarglass(args).stdout)));
});

test("many files come out in their order, each with its own warnings, and a bad one spoils no other", () => {
  const short = (db) => temporaryFile(`${-db}.wav`, wavFile([toneOf(1000, db, 1)]));
  const bad = temporaryFile("bad.wav", LONG.subarray(0, 30));
  const paths = [temporaryFile("long.wav", LONG), short(-10), bad, short(-30), temporaryFile("last.wav", LONG)];
  const { status, stdout, stderr } = spawnEarglass(["analyze", ...paths, "--json"]);
  const levels = stdout.match(/.+/g).map((line) => JSON.parse(line).channels[0].peaks[0].level);
  expect(levels).toEqual([-20, -10, -30, -20].map((db) => expect.closeTo(db, 2)));
  expect([status, stderr.match(/\w+\.wav/g)]).toEqual([2, ["long.wav", "bad.wav", "last.wav"]]);
});
