import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { button, downloadBy, labelled, openApp, textOf } from "../support/browser.ts";
import { gainDb } from "../support/direct-convolution.ts";
import { fixture, releasedLibrary, temporaryFile } from "../support/folders.ts";
import { within } from "../support/meters.ts";
import { toneOf } from "../support/signals.ts";
import { readFloatWav, wavFile } from "../support/wav.ts";

const settingsIn = (library) => JSON.parse(readFileSync(join(library, "settings.json"), "utf8"));

test("the window applies the calibration and the preset that release 0.1.0 stored, and keeps the other settings", async () => {
  const tone = temporaryFile("tone.wav", wavFile([toneOf(250, -30, 30)]));
  const { page, library } = await openApp({ args: [tone], library: releasedLibrary() });
  await labelled(page, "Filter").selectOption({ label: "New equalizer" });
  await expect.poll(() => settingsIn(library).filter.name).not.toBe("Desk speakers");
  await labelled(page, "Filter").selectOption({ label: "Preset: Desk speakers" });
  const { version: _, ...stored } = settingsIn(fixture("v1-library"));
  await expect.poll(() => settingsIn(library)).toMatchObject(stored);

  // The preset has a preamp of −3 dB, one tap of 0.5, and at 1 kHz a band of −6 dB on the left and +4 dB on the right.
  const { channels } = readFloatWav(await downloadBy(page, button(page, "Save WAV")));
  expect(channels.map((taps) => gainDb(taps, 1000))).toEqual([-6, 4].map((db) => within(db - 9.02, 0.1)));

  // This tone was the calibrator's 114 dB SPL, and C weighting is 0 dB at 250 Hz.
  await page.getByRole("tab", { name: "Analyze" }).click();
  await expect.poll(textOf(page, "Leq")).toMatch(/^114\.0\b/);
});
