import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { findChromium } from "../../src/host/chromium.ts";
import { serve } from "./command.ts";
import { temporaryFile } from "./folders.ts";
import { wavFile } from "./wav.ts";

/** Flags that make Chromium hear these samples, at 44.1 kHz, from a microphone of its own. */
export function fakeMicrophone(channels) {
  const file = temporaryFile("microphone.wav", wavFile(channels, 44100, 16));
  return ["--use-fake-device-for-media-stream", `--use-file-for-fake-audio-capture=${file}`];
}

/**
 * The app in real Chromium, for the length of a test, which fails if the page throws. With no `env` from
 * a sound server of the test's own, Chromium is kept away from the machine's sound devices.
 */
export async function openApp({ flags = [], allow = true, env, context = {}, ...host } = {}) {
  const served = await serve(host);
  const browser = await chromium.launch({
    executablePath: findChromium(),
    env,
    ignoreDefaultArgs: env ? ["--mute-audio"] : [],
    args: [
      "--autoplay-policy=no-user-gesture-required",
      allow ? "--use-fake-ui-for-media-stream" : "--deny-permission-prompts",
      ...(env ? [] : ["--disable-audio-output"]),
      ...flags,
    ],
  });
  const errors = [];
  onTestFinished(async () => {
    await browser.close();
    expect(errors).toEqual([]);
  });
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...context });
  page.setDefaultTimeout(15_000);
  page.on("pageerror", (error) => errors.push(error.message));
  if (!env && flags.length === 0) await page.addInitScript(haveNoMicrophone);
  await page.goto(served.url);
  await labelled(page, "Input status").waitFor();
  return { ...served, page, browser, errors };
}

function haveNoMicrophone() {
  navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("", "NotFoundError"));
}

export const labelled = (page, name) => page.locator(`[aria-label="${name}"]`);
export const textOf = (page, name) => () => labelled(page, name).textContent();
export const statusLine = (page) => () => page.locator("footer").textContent();

export const numbersIn = (text) => (text.replaceAll("−", "-").match(/-?\d+\.?\d*/g) ?? []).map(Number);

export async function strongestPeak(page) {
  const [hz, db] = numbersIn(await textOf(page, "Strongest peak")());
  return { hz, db };
}

/** Waits until the strongest peak is this tone. */
export function expectPeak(page, hz, db, toleranceDb = 0.1) {
  const isClose = (peak) => Math.abs(peak.hz - hz) <= 0.5 && Math.abs(peak.db - db) <= toleranceDb;
  return expect.poll(() => strongestPeak(page)).toSatisfy(isClose);
}

export async function openFile(page, path, key = "o") {
  const chooser = page.waitForEvent("filechooser");
  // One round trip, by which Playwright has begun to listen.
  await page.title();
  await page.keyboard.press(key);
  await (await chooser).setFiles(path);
}
