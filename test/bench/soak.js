/** `npm run soak`: a microphone through a filter of 10 seconds to the speakers, with a recording, for SOAK_MINUTES. */

import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { launch } from "puppeteer-core";
import { expect, onTestFinished, test } from "vitest";
import { expectPeak, launchOptions, textIn } from "../support/browser.ts";
import { serve } from "../support/command.ts";
import { libraryWith, savedIn, temporaryFile } from "../support/folders.ts";
import { startPulse } from "../support/pulse.ts";
import { noise, sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";
import { printTable } from "./report.js";

const MINUTES_A_REPORT = 5;
const MINUTES = MINUTES_A_REPORT * Math.ceil((process.env.SOAK_MINUTES ?? 20) / MINUTES_A_REPORT);
/** Of the page's process, after the first report's warming up. Garbage that waits to be collected moves it by 40. */
const MAX_GROWTH_MB = 60;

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
  const { processInfo } = await (await browser.target().createCDPSession()).send("SystemInfo.getProcessInfo");
  const { id } = processInfo.filter(({ type }) => type === "renderer").sort((a, b) => b.cpuTime - a.cpuTime)[0];
  return Math.round(execFileSync("ps", ["-o", "rss=", "-p", id]) / 1000);
}

/** Playwright always keeps a log of the network in the page's process, and every saved snapshot would stay in it. */
async function openUnlogged(url, env) {
  const flags = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const defaultViewport = { width: 1280, height: 720 };
  const browser = await launch({ ...launchOptions(flags, true, env), defaultViewport, networkEnabled: false });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.evaluateOnNewDocument(watchContexts);
  await page.goto(url);
  return page;
}

test(`${MINUTES} minutes with a long filter and a recording`, async () => {
  const library = libraryWith({ recording: { everySeconds: 10 } });
  const reverb = [1, 2].map((seed) => noise(480_000, seed, 0.005).map((tap, n) => tap * Math.exp(-n / 70_000)));
  const args = ["--filter", temporaryFile("reverb.wav", wavFile(reverb)), "--monitor"];
  const pulse = await startPulse();
  pulse.play(Array(2).fill(sine(48000, 1000 / 48000, -20)), 60 * (MINUTES + 2));
  const page = await openUnlogged((await serve({ env: pulse.env, library, args })).url, pulse.env);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await expectPeak(page, 1000, -20);
  await page.keyboard.down("Shift");
  await page.keyboard.press("R");

  const rows = [];
  for (let minute = 0; minute <= MINUTES; minute += MINUTES_A_REPORT) {
    if (minute > 0) await sleep(60_000 * MINUTES_A_REPORT);
    const status = await textIn(page, "footer");
    expect(status).toContain("monitoring");
    rows.push([
      minute,
      /([\d,]+) samples? dropped/.exec(status)?.[1] ?? 0,
      await page.evaluate(() => window.context.playbackStats.underrunEvents),
      await pageMegabytes(page.browser()),
    ]);
  }
  await expectPeak(page, 1000, -20);
  const series = savedIn(library);
  printTable(
    `${series.length} snapshots were saved.`,
    ["Minute", "Samples dropped", "Underruns", "The page's process, MB"],
    rows,
  );
  expect(rows.map(([, dropped]) => dropped)).toEqual(Array(rows.length).fill(0));
  expect(errors).toEqual([]);
  expect(series.filter((each) => each.droppedSamples > 0 || each.lossesUnknown)).toEqual([]);
  expect(rows.at(-1)[3] - rows[1][3]).toBeLessThan(MAX_GROWTH_MB);
  expect(series.length).toBeGreaterThanOrEqual(6 * MINUTES - 1);
  expect(series.map((snapshot) => snapshot.series.index)).toEqual([...series.keys()]);
});
