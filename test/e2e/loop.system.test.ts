import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { levelAt } from "../../src/dsp/curve.ts";
import { alertText, button, labelled, numbersIn, openApp, pointAt, statusLine, textOf } from "../support/browser.ts";
import { startEarglass } from "../support/command.ts";
import { gainDb, logSpaced } from "../support/direct-convolution.ts";
import { libraryWith, temporaryFile } from "../support/folders.ts";
import { startPulse } from "../support/pulse.ts";
import { noise } from "../support/signals.ts";
import { peaksDb } from "../support/systems.ts";
import { readFloatWav, wavFile } from "../support/wav.ts";

/** Measuring and correcting through a real sound server, with SoX as the speakers. */

const LEFT = [
  [120, 9, 2],
  [700, -4, 1],
  [3500, 7, 2],
];
const RIGHT = [
  [250, 6, 1],
  [8000, -4, 1],
];
const effectsOf = (peaks) => peaks.flatMap(([hz, db, q]) => ["equalizer", `${hz}`, `${q}q`, `${db}`]);
/** The right speaker is 3 dB quieter, and 96 samples further away. */
const connectPair = (pulse) =>
  pulse.connectRoom(effectsOf(LEFT), [...effectsOf(RIGHT), "gain", "-3", "delay", "96s", "96s"]);
const SHORT = { seconds: 2, decaySeconds: 0.5 };

async function measure(page, name) {
  await button(page, name).click();
  await labelled(page, `${name}: progress`).waitFor();
  await button(page, name).waitFor({ timeout: 45_000 });
  expect(await alertText(page)()).toBe("");
}

test("two different speakers are swept, corrected, heard and swept again", { timeout: 150_000 }, async () => {
  const pulse = await startPulse();
  const library = libraryWith({ workspace: "measure", measuring: SHORT, generator: { levelDb: -30 } });
  const { page } = await openApp({ env: pulse.env, library });
  connectPair(pulse);
  await expect.poll(statusLine(page)).toContain("48 kHz");
  await button(page, "Noise").click();
  await page.getByText("level is good").waitFor();
  await measure(page, "Measure");
  await labelled(page, "Speaker").selectOption({ label: "Right speaker" });
  await measure(page, "Measure");
  await button(page, "Design").click();
  const evened = await page.getByText(/^Left: .* dB, /).textContent();
  expect(Number(/([\d.]+) ms later/.exec(evened)?.[1]), evened).toBeCloseTo(2, 1);

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    labelled(page, "Export").selectOption({ label: "WAV, 96 kHz" }),
  ]);
  const { channels } = readFloatWav(readFileSync(await download.path()));
  const sums = [LEFT, RIGHT].flatMap((peaks, side) =>
    logSpaced(40, 16000, 60).map((hz) => gainDb(channels[side], hz, 96000) + peaksDb(peaks, hz) - 3 * side),
  );
  expect(Math.max(...sums) - Math.min(...sums)).toBeLessThan(0.6);

  await button(page, "Use as filter").click();
  await measure(page, "Measure again");
  expect(numbersIn(await textOf(page, "Remaining deviation")()).map((db) => db < 0.5)).toEqual([true, true]);
  expect(
    await page.evaluate(
      () =>
        [...document.querySelectorAll(".step, .panel")].filter(
          (each) => each.scrollHeight > each.clientHeight || each.scrollWidth > each.clientWidth,
        ).length,
    ),
  ).toBe(0);

  for (const [name, picture] of Object.entries({
    Phase: "Phase",
    "Group delay": "Group delay",
    Waterfall: "Magnitude",
    Distortion: /Level/,
    Impulse: /./,
  })) {
    await page.getByRole("tab", { name }).click();
    await page.getByRole("img", { name: picture }).waitFor();
  }
  await labelled(page, "Gate handle").press("ArrowLeft");
  expect(Number(await page.getByRole("spinbutton", { name: "Gate" }).inputValue())).toBeGreaterThan(0);
});

test("noise and a playing file serve as references too, and silence is refused", { timeout: 150_000 }, async () => {
  const pulse = await startPulse();
  const library = libraryWith({
    workspace: "measure",
    measuring: { reference: "generator", seconds: 5 },
    generator: { levelDb: -30 },
  });
  const { page } = await openApp({ env: pulse.env, library });
  await expect.poll(statusLine(page)).toContain("48 kHz");
  await button(page, "Measure").click();
  await expect.poll(alertText(page)).toContain("The input is silent");

  pulse.connectRoom(effectsOf(LEFT));
  await button(page, "Noise").click();
  await page.getByText("level is good").waitFor();
  await measure(page, "Measure");
  await button(page, "Design").click();
  const deviations = async () => numbersIn(await page.getByText("to a predicted").textContent());
  const [before, predicted] = await deviations();
  expect([before > 2.5, predicted < 0.3]).toEqual([true, true]);
  await button(page, "Use as filter").click();
  await measure(page, "Measure again");
  expect(numbersIn(await textOf(page, "Remaining deviation")())[0]).toBeLessThan(0.5);

  await page.getByLabel("Reference").selectOption({ label: "A playing file" });
  const chooser = page.waitForEvent("filechooser");
  await button(page, "Play a file…").click();
  await (await chooser).setFiles(temporaryFile("noise.wav", wavFile([noise(30 * 44100, 1, 0.1)], 44100)));
  await labelled(page, "Position").waitFor();
  await page.getByText("level is good").waitFor();
  await measure(page, "Measure");
  expect(Math.abs((await deviations())[0] - before)).toBeLessThan(0.3);
});

test("earglass measure gives each speaker's response, and the delay between the two", async () => {
  const pulse = await startPulse();
  connectPair(pulse);
  const results = [];
  for (const [side, peaks] of [LEFT, RIGHT].entries()) {
    const args = `measure --input device:mic --output device:speakers --output-channel ${side + 1} --duration 2s --decay 0.5s --json`;
    const { stdout, stderr } = await startEarglass(args.split(" "), pulse.env).ended;
    expect(stderr).not.toContain("warning");
    const result = JSON.parse(stdout);
    const errors = logSpaced(50, 16000, 30).map(
      (hz) => levelAt({ ...result, levels: result.magnitude }, hz) - (peaksDb(peaks, hz) - 6 - 3 * side),
    );
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.1);
    results.push(48000 * (result.delay - result.marksDelay));
  }
  expect(Math.abs(results[1] - results[0] - 96)).toBeLessThan(0.5);
});

test("of two measurements at once on one output, one is refused and the other is true", async () => {
  const pulse = await startPulse();
  connectPair(pulse);
  const args = "measure --input device:mic --output device:speakers --duration 2s --decay 0.5s --json".split(" ");
  const runs = await Promise.all([0, 1].map(() => startEarglass(args, pulse.env).ended));
  const [refused, measured] = runs.sort((a, b) => a.stdout.length - b.stdout.length);
  expect(refused.stderr).toContain("Another measurement is playing");
  const result = JSON.parse(measured.stdout);
  expect(levelAt({ ...result, levels: result.magnitude }, 1000)).toBeCloseTo(peaksDb(LEFT, 1000) - 6, 1);
});

test("the window sweeps a device of the sound server", async () => {
  const pulse = await startPulse();
  pulse.addOutput("wide", "rate=96000 channels=4");
  const library = libraryWith({
    workspace: "measure",
    output: "wide",
    routing: { inputs: [3], outputs: [3] },
    measuring: { ...SHORT, speaker: "right" },
  });
  const { page } = await openApp({ env: pulse.env, library, args: ["device:wide.monitor"] });
  await expect.poll(statusLine(page)).toContain("96 kHz");
  await button(page, "Measure").click();
  await button(page, "Keep as snapshot").waitFor();
  await expect.poll((await pointAt(page, 1000))("Right measured")).toBeCloseTo(0, 1);
  expect(await page.locator(".result").textContent()).toContain("The source is not a microphone");

  // The measurement is not saved, so the window asks before it goes.
  const question = page.waitForEvent("dialog");
  await page.evaluate(() => void setTimeout(() => location.reload()));
  expect((await question).type()).toBe("beforeunload");
  await (await question).dismiss();
});
