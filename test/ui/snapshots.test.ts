/** The Snapshots workspace with no browser, on a real host and library folder. */

import { join } from "node:path";
import { expect, test } from "vitest";
import { spectrumSvg } from "../../src/charts/svg.ts";
import { plotChart } from "../../src/ui/snapshots/plot-chart.ts";
import { libraryWith, savedIn } from "../support/folders.ts";
import { windowOnHost } from "../support/paced-host.ts";
import { peakNear, toneAt } from "../support/scripted-app.ts";
import { RATE, turn } from "../support/scripted-system.ts";
import { sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const QUICK = { size: 1024, overlap: 0, averaging: "off", spectrogram: false, workspace: "snapshots" };
const gainOf = (name, gainDb) => ({ name, gainDb, shape: { kind: "equalizer", bands: [] } });

async function listening(settings) {
  const library = libraryWith({ ...QUICK, ...settings });
  const page = await windowOnHost(library, { signal: toneAt(1000, -20) });
  const messages = () => page.window.all(".message span").map(({ textContent }) => textContent);
  const after = async (action) => {
    action();
    await page.settle();
  };
  return { ...page, library, messages, after };
}

test("a snapshot that was taken with a filter on shows the input and the output", async () => {
  const { window, after } = await listening({ filter: gainOf("Quieter", -6) });
  await after(() => window.press("S"));
  const peaks = window.app.plot.staticTraces$.value.map(({ name, y }) => [name.endsWith(", filtered"), Math.max(...y)]);
  expect(peaks).toEqual([
    [false, expect.closeTo(-20, 1)],
    [true, expect.closeTo(-26, 1)],
  ]);
});

test("an imported recording becomes its mean spectrum", async () => {
  const { window, host, library } = await listening();
  // A tone that sounds for half of the time has half of its power, and the two tones fall on bins.
  const samples = Float32Array.from([...sine(8192, 500 / RATE, -10), ...sine(8192, 2000 / RATE, -30)]);
  await host.answerDuring(window.app.importSnapshot(new File([wavFile([samples], RATE)], "two.wav")));
  const [{ name, channels }] = savedIn(library);
  expect([name, ...channels[0].peaks.slice(0, 2)]).toEqual(["two.wav", peakNear(500, -13.01), peakNear(2000, -33.01)]);
});

test("deleting a series stops its recording and closes its picture, and Z restores all of it", async () => {
  const { window, library, messages, after } = await listening({ recording: { everySeconds: 0.5 } });
  await after(() => window.press("Shift+R"));
  await turn(1);
  await after(() => {});
  await after(() => window.all(".snapshots .title")[0].click());
  window.click("Picture");
  await turn(0);
  await after(() => window.click("Delete"));
  await turn(1);
  await after(() => {});
  const { recording, view } = window.app;
  expect([recording.count$.value, view.fullSpectrogram$.value, savedIn(library)]).toEqual([undefined, undefined, []]);
  expect(messages()).toEqual([expect.stringMatching(/^Series .* was deleted\.$/)]);

  const deleted = savedIn(join(library, "deleted"));
  expect(deleted.length).toBeGreaterThanOrEqual(3);
  await after(() => window.press("Escape"));
  await after(() => window.press("Z"));
  expect(savedIn(library)).toEqual(deleted);
});

test("a series has a button to stop it, and says so if another source ends it", async () => {
  const { window, messages, after } = await listening();
  await after(() => window.press("Shift+R"));
  await after(() => window.click("Stop recording"));
  expect([window.app.recording.count$.value, messages()]).toEqual([undefined, []]);
  await after(() => window.press("Shift+R"));
  await after(() => window.press("T"));
  expect(messages()).toEqual(["The recording of the series has ended, because you chose another source."]);
});

test("a trigger band above half the sample rate is refused", async () => {
  const { window, messages, after } = await listening({ recording: { triggered: true, fromHz: 5000, toHz: 6000 } });
  await after(() => window.press("Shift+R"));
  expect(window.app.recording.count$.value).toBeUndefined();
  expect(messages()).toEqual([expect.stringMatching(/^Scripted has no frequencies above 4000 Hz/)]);
});

test("a saved plot shows the tolerance and the verdict", async () => {
  const { window, after } = await listening({ comparison: { judged: true, toleranceDb: 3, fromHz: 900, toHz: 1100 } });
  await after(() => window.press("S"));
  window.device.signal = toneAt(1000, -26);
  await after(() => window.choose("Reference", window.app.library.overlays$.value[0].name));
  await turn(0.3);
  const svg = spectrumSvg(plotChart(window.app));
  expect(svg).toMatch(/>Fail\. The worst difference is −6\.00 dB in the 1\/3 octave at .* The tolerance is 3 dB\./);
  // The axis spans 60 dB, so ±3 dB is a tenth of the plot's height.
  const heightOf = (start) => Number(new RegExp(`${start}[^>]* height="([\\d.]+)"`).exec(svg)[1]);
  expect(heightOf('class="tolerance"') / heightOf('id="plot"><rect')).toBeCloseTo(0.1, 2);
});

test("a filter from the command line leaves the stored one alone, and Z brings that back", async () => {
  const { window, reopen, after } = await listening({ workspace: "filter", filter: gainOf("Stored", -3) });
  const name = () => window.control("Name").value;
  await reopen({ filter: gainOf("Given", -6) });
  for (const key of ["Q", "Q"]) await after(() => window.press(key));
  expect(name()).toBe("Given");
  await reopen({});
  expect(name()).toBe("Stored");
  await reopen({ filter: gainOf("Given", -6) });
  await after(() => window.type("Gain", -9));
  for (const key of ["Z", "Z"]) await after(() => window.press(key));
  expect(name()).toBe("Stored");
});
