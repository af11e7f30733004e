import { expect, test } from "vitest";
import { commandScript } from "../../electron/menu.ts";
import {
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
} from "../support/browser.ts";
import { temporaryFile } from "../support/folders.ts";
import { within } from "../support/meters.ts";
import { concat, mix, noise, sine, toneOf } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

/** Returns the highest pixel of the trace, as a frequency and a level. */
async function highestPixel(page) {
  const { x, y, width, height } = await labelled(page, "Spectrum").evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const pixel = data.findIndex((value, index) => index % 4 === 3 && value > 100) >> 2;
    const css = (value) => value / devicePixelRatio;
    const row = Math.floor(pixel / canvas.width);
    return { x: css(pixel % canvas.width), y: css(row), width: css(canvas.width), height: css(canvas.height) };
  });
  return {
    hz: 20 * 1000 ** ((x - MARGIN.left) / (width - MARGIN.left - MARGIN.right)),
    db: (-120 * (y - MARGIN.top)) / (height - MARGIN.top - MARGIN.bottom),
  };
}

async function openTone(options) {
  const app = await openApp(options);
  await app.page.keyboard.press("t");
  await expectPeak(app.page, 997, -20, 0.01);
  return app;
}

test.each(["SIMD", "Plain radix-2"])(
  "on the %s engine, a tone in one bin of 65536 is drawn at its full height",
  async (label) => {
    const file = temporaryFile("bin.wav", wavFile([sine(10 * 65536, 20001 / 65536, -20)]));
    const { page } = await openApp({ args: [file] });
    await page.keyboard.press("c");
    await page.getByLabel("FFT engine").selectOption({ label });
    await labelled(page, "Window").selectOption({ label: "Rectangular" });
    await labelled(page, "FFT size").selectOption("65536");
    await expect.poll(statusLine(page)).toContain("0.732 Hz per bin");
    const hz = (20001 * 48000) / 65536;
    await expectPeak(page, hz, -20, 0.01);
    await expect.poll(() => highestPixel(page)).toEqual({ db: within(-20, 0.3), hz: within(hz, 0.015 * hz) });
  },
);

test("the cursor reads frequency, level and note, and the wheel zooms around it", async () => {
  const { page } = await openTone();
  await labelled(page, "Window").selectOption({ label: "Flat-top" });
  const box = await labelled(page, "Spectrum").boundingBox();
  // A wheel event gives its place in whole pixels.
  const x = Math.round(box.x + MARGIN.left + (Math.log10(997 / 20) / 3) * (box.width - MARGIN.left - MARGIN.right));
  await page.mouse.move(x, box.y + 200);
  await expect.poll(textOf(page, "Cursor")).toMatch(/^996\.1 Hz B5 \+15¢ Input −20\.00 dBFS/);

  const hzAt = (offset) => async () => {
    await page.mouse.move(x + offset, box.y + 200);
    await nextFrame(page);
    return numbersIn(await textOf(page, "Cursor")())[0];
  };
  await expect.poll(hzAt(200)).toBeGreaterThan(3000);
  await expect.poll(hzAt(0)).toBe(996.1);
  await page.mouse.wheel(0, -2000);
  await expect.poll(hzAt(200)).toSatisfy((hz) => hz > 1000 && hz < 1100);
  await expect.poll(hzAt(0)).toBe(996.1);

  await page.mouse.down();
  await hzAt(200)();
  await page.mouse.up();
  await expect.poll(hzAt(0)).toBeLessThan(990);
  await expect.poll(hzAt(200)).toBe(996.1);
  await page.keyboard.press("0");
  await expect.poll(hzAt(201)).toBeGreaterThan(3000);
});

test("the legend hides and solos, a second cursor gives differences, and the level axis fits the signal", async () => {
  const tones = [mix(toneOf(750, -40, 20), toneOf(3000, -52, 20), noise(960000, 1, 1e-3)), toneOf(6000, -10, 20)];
  const { page } = await openApp({ args: [temporaryFile("two.wav", wavFile(tones))] });
  await expectPeak(page, 750, -40);
  await labelled(page, "Window").selectOption({ label: "Flat-top" });
  const highestHz = async () => Math.round((await highestPixel(page)).hz / 250) * 250;
  await button(page, "Right").click();
  await expect.poll(highestHz).toBe(750);
  await button(page, "Right").click({ modifiers: ["Shift"] });
  await expect.poll(highestHz).toBe(6000);
  await button(page, "Left").dblclick();
  await expect.poll(highestHz).toBe(750);

  await pointAt(page, 750);
  await page.mouse.down();
  await page.mouse.up();
  await pointAt(page, 3000);
  await expect
    .poll(textOf(page, "Cursor"))
    .toMatch(/Δ \+22\d\d\.\d Hz, \+2\.00 oct Left −5[12]\.\d\d dBFS Δ −1(1\.9|2\.0)\d/);
  const [label, plot] = await Promise.all(["Cursor", "Spectrum"].map((name) => labelled(page, name).boundingBox()));
  expect(label.y + label.height).toBeLessThanOrEqual(plot.y);

  await button(page, "Fit").click();
  await expect.poll(storedSettings(page)).toMatchObject({ levelRange: { to: -35 } });
});

test("freeze keeps the picture, and peak hold keeps a tone that has ended until the reset", async () => {
  const samples = concat(toneOf(1000, -10, 60, 8000), toneOf(2000, -40, 60, 8000));
  const { page } = await openApp({ args: [temporaryFile("two.wav", wavFile([samples], 8000))] });
  await page.keyboard.press("p");
  await expectPeak(page, 1000, -10);
  await page.keyboard.press("f");
  await labelled(page, "Position").fill("61");
  await expect.poll(textOf(page, "Input RMS")).toBe("−40.0");
  await expectPeak(page, 1000, -10);
  await page.keyboard.press("f");
  await expectPeak(page, 2000, -40);
  expect((await highestPixel(page)).db).toBeGreaterThan(-11);
  await page.keyboard.press("r");
  await expect.poll(async () => (await highestPixel(page)).db).toBeLessThan(-39);
});

test("the canvas has one pixel per screen pixel, also after the ratio changes", async () => {
  const { page } = await openTone({ context: { deviceScaleFactor: 2 } });
  const ratio = () => labelled(page, "Spectrum").evaluate((canvas) => canvas.width / canvas.clientWidth);
  await expect.poll(ratio).toBe(2);
  const devtools = await page.context().newCDPSession(page);
  const screen = { width: 1280, height: 720, deviceScaleFactor: 1.5, mobile: false };
  await devtools.send("Emulation.setDeviceMetricsOverride", screen);
  await expect.poll(ratio).toBeCloseTo(1.5, 2);
});

test("the arrow keys pan after a list was clicked, and change a list that was reached with Tab", async () => {
  const { page } = await openTone();
  const list = labelled(page, "FFT size");
  await list.click();
  await page.keyboard.press("Escape");
  await page.keyboard.press("ArrowDown");
  await expect.poll(storedSettings(page)).toMatchObject({ size: 8192, levelRange: { from: -132, to: -12 } });
  await list.focus();
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowDown");
  await expect.poll(storedSettings(page)).toMatchObject({ size: 16384, levelRange: { from: -132, to: -12 } });
});

test("settings survive a restart on another port", async () => {
  const first = await openTone();
  for (const key of ["]", "w", "d", "Shift+T"]) await first.page.keyboard.press(key);
  await expect.poll(storedSettings(first.page)).toMatchObject({ theme: "light" });
  await first.stop();

  const { page } = await openTone({ library: first.library });
  const chosen = (name) => labelled(page, name).locator(":checked").textContent();
  expect([await chosen("FFT size"), await chosen("Window")]).toEqual(["16384", "Hamming"]);
  await expect.poll(() => page.locator(".legend").textContent()).toBe("dBFS/Hz");
  expect(await page.locator("html").getAttribute("data-theme")).toBe("light");
});

test("? lists the keys, and the desktop menu's event reaches the page", async () => {
  const { page } = await openTone();
  await page.keyboard.press("?");
  await expect.poll(() => page.getByRole("dialog").textContent()).toContain("Freeze F");
  await page.keyboard.press("Escape");
  await page.evaluate(commandScript("freeze"));
  await page.getByText("Frozen").waitFor();
});
