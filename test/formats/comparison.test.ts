import { expect, test } from "vitest";
import { analyze } from "../../src/api/analyze.ts";
import { memorySource } from "../../src/formats/audio/audio-file.ts";
import { readSnapshotFile } from "../../src/formats/snapshot/snapshot-file.ts";
import { toCsv } from "../../src/formats/snapshot/tables.ts";
import { differenceTraces, mismatchWarning, overlaySide } from "../../src/ui/snapshots/overlays.ts";
import { judge } from "../../src/ui/snapshots/verdict.ts";
import { noise } from "../support/signals.ts";

const CRITERIA = { toleranceDb: 0.001, bands: 0, fromHz: 20, toHz: 20000 };

async function snapshotAndCsv(scale) {
  const input = { name: "noise", sampleRate: 48000, channelNames: ["Mono"], blocks: [[noise(48000)]] };
  const { snapshot } = await analyze(input, { scale }, () => {});
  return [snapshot, await readSnapshotFile(memorySource("noise.csv", new TextEncoder().encode(toCsv(snapshot))))];
}

const displayOn = (scale) => ({ view: "spectrum", smoothing: 0, channels: "left-right", scale });
const sideOf = (snapshot, display, offsetDb = 0) => overlaySide({ snapshot, offsetDb, name: "noise" }, display);

test.each([
  ["tone", "tone"],
  ["tone", "density"],
  ["density", "tone"],
  ["density", "density"],
])("a snapshot on the %s scale passes against its own CSV while the window shows %s", async (stored, shown) => {
  const display = displayOn(shown);
  const [snapshot, csv] = await snapshotAndCsv(stored);
  const sides = [sideOf(snapshot, display), sideOf(csv, display)];
  expect(judge(...sides, CRITERIA)).toMatchObject({ passes: true, db: expect.closeTo(0, 3) });
  expect(mismatchWarning(...sides, display, true)).toBeUndefined();
  expect(Math.max(...differenceTraces(...sides, display)[0].y.map(Math.abs))).toBeLessThan(0.001);
  expect(judge(sideOf(snapshot, display, 2), sides[1], CRITERIA)).toMatchObject({
    passes: false,
    db: expect.closeTo(2, 3),
  });
});

test("the window gives no verdict on a table of another scale, as the command gives none", async () => {
  const [[snapshot], [, csv]] = [await snapshotAndCsv("tone"), await snapshotAndCsv("density")];
  const display = displayOn("density");
  expect(judge(sideOf(snapshot, display), sideOf(csv, display), CRITERIA)).toMatch(/in dBFS and .* in dBFS\/Hz\./);
});
