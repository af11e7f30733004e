import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import {
  alertText,
  button,
  expectPeak,
  labelled,
  MARGIN,
  nextFrame,
  numbersIn,
  openApp,
  pointAt,
  statusLine,
  storedSettings,
  textOf,
  typeInto,
} from "../support/browser.ts";
import { savedIn, temporaryFile, temporaryFolder } from "../support/folders.ts";
import { concat, mix, silence, sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const tone = (hz, db, seconds = 30) => sine(48000 * seconds, hz / 48000, db);
const play = (...channels) => openApp({ args: [temporaryFile("take.wav", wavFile(channels))] });
const figure = (page, name) => async () => numbersIn(await textOf(page, name)())[0];
const press = async (page, ...keys) => {
  for (const key of keys) await page.keyboard.press(key);
};

test("bands, mid and side, multi-resolution, markers and distortion read a known signal", async () => {
  const left = mix(tone(1000, -20), tone(3000, -80));
  const { page } = await play(
    left,
    left.map((sample) => -sample / 2),
  );
  await expectPeak(page, 1000, -20);
  await press(page, "Shift+D", "Shift+P", "Shift+H", "2");
  await expect.poll((await pointAt(page, 1000))("Right")).toBeCloseTo(-26.02, 1);

  await expect
    .poll(() => page.locator(".marker").allTextContents())
    .toEqual(["1000.0 Hz B5 +21¢ −20.00 dBFS", "3000.0 Hz F♯7 +23¢ −80.00 dBFS"]);
  await expect.poll(() => page.locator(".harmonic").count()).toBeGreaterThanOrEqual(19);
  await expect.poll(figure(page, "THD")).toBe(-60);

  // With the mouse alone, the weaker tone is pinned and becomes the fundamental, which has 6 harmonics up to 20 kHz.
  await page.locator(".marker", { hasText: "3000.0 Hz" }).click();
  for (const name of ["Pin", "Fundamental", "Previous peak"]) await page.getByRole("button", { name }).click();
  await expect.poll(() => page.locator(".harmonic").count()).toBe(6);
  await expect.poll(() => page.locator(".marker.pinned").textContent()).toMatch(/^3000\.0 Hz/);
  await expect.poll(() => page.locator(".marker.selected").textContent()).toMatch(/^1000\.0 Hz/);

  await press(page, "c", "1");
  await labelled(page, "Window").selectOption({ label: "Flat-top" });
  await page.getByLabel("Multi-resolution").check();
  await page.getByText("Display", { exact: true }).click();
  await page.getByLabel("Channels").selectOption({ label: "Mid and side" });
  await typeInto(page.getByLabel("Tilt"), 4.5);
  const level = await pointAt(page, 3000);
  await expect.poll(level("Side")).toBeCloseTo(-82.5, 1);
  await expect.poll(level("Mid")).toBeCloseTo(-92.04, 1);
  await labelled(page, "FFT size").selectOption("1048576");
  await expect.poll(statusLine(page)).toMatch(/next spectrum in \d+ s/);
});

test("loudness, the level over time and a bass band read true, and a chord has no distortion", async () => {
  const chord = mix(tone(25.119, -30), tone(1000, -23), tone(31.623, -24));
  const { page } = await play(chord, chord);
  await press(page, "Shift+U", "Shift+D", "y", "2");
  await expect.poll((await pointAt(page, 25))("Left")).toSatisfy((db) => Math.abs(db + 30) < 0.3);
  // The 1 kHz tone gives −23.0 LUFS. By the standard's filter, the two bass tones add −32.5 and −41.1.
  await expect.poll(figure(page, "Momentary")).toSatisfy((lufs) => Math.abs(lufs + 22.5) < 0.15);
  await expect.poll(textOf(page, "Distortion")).toContain("needs one steady tone");
  expect(await textOf(page, "THD")()).toBe("–");
  await expect.poll(() => page.locator(".pane-title").textContent()).toContain("Momentary, LUFS");
});

test("the oscilloscope stands still on a tone, and the stereo picture gives the correlation", async () => {
  // A sixth of a cycle apart, two sines have a correlation of cos 60°.
  const { page } = await play(tone(997, -20), sine(48000 * 30, 997 / 48000, -26, Math.PI / 3));
  await labelled(page, "Second pane").selectOption({ label: "Stereo picture" });
  await expect.poll(textOf(page, "Correlation")).toBe("+0.50");
  await press(page, "4");
  await page.getByText("Triggered on the first channel").waitFor();
});

test("a calibrator and a calibration file give dB SPL, which is remembered for that source alone", async () => {
  const { page } = await play(tone(250, -30));
  await expectPeak(page, 250, -30);
  await press(page, "c", "Shift+L");
  await page.getByText("Levels", { exact: true }).click();
  const chooser = page.waitForEvent("filechooser");
  await button(page, "Load its response…").click();
  await (await chooser).setFiles(temporaryFile("mic.txt", "*1000Hz\t-41.1\n\n62.5\t2\n1000\t0\n"));
  await expectPeak(page, 250, -31, 0.01);
  await typeInto(page.getByLabel("Calibrator"), 114);
  await button(page, "Calibrate from its tone").click();
  await expect.poll(textOf(page, "Strongest peak")).toBe("250.0 Hz 114.00 dB SPL");
  await page.getByLabel("Weighting").selectOption({ label: "A" });
  await expect.poll(storedSettings(page)).toMatchObject({ weighting: "A" });
  await page.reload();
  await expect.poll(textOf(page, "Strongest peak")).toMatch(/^250\.0 Hz 105\.3\d dB SPL\(A\)$/);
  await expect.poll(figure(page, "Fast")).toBe(105.3);

  await press(page, "n");
  await expect.poll(textOf(page, "Strongest peak")).toMatch(/\d dBFS\(A\)$/);
  await button(page, "Calibrate from its tone").click();
  await expect.poll(alertText(page)).toContain("There is no steady tone");
});

test("the spectrogram shows one click, and a frozen or a whole one gives the spectrum of a moment", async () => {
  const samples = concat(tone(500, -20, 1), silence(1).fill(1, 24000, 24001), tone(4000, -40, 18));
  const { page, library } = await openApp({
    args: [temporaryFile("take.wav", wavFile([samples]))],
    library: temporaryFolder(),
  });

  await labelled(page, "Position").fill("0");
  // The colour map's red rises with the level. At 12 kHz there is only the click.
  const redAt12k = () =>
    labelled(page, "Spectrogram").evaluate((canvas) => {
      const { data } = canvas
        .getContext("2d")
        .getImageData(Math.round((canvas.width * Math.log10(600)) / 3), 0, 1, canvas.height);
      return [...data].filter((_, index) => index % 4 === 0);
    });
  await expect.poll(async () => Math.max(...(await redAt12k()))).toBeGreaterThan(100);
  await expectPeak(page, 4000, -40);
  await press(page, "f");
  await nextFrame(page);
  const reds = await redAt12k();
  expect(Math.max(...reds)).toBeGreaterThan(100);

  const readAt = async (share, hz) => {
    const box = await labelled(page, "Spectrogram").boundingBox();
    await page.mouse.move(box.x + (box.width * Math.log10(hz / 20)) / 3, box.y + share * box.height);
  };
  await readAt((reds.indexOf(Math.max(...reds)) + 0.5) / reds.length, 12000);
  // A click of 1 under a Hann window reads 4/N.
  await expect
    .poll(async () => numbersIn(await textOf(page, "Cursor")()).at(-1))
    .toSatisfy((db) => Math.abs(db + 66.2 + 1) < 1.1);

  // While the file plays, a click would only seek.
  await button(page, "Play or pause").click();
  await button(page, "Whole file").click();
  await page.locator(".caption-box", { hasText: /^take\.wav$/ }).waitFor();
  const whole = await labelled(page, "Spectrogram").boundingBox();
  await page.mouse.move(whole.x + (whole.width * 0.5) / 20, whole.y + whole.height * (1 - Math.log10(500 / 20) / 3));
  await expect.poll(textOf(page, "Cursor")).toMatch(/At 0\.\d+ s −2[01]\.\d+ dBFS/);
  await page.mouse.down();
  await page.mouse.up();
  await expect.poll(textOf(page, "Peak of the moment")).toBe("500.0 Hz −20.00 dBFS");
  expect(await page.locator(".strongest").count()).toBe(1);
  await button(page, "Snapshot").click();
  await expect.poll(() => savedIn(library)).toMatchObject([{ name: expect.stringMatching(/^At 0\./), unit: "dBFS" }]);
  expect(Math.max(...savedIn(library)[0].channels[0].levels)).toSatisfy((db) => db <= -20 && db > -21.5);
  expect(MARGIN.left).toBe((await labelled(page, "Spectrogram").boundingBox()).x);
});

test("the generator starts quiet, and can be analysed as a source", async () => {
  const { page } = await openApp();
  await press(page, "t", "c");
  await page.getByRole("group").getByText("Generator", { exact: true }).click();
  await page.getByLabel("Signal").selectOption({ label: "Sine" });
  await button(page, "Show it").click();
  await expectPeak(page, 1000, -40, 0.01);
  await typeInto(page.getByRole("spinbutton", { name: "Frequency" }), 440);
  await typeInto(page.getByRole("spinbutton", { name: "Level" }), -3);
  await expectPeak(page, 440, -3, 0.01);
  await expect.poll(storedSettings(page)).toMatchObject({ generator: { firstHz: 440, levelDb: -3 } });
  await page.reload();
  await button(page, "Show it").click();
  await expectPeak(page, 440, -30, 0.01);
});

test("a filter's own response is measured, and matches the predicted response", async () => {
  const { page } = await openApp({
    args: ["--filter", temporaryFile("eq.txt", "Filter: ON PK Fc 1000 Hz Gain -9 dB Q 1")],
  });
  await press(page, "n", "Shift+M");
  await expect.poll(textOf(page, "Input status")).toBe("Running");
  await page.getByLabel("Reference").selectOption({ label: "The filter's input" });
  await button(page, "More").click();
  await typeInto(page.getByLabel("Length"), 2);
  await button(page, "Measure").click();
  await button(page, "Keep as snapshot").waitFor();
  const level = await pointAt(page, 1000);
  await expect.poll(level("Measured")).toBeCloseTo(-9, 0.7);
  expect(await level("Measured")()).toBeCloseTo(await level("Filter")(), 1);
});

test("every control is reached by the keyboard, axe finds no serious fault, and no request goes elsewhere", async () => {
  const { page, url } = await openApp({
    args: ["--filter", "bandpass:300-3400", temporaryFile("take.wav", wavFile([tone(1000, -20)]))],
  });
  const requests = [];
  page.context().on("request", (request) => requests.push(request.url()));
  await page.reload();
  await expectPeak(page, 1000, -20);
  await press(page, "s", "g", "Shift+L", "Shift+D", "c", "f", "Space");
  await page.evaluate(() => addEventListener("focusin", ({ target }) => target.setAttribute("data-reached", "")));
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
  const expectNoFault = async () => {
    const { violations } = await page.evaluate(() => axe.run({ resultTypes: ["violations"] }));
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
  };

  const controls = "button:enabled, select:enabled, input:enabled, summary";
  for (const name of ["Analyze", "Filter", "Snapshots", "Measure"]) {
    await page.getByRole("tab", { name }).press("Enter");
    if (name === "Snapshots") {
      await page.locator(".snapshots .title").press("Enter");
      await page.getByLabel("Name", { exact: true }).waitFor();
    }
    if (name === "Filter") await page.getByText("Peak gain").waitFor();
    while (await page.locator("details:not([open])").count())
      await page.locator("details:not([open]) summary").first().press("Enter");
    await nextFrame(page);
    await press(page, ...Array((await page.locator(controls).count()) + 5).fill("Tab"));
    expect(await page.locator(`:is(${controls}):not([data-reached])`).locator("visible=true").count(), name).toBe(0);
    await page.evaluate(() => document.activeElement.blur());
    for (const _ of ["dark", "light"]) {
      await expectNoFault();
      await press(
        page,
        ...((await page.locator("html").getAttribute("data-theme")) === "dark" ? ["Shift+T"] : ["Shift+T", "Shift+T"]),
      );
    }
  }
  await press(page, "?");
  await expectNoFault();
  expect(requests.length).toBeGreaterThan(5);
  expect(requests.filter((request) => !request.startsWith(url))).toEqual([]);
});
