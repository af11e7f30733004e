/** The window under its heaviest usual load, and with a large library. */

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withApp } from "./app.js";
import { earglass, noiseFile } from "./processes.js";
import { median, percentile } from "./race.js";
import { printTable, scratchFolder, times } from "./report.js";

const milliseconds = (ms) => `${ms.toFixed(1)} ms`;

function withBusyWindow(use) {
  const library = scratchFolder();
  const microphone = noiseFile(library, "noise.wav", "20", "-b 16");
  const overlays = [1, 2, 3, 4, 5].map((number) => {
    const id = `overlay-${number}`;
    const take = noiseFile(library, "take.wav", "8", "-b 24", `${0.5 ** (3 + number)}`);
    earglass("analyze", take, "--size", "65536", "-o", join(library, `${id}.earglass.json`));
    return { id, member: id };
  });
  const settings = { size: 65536, spectrogram: true, overlays };
  return withApp({ library, microphone, settings }, async (app) => {
    await app.page.goto(app.url);
    await app.page.waitForTimeout(12_000);
    await use(app);
  });
}

/** For each frame that is drawn, all that the main thread does, and its script alone. */
async function frameTimes({ browser, page }, seconds) {
  await browser.startTracing(page, { categories: ["devtools.timeline", "disabled-by-default-devtools.timeline"] });
  await page.waitForTimeout(1000 * seconds);
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const commits = traceEvents.filter(({ name }) => name === "Commit");
  if (commits.length === 0) throw new Error("The page drew nothing.");
  const onMainThread = ({ pid, tid }) => pid === commits[0].pid && tid === commits[0].tid;
  const own = traceEvents.filter(onMainThread);
  const ends = commits
    .filter(onMainThread)
    .map(({ ts }) => ts)
    .sort((a, b) => a - b);
  const within = (kind, from, to) =>
    own.reduce((sum, { name, ts, dur = 0 }) => sum + (name === kind && ts > from && ts <= to ? dur / 1000 : 0), 0);
  return ends
    .slice(1)
    .map((to, index) => ["RunTask", "FunctionCall"].map((kind) => within(kind, ends[index], to)))
    .map(([all, script]) => ({ all, script }));
}

const dropped = async (page) =>
  /nothing dropped|[\d,]+ samples? dropped/.exec(await page.locator("footer").textContent());

export function windowFrames() {
  return withBusyWindow(async (app) => {
    const frames = await frameTimes(app, 10);
    const row = (name, key) => {
      const values = frames.map((frame) => frame[key]);
      return [name, milliseconds(median(values)), milliseconds(percentile(values, 0.95))];
    };
    printTable(
      `1920×1080, stereo, size 65536, the spectrogram and five overlays: ${frames.length} frames, ${await dropped(app.page)}.`,
      ["The main thread", "Median", "95th percentile"],
      [row("script", "script"), row("all, with rasterising", "all")],
    );

    await app.page.evaluate(countDrawing);
    await app.page.waitForTimeout(3000);
    const { visible, hidden } = await (await app.hide(5000)).evaluate(() => window.drawing);
    if (hidden === undefined) throw new Error("The page was never hidden.");
    console.log(`\nCalls that draw: ${visible} while visible for 3 s, and ${hidden} while hidden for 4 s.`);
  });
}

/** The spectrum that was on its way when the page was hidden is not counted. */
function countDrawing() {
  let state = "visible";
  window.drawing = { visible: 0 };
  document.addEventListener("visibilitychange", () => {
    state = undefined;
    if (!document.hidden) return;
    setTimeout(() => {
      state = "hidden";
      window.drawing.hidden = 0;
    }, 500);
  });
  for (const name of ["stroke", "fillRect", "fillText", "putImageData"]) {
    const draw = CanvasRenderingContext2D.prototype[name];
    CanvasRenderingContext2D.prototype[name] = function (...args) {
      if (state) window.drawing[state]++;
      draw.apply(this, args);
    };
  }
}

/** Two AnalyserNodes on the microphone, drawn as lines on one canvas. */
async function barePage() {
  const audio = { channelCount: 2, echoCancellation: false, autoGainControl: false, noiseSuppression: false };
  const context = new AudioContext();
  const sides = context
    .createMediaStreamSource(await navigator.mediaDevices.getUserMedia({ audio }))
    .connect(context.createChannelSplitter(2));
  const analysers = [0, 1].map((side) => sides.connect(new AnalyserNode(context, { fftSize: 8192 }), side));
  const canvas = Object.assign(document.body.appendChild(document.createElement("canvas")), {
    width: 1260,
    height: 760,
  });
  const [pen, levels] = [canvas.getContext("2d"), new Float32Array(4096)];
  const draw = () => {
    if (window.stopped) return;
    pen.clearRect(0, 0, canvas.width, canvas.height);
    for (const analyser of analysers) {
      analyser.getFloatFrequencyData(levels);
      pen.beginPath();
      for (let x = 0; x < canvas.width; x++) pen.lineTo(x, -6 * levels[Math.round(4 * 1000 ** (x / canvas.width))]);
      pen.stroke();
    }
    requestAnimationFrame(draw);
  };
  draw();
}

/** The processor time of all the browser's processes. The pages take turns, and each figure is the median of three. */
export function windowRest() {
  const library = scratchFolder();
  return withApp(
    { library, microphone: noiseFile(library, "noise.wav", "20", "-b 16") },
    async ({ page, url, browser }) => {
      const session = await browser.newBrowserCDPSession();
      const used = async () =>
        (await session.send("SystemInfo.getProcessInfo")).processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
      const rounds = {};
      const measure = async (name, action) => {
        await action();
        await page.waitForTimeout(8000);
        const before = await used();
        await page.waitForTimeout(10_000);
        rounds[name] = [...(rounds[name] ?? []), ((await used()) - before) / 10];
      };
      await page.setViewportSize({ width: 1280, height: 800 });
      await page.route("**/bare", (route) => route.fulfill({ contentType: "text/html", body: "<body>" }));
      for (let round = 0; round < 3; round++) {
        await page.goto(`${url}bare`);
        await measure("a bare page", () => page.evaluate(barePage));
        await measure("a bare page, not drawing", () => page.evaluate("window.stopped = true"));
        await measure("the first screen", () => page.goto(url));
        await measure("the spectrum alone", () => page.keyboard.press("g"));
        await measure("frozen", () => page.keyboard.press("f"));
        await page.keyboard.press("g");
        await page.waitForTimeout(2000);
      }
      const shares = Object.fromEntries(Object.entries(rounds).map(([name, each]) => [name, median(each)]));
      printTable(
        "The whole browser, at 1280×800 with no graphics processor.",
        ["Showing", "Load on one core", "Minimal page's load over Earglass's"],
        Object.entries(shares).map(([name, share]) => [
          name,
          `${Math.round(100 * share)} %`,
          times(shares["a bare page"] / share),
        ]),
      );
    },
  );
}

export function windowHeap() {
  return withBusyWindow(async ({ page, session }) => {
    const rows = [];
    for (let minute = 0; minute <= 10; minute += 2) {
      if (minute > 0) await page.waitForTimeout(120_000);
      await session.send("HeapProfiler.collectGarbage");
      const { usedSize, backingStorageSize } = await session.send("Runtime.getHeapUsage");
      rows.push([minute, ...[usedSize, backingStorageSize].map((bytes) => `${(bytes / 1e6).toFixed(1)} MB`)]);
    }
    printTable(`The page's heap under that load: ${await dropped(page)}.`, ["Minute", "Objects", "Arrays"], rows);
  });
}

export async function largeLibrary() {
  const rows = [];
  for (const count of [10, 10_000]) {
    const library = scratchFolder();
    const microphone = noiseFile(library, "noise.wav", "1", "-b 16");
    earglass("analyze", microphone, "--size", "2048", "-o", join(library, "model.json"));
    const model = readFileSync(join(library, "model.json"));
    for (let index = 0; index < count; index++) writeFileSync(join(library, `take-${index}.earglass.json`), model);
    await withApp({ library, microphone }, async ({ page, url }) => {
      const timed = async (action, result) => {
        const start = performance.now();
        await Promise.all([action(), result.first().waitFor()]);
        return performance.now() - start;
      };
      await page.goto(url);
      await page.locator("footer").waitFor();
      const opens = await timed(() => page.keyboard.press("Shift+S"), page.locator(".snapshots li"));
      const search = () => page.getByLabel("Search snapshots").fill("no such name");
      rows.push([count, opens, await timed(search, page.getByText("No snapshot has that"))]);
    });
  }
  printTable(
    "The list of snapshots, opened as soon as the page has loaded.",
    ["Snapshots", "It is on screen after", "over 10 snapshots", "The first search takes"],
    rows.map(([count, opens, search]) => [
      count,
      `${Math.round(opens)} ms`,
      times(opens / rows[0][1]),
      `${Math.round(search)} ms`,
    ]),
  );
}
