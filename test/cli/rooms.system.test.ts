/** Real rooms and a real cabinet, measured with noise, corrected, and judged by SciPy. */

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { earglass } from "../support/command.ts";
import { temporaryFolder } from "../support/folders.ts";
import { hasSamples, sample } from "../support/samples.ts";

function closeTheLoop(name, rate, from, to) {
  const folder = temporaryFolder();
  const [room, pink, heard, transfer, fir] = ["room.wav", "pink.wav", "heard.wav", "transfer.json", "fir.wav"].map(
    (file) => join(folder, file),
  );
  execFileSync("sox", ["-V1", sample(`ir/${name}`), "-e", "float", "-b", "32", room, "remix", "1"]);
  const steps = [
    ["generate", "pink", "--rate", rate, "--level", "-60", "-o", pink],
    ["filter", pink, heard, "--with", room],
    ["transfer", pink, heard, "-o", transfer],
    ["correct", transfer, "--rate", rate, "--from", from, "--to", to, "-o", fir],
  ].map((args) => earglass(args.map(String)));
  for (const { status, stderr } of steps) expect(status, stderr).toBe(0);
  const figures = JSON.parse(
    execFileSync("python3", [fileURLToPath(new URL("rooms.py", import.meta.url)), room, fir, from, to]),
  );
  console.log(name, figures, steps[3].stdout);
  return { ...figures, said: steps[3].stdout };
}

test.skipIf(!hasSamples).each([
  ["truestereo-kitchen-4ch.wav", 10000],
  ["cabinet-80s-uk-002.wav", 5000],
])("%s comes under 1 dB from 100 to %i Hz", (name, to) => {
  const { before, after, boost } = closeTheLoop(name, 44100, 100, to);
  expect(before).toBeGreaterThan(1);
  expect(after).toBeLessThan(1);
  expect(boost).toBeLessThanOrEqual(6);
});

test.skipIf(!hasSamples)("the basement keeps the limit, and what is left is said truly", () => {
  const { after, boost, said } = closeTheLoop("room-basement-stereo.wav", 48000, 100, 10000);
  expect(boost).toBeLessThanOrEqual(6);
  expect(said).toMatch(/needs more boost than is allowed/);
  expect(Math.abs(/a predicted ([\d.]+)/.exec(said)[1] - after)).toBeLessThan(0.3);
});
