/**
 * Files that release 0.1.0 wrote, opened through the commands and the host.
 *
 * The sweep fixture measured a synthetic system at a sample rate of 2 kHz: x + 0.1·x², then a direct sound of 0.5 at
 * 10 ms and an echo of 0.25 at 20 ms. Its microphone calibration was a flat +2 dB.
 */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { earglass, earglassJson, serve } from "../support/command.ts";
import { fixture, releasedLibrary, temporaryFolder } from "../support/folders.ts";
import { within } from "../support/meters.ts";

const SWEEP = fixture("v1-sweep.earglass.json");
const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
const getJson = async (url) => (await fetch(url)).json();

/** Returns a function that looks up a column of the view's table, in the row nearest to a value of the first column. */
function viewOf(...flags) {
  const table = join(temporaryFolder(), "view.csv");
  const { status, stderr } = earglass(["view", SWEEP, ...flags, "-o", table]);
  expect(status, stderr).toBe(0);
  const lines = readFileSync(table, "utf8").trim().split("\r\n").slice(1);
  const rows = lines.map((line) => line.split(",").map(Number.parseFloat));
  return (x) => rows.reduce((best, row) => (Math.abs(row[0] - x) < Math.abs(best[0] - x) ? row : best));
}

const systemDb = (hz) => 10 * Math.log10(0.3125 + 0.25 * Math.cos(2 * Math.PI * hz * 0.01)) - 2;

test("a stored sweep keeps every field", () => {
  expect(earglassJson(["analyze", SWEEP])).toEqual(readJson(SWEEP));
});

test("a stored sweep's magnitude is the system's comb filter, minus the calibration", () => {
  const rowAt = viewOf();
  for (const [hz, db] of [200, 250, 300, 500].map(rowAt)) expect(db, `${hz} Hz`).toEqual(within(systemDb(hz), 0.1));
});

test("a gate on a stored sweep's impulse response removes the echo", () => {
  const rowAt = viewOf("--gate", "8ms");
  for (const hz of [400, 450, 500]) expect(rowAt(hz)[1], `${hz} Hz`).toEqual(within(20 * Math.log10(0.5) - 2, 0.3));
});

test("a stored sweep keeps its harmonics", () => {
  const chart = join(temporaryFolder(), "distortion.svg");
  expect(earglass(["view", SWEEP, "--view", "distortion", "-o", chart]).status).toBe(0);
  expect(readFileSync(chart, "utf8")).toContain("Harmonic 2");
});

test("the host serves a stored library whole, and saving its settings again loses nothing", async () => {
  const { url, library } = await serve({ library: releasedLibrary() });
  const stored = readJson(library, "settings.json");
  const { format, version, ...settings } = stored;
  const launch = await getJson(`${url}launch`);
  expect(launch.problem).toBeUndefined();
  expect(launch.settings).toMatchObject(settings);
  const body = JSON.stringify({ format, version, ...launch.settings, size: 512 });
  await fetch(`${url}settings`, { method: "PUT", body });
  expect(readJson(library, "settings.json")).toMatchObject({ ...settings, size: 512 });

  expect(await getJson(`${url}snapshots/sweep`)).toEqual(readJson(SWEEP));

  const [preset] = readdirSync(join(library, "filters")).filter((name) => name.endsWith(".json"));
  const { filter } = readJson(library, "filters", preset);
  expect(await getJson(`${url}presets`)).toEqual([{ id: preset, filter }]);
  const [{ id }] = filter.shape.impulses;
  const served = await (await fetch(`${url}impulses/${id}`)).arrayBuffer();
  expect(Buffer.from(served)).toEqual(readFileSync(fixture(`v1-library/filters/${id}.wav`)));
});
