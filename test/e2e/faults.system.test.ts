import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { alertText, expectPeak, openApp, openOwnWindow, statusLine, textOf } from "../support/browser.ts";
import { libraryWith, savedIn, temporaryFolder } from "../support/folders.ts";
import { startPulse } from "../support/pulse.ts";
import { sine } from "../support/signals.ts";

const tone = (rate = 48000) => Array(2).fill(sine(rate, 1000 / rate, -20));
const status = (page) => textOf(page, "Input status");

async function listen(settings = {}) {
  const library = libraryWith({ recording: { everySeconds: 1 }, ...settings });
  const pulse = await startPulse();
  pulse.play(tone(), 60);
  const app = await openApp({ env: pulse.env, library });
  await expectPeak(app.page, 1000, -20);
  return { ...app, pulse };
}

test.each([
  ["is unplugged", { microphone: "Virtual" }, (pulse) => pulse.unplug(), (pulse) => pulse.plugIn()],
  ["is the default, and is unplugged", {}, (pulse) => pulse.unplug(), (pulse) => pulse.plugIn()],
  ["stalls", {}, (pulse) => pulse.suspend(true), (pulse) => pulse.suspend(false)],
])(
  "when the microphone %s, the window says so within 3 s and a recording notes the gap",
  async (_, settings, away, back) => {
    const { page, pulse, library } = await listen(settings);
    await page.keyboard.press("Shift+R");
    await expect.poll(() => savedIn(library).length).toBeGreaterThan(0);
    away(pulse);
    await expect.poll(status(page), { timeout: 3000 }).toBe("Disconnected");
    await page.getByText("Stale").waitFor();
    await page.waitForTimeout(1500);
    expect(await status(page)()).toBe("Disconnected");
    back(pulse);
    await expect.poll(status(page)).toBe("Running");
    await expectPeak(page, 1000, -20);
    await expect
      .poll(() => Math.max(...savedIn(library).map(({ series }) => series.gapSeconds ?? 0)))
      .toBeGreaterThan(1);
    expect(savedIn(library).map(({ series }) => series.index)).toEqual([...savedIn(library).keys()]);
  },
);

test("when the sound server comes back at another rate, the graph and the filter are rebuilt", async () => {
  const pulse = await startPulse();
  const { page, exited } = await openOwnWindow(pulse.env, ["--filter", "lowpass:1000", "--monitor"]);
  await expect.poll(statusLine(page)).toContain("48 kHz");
  await pulse.stop();
  await expect.poll(status(page)).toBe("Disconnected");
  const again = await startPulse(44100, pulse.folder);
  again.play(tone(44100), 60);
  await expect.poll(statusLine(page), { timeout: 30_000 }).toContain("44.1 kHz");
  await expectPeak(page, 1000, -20);
  await expect.poll(async () => 20 * Math.log10(Math.max(...(await again.listen(0.2))[0]))).toBeCloseTo(-26.02, 1);
  await page.close();
  expect(await exited).toEqual([0, null]);
});

test("when the worker or a worklet throws, the window says so and starts again", async () => {
  const { page } = await listen();
  const breakWorker = () =>
    page
      .workers()
      .findLast((each) => each.url().includes("analysis"))
      .evaluate(() => void setTimeout(() => dispatchEvent(new MessageEvent("message"))));
  await breakWorker();
  await expect.poll(alertText(page)).toMatch(/The analysis stopped \(.*\), and is being started again/);

  await expect.poll(status(page)).toBe("Disconnected");
  await expect.poll(status(page)).toBe("Running");
  await page.getByText("Stale").waitFor({ state: "hidden" });
  await page.waitForTimeout(500);

  // In the next graph, one processor gets options that make it throw on the audio thread.
  await page.evaluate(() => {
    const Node = AudioWorkletNode;
    window.AudioWorkletNode = class extends Node {
      constructor(context, name, options) {
        const broken = name === "signal-graph" && !window.broke;
        window.broke ||= broken;
        super(context, name, broken ? { ...options, processorOptions: {} } : options);
        if (name === "signal-graph") window.graphs = (window.graphs ?? 0) + 1;
      }
    };
  });
  await breakWorker();
  await expect.poll(() => page.evaluate(() => window.graphs)).toBe(2);
  await expect.poll(status(page)).toBe("Running");
  await expectPeak(page, 1000, -20);
});

test("damaged settings are explained, and a second copy runs beside the first, on another port", async () => {
  const library = temporaryFolder();
  writeFileSync(join(library, "settings.json"), "{ half");
  const pulse = await startPulse();
  pulse.play(tone(), 60);
  const copies = [
    await openApp({ env: pulse.env, library, port: null }),
    await openApp({ env: pulse.env, library, port: null }),
  ];
  await expect.poll(alertText(copies[0].page)).toMatch(/settings\.json is damaged, and was kept as/);
  expect(new Set(copies.map(({ url }) => new URL(url).port)).size).toBe(2);
  for (const { page } of copies) await expectPeak(page, 1000, -20);
  await Promise.all(copies.map(({ page }) => page.keyboard.press("s")));
  await expect.poll(() => savedIn(library)).toHaveLength(2);
});
