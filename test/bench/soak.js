/** `npm run soak`: a microphone through a filter of 10 seconds to the speakers, with a recording, for SOAK_MINUTES. */

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectPeak, openApp, statusLine } from "../support/browser.ts";
import { savedIn, temporaryFile, temporaryFolder } from "../support/folders.ts";
import { startPulse } from "../support/pulse.ts";
import { noise, sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";
import { printTable } from "./report.js";

const MINUTES = Number(process.env.SOAK_MINUTES ?? 20);
const REPORTS = 5;

function watchContexts() {
  window.AudioContext = class extends AudioContext {
    constructor(options) {
      super(options);
      window.context = this;
    }
  };
}

/** Of the page's process, which holds the workers and the worklets too. */
async function pageMegabytes(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const { id } = processInfo.filter(({ type }) => type === "renderer").sort((a, b) => b.cpuTime - a.cpuTime)[0];
  return Math.round(execFileSync("ps", ["-o", "rss=", "-p", id]) / 1000);
}

test(`${MINUTES} minutes with a long filter and a recording`, async () => {
  const library = temporaryFolder();
  const settings = { format: "earglass-settings", version: 1, recording: { everySeconds: 10 } };
  writeFileSync(join(library, "settings.json"), JSON.stringify(settings));
  const reverb = [1, 2].map((seed) => noise(480_000, seed, 0.005).map((tap, n) => tap * Math.exp(-n / 70_000)));
  const args = ["--filter", temporaryFile("reverb.wav", wavFile(reverb)), "--monitor"];
  const pulse = await startPulse();
  pulse.play(Array(2).fill(sine(48000, 1000 / 48000, -20)), 60 * (MINUTES + 2));
  const { page } = await openApp({ env: pulse.env, library, args });
  await page.addInitScript(watchContexts);
  await page.reload();
  await expectPeak(page, 1000, -20);
  await page.keyboard.press("Shift+R");

  const rows = [];
  for (let report = 0; report < REPORTS; report++) {
    if (report > 0) await page.waitForTimeout((60_000 * MINUTES) / (REPORTS - 1));
    const status = await statusLine(page)();
    expect(status).toContain("monitoring");
    rows.push([
      (report * MINUTES) / (REPORTS - 1),
      /([\d,]+) samples? dropped/.exec(status)?.[1] ?? 0,
      await page.evaluate(() => window.context.playbackStats.underrunEvents),
      `${await pageMegabytes(page.context().browser())} MB`,
    ]);
  }
  await expectPeak(page, 1000, -20);
  const series = savedIn(library);
  printTable(
    `${series.length} snapshots were saved.`,
    ["Minute", "Samples dropped", "Underruns", "The page's process"],
    rows,
  );
  expect(series.length).toBeGreaterThanOrEqual(6 * MINUTES - 1);
  expect(series.map((snapshot) => snapshot.series.index)).toEqual([...series.keys()]);
});
