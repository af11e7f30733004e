import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { findChromiums } from "../../src/host/chromium.ts";
import { startHost } from "../../src/host/server.ts";
import { SOFTWARE_FRAME_MS } from "../../src/web-audio/frame-pacing.ts";
import { EARGLASS, serve } from "./command.ts";
import { libraryWith, temporaryFile, temporaryFolder } from "./folders.ts";
import { REAL_TIME_FLAGS } from "./real-time.ts";
import { wavFile } from "./wav.ts";

/** The plot's edges within its canvas, in CSS pixels. It shows 20 Hz to 20 kHz and −120 to 0 dB. */
export const MARGIN = { left: 46, right: 36, top: 8, bottom: 26 };

/** Returns the flags that give Chromium a fake microphone, which plays these samples at 44.1 kHz. */
export function fakeMicrophone(channels) {
  const file = temporaryFile("microphone.wav", wavFile(channels, 44100, 16));
  return ["--use-fake-device-for-media-stream", `--use-file-for-fake-audio-capture=${file}`];
}

/**
 * Chromium builds parts of its own toolbar as web pages, in extra processes, for every window. Together with its spare
 * renderer they cost as much as loading the app. This list replaces Playwright's, so it ends with the entries from there
 * that keep Chromium off the network and let a page take input at once.
 */
const UNUSED_FEATURES = [
  "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI,InitialWebUI",
  "SpareRendererForSitePerProcess",
  "AimEnabled,HttpsUpgrades,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch",
  "DestroyProfileOnBrowserClose,PaintHolding,Translate",
];

/** Returns launch options that both Playwright and Puppeteer accept. */
export const launchOptions = (flags, allow, env) => ({
  executablePath: findChromiums()[0],
  env,
  ignoreDefaultArgs: env ? ["--mute-audio"] : [],
  args: [
    "--disable-gpu",
    `--disable-features=${UNUSED_FEATURES.join()}`,
    "--autoplay-policy=no-user-gesture-required",
    allow ? "--use-fake-ui-for-media-stream" : "--deny-permission-prompts",
    ...(env ? REAL_TIME_FLAGS : ["--disable-audio-output"]),
    ...flags,
  ],
});
const launch = (...choices) => chromium.launch(launchOptions(...choices));

/** Tests that need no microphone share a browser. Each page has a profile of its own. */
let shared = null;
afterAll(async () => (await shared)?.close());

/**
 * Opens the app in Chromium until the test ends. The test fails if the page throws. Chromium has no audio devices unless
 * `env` points to a sound server that the test started.
 */
export async function openApp({ flags = [], allow = true, env, longBuffers = true, context = {}, url, ...host } = {}) {
  // With no graphics processor, the spectrogram would slow every test.
  const library = libraryWith({ spectrogram: false });
  const plain = !env && flags.length === 0;
  if (plain) shared ??= launch([], true);
  const [served, browser] = await Promise.all([
    url ? { url } : servePage({ env, library, ...host }),
    plain ? shared : launch(flags, allow, env),
  ]);
  const errors = [];
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...context });
  onTestFinished(async () => {
    await (plain ? page.context() : browser).close();
    expect(errors).toEqual([]);
  });
  page.setDefaultTimeout(15_000);
  page.on("pageerror", (error) => errors.push(error.message));
  if (plain) await page.addInitScript(haveNoMicrophone);
  if (!env) await page.addInitScript(lowerFrameRate, SOFTWARE_FRAME_MS);
  if (env && longBuffers) await page.addInitScript(useLongOutputBuffers);
  await page.goto(served.url);
  await labelled(page, "Input status").waitFor();
  return { ...served, page, errors };
}

/**
 * Serves the page from this process, which saves starting one. The command itself serves the page if the test passes
 * it anything besides a library and an audio file.
 */
async function servePage(options) {
  const { args: [file, ...otherArgs] = [], library, ...others } = options;
  const isPlain = otherArgs.length === 0 && Object.values(others).every((value) => value === undefined);
  if (!isPlain || (file !== undefined && !existsSync(file))) return serve(options);
  const host = await startHost({ port: 0, library, file });
  let closed = null;
  const stop = () => {
    closed ??= host.close();
    return closed;
  };
  onTestFinished(stop);
  return { url: host.url, library, stop };
}

/** Lets `earglass --browser` open its own window, headless, and connects to that window. */
export async function openOwnWindow(env, args) {
  const folder = temporaryFolder();
  const browser = join(folder, "browser");
  const flags = "--headless --remote-debugging-port=0 --use-fake-ui-for-media-stream";
  writeFileSync(browser, `#!/bin/sh\nexec "${findChromiums()[0]}" ${flags} "$@"\n`, { mode: 0o755 });
  const all = [EARGLASS, "--browser", "--port", "0", "--library", folder, ...args];
  const host = spawn(process.execPath, all, {
    env: { ...env, EARGLASS_BROWSER: browser, XDG_CACHE_HOME: folder },
    stdio: "inherit",
  });
  const exited = once(host, "exit");
  onTestFinished(() => host.kill() && exited);
  const portFile = join(folder, "earglass/chromium/DevToolsActivePort");
  await expect.poll(() => readFileSync(portFile, "utf8")).toMatch(/^\d+\n/);
  const devTools = `http://127.0.0.1:${Number.parseInt(readFileSync(portFile, "utf8"), 10)}`;
  // Playwright can hang on a page that is still being opened.
  const titles = async () => (await (await fetch(`${devTools}/json/list`)).json()).map(({ title }) => title).join();
  await expect.poll(titles).toContain("Earglass");
  const connected = await chromium.connectOverCDP(devTools, { timeout: 10_000 });
  // With no screen, Chromium outlives its last window.
  onTestFinished(async () => (await connected.newBrowserCDPSession()).send("Browser.close").catch(() => {}));
  const [context] = connected.contexts();
  await expect.poll(() => context.pages().length).toBe(1);
  return { page: context.pages()[0], exited };
}

/**
 * A virtual machine can be paused for 35 ms, which is longer than the page's usual output buffer of about 20 ms. No
 * priority helps against that, so tests on a sound server ask for a buffer that outlasts the pause.
 */
function useLongOutputBuffers() {
  window.AudioContext = class extends AudioContext {
    constructor(options) {
      super({ ...options, latencyHint: 0.08 });
    }
  };
}

/** Painting in software takes most of a page's processor time, and tests read the page only ten times a second. */
function lowerFrameRate(frameMs) {
  const setTimer = setTimeout;
  window.setTimeout = (run, ms, ...args) => setTimer(run, ms === frameMs ? 100 : ms, ...args);
}

function haveNoMicrophone() {
  if (navigator.mediaDevices)
    navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("", "NotFoundError"));
}

export const labelled = (page, name) => page.locator(`[aria-label="${name}"]`);
/** `textIn` and `expectPeak` also accept a Puppeteer page. */
export const textIn = (page, selector) => page.$eval(selector, ({ textContent }) => textContent);
export const textOf = (page, name) => () => labelled(page, name).textContent();
export const statusLine = (page) => () => page.locator("footer").textContent();

/** The page saves its settings shortly after a change, so a test waits for them here before it reloads or restarts. */
export const storedSettings = (page) => async () =>
  (await (await fetch(new URL("launch", page.url()))).json()).settings;

/** Waits until the page has rendered whatever the input so far has changed. */
export const nextFrame = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));

export const numbersIn = (text) => (text.replaceAll("−", "-").match(/-?\d+\.?\d*/g) ?? []).map(Number);

export async function strongestPeak(page) {
  const [hz, db] = numbersIn(await textIn(page, '[aria-label="Strongest peak"]'));
  return { hz, db };
}

/** Waits until the strongest peak is this tone. */
export function expectPeak(page, hz, db, toleranceDb = 0.1) {
  const isClose = (peak) => Math.abs(peak.hz - hz) <= 0.5 && Math.abs(peak.db - db) <= toleranceDb;
  return expect.poll(() => strongestPeak(page)).toSatisfy(isClose);
}

export async function openFile(page, path, key = "o") {
  const chooser = page.waitForEvent("filechooser");
  // After one round trip, Playwright is sure to be intercepting file choosers.
  await page.title();
  await page.keyboard.press(key);
  await (await chooser).setFiles(path);
}

export const alertText = (page) => async () => (await page.getByRole("alert").allTextContents()).join();
export const button = (page, name) => page.getByRole("button", { name, exact: true });

export function drop(page, name, content, zone) {
  const dropAt = ([fileName, bytes, fraction]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(bytes)], fileName));
    dispatchEvent(new DragEvent("drop", { dataTransfer, clientX: fraction * innerWidth }));
  };
  return page.evaluate(dropAt, [name, [...Buffer.from(content)], { Play: 0.1, Filter: 0.5, Compare: 0.9 }[zone]]);
}

/** Clicks, and returns the bytes of the file that is saved. */
export async function downloadBy(page, locator) {
  const [download] = await Promise.all([page.waitForEvent("download"), locator.click()]);
  return readFile(await download.path());
}

export async function typeInto(field, value) {
  await field.fill(`${value}`);
  await field.press("Enter");
  await field.blur();
}

/** Moves the cursor to a frequency of the default view. Returns a function that reads a trace's level at the cursor. */
export async function pointAt(page, hz) {
  const box = await labelled(page, "Spectrum").boundingBox();
  await page.mouse.move(
    box.x + MARGIN.left + (Math.log10(hz / 20) / 3) * (box.width - MARGIN.left - MARGIN.right),
    box.y + 20,
  );
  return (trace) => async () => numbersIn((await textOf(page, "Cursor")()).split(` ${trace} `)[1] ?? "")[0];
}
