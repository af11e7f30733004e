import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import {
  alertText,
  button,
  downloadBy,
  drop,
  labelled,
  MARGIN,
  nextFrame,
  numbersIn,
  openApp,
  openFile,
  pointAt,
  textOf,
  typeInto,
} from "../support/browser.ts";
import { gainDb } from "../support/direct-convolution.ts";
import { temporaryFile } from "../support/folders.ts";
import { largestDifference, toneOf } from "../support/signals.ts";
import { readFloatWav, wavFile } from "../support/wav.ts";

/** The spectra behind the curve are smoothed alike, so the test tone's level is its −20 dBFS plus their difference. */
async function listenToTone(options) {
  const app = await openApp(options);
  for (const key of ["t", "e"]) await app.page.keyboard.press(key);
  const levelOf = async (trace) => {
    const read = await pointAt(app.page, 997);
    const text = await textOf(app.page, "Cursor")();
    const [filtered, input] = ["Filtered", "Input"].map((name) => numbersIn(text.split(` ${name} `)[1] ?? "")[0]);
    return trace === "Filter" ? read(trace)() : filtered - input - 20;
  };
  const expectLevel = (trace, db) => expect.poll(() => levelOf(trace)).toBeCloseTo(db, 1);
  return { ...app, expectLevel, levelOf, facts: () => app.page.locator("dl").textContent() };
}

test("an equalizer is typed, dragged, bypassed and saved, and an invalid edit leaves it running", async () => {
  const { page, expectLevel, levelOf, facts } = await listenToTone();
  await labelled(page, "Filter").selectOption({ label: "New equalizer" });
  await typeInto(labelled(page, "Band 2 gain"), 9);
  await expectLevel("Filtered", -11);

  await expectLevel("Filter", 9);
  await expect.poll(facts).toMatch(/Peak gain\+(9\.0|8\.9)\d dB, can clip/);

  const box = await labelled(page, "Band 2 handle").boundingBox();
  await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 2, box.y + 300, { steps: 20 });
  await page.mouse.up();
  await nextFrame(page);
  const dragged = numbersIn(await labelled(page, "Band 2 gain").inputValue())[0];
  expect(dragged).toBeLessThan(-6);
  await expect.poll(() => levelOf("Filtered")).toSatisfy((db) => Math.abs(db + 20 - dragged) < 0.1);
  const saved = readFloatWav(await downloadBy(page, button(page, "Save WAV")));
  expect(Math.abs(gainDb(saved.channels[0], 1000) - dragged)).toBeLessThan(0.1);

  await drop(page, "eq.txt", "Preamp: 0 dB\nFilter 1: ON PK Fc what Hz", "Filter");
  await typeInto(labelled(page, "Band 1 frequency"), 30000);
  await expect.poll(alertText(page)).toMatch(/eq\.txt, line 2: "what".*The band at 30000 Hz/);
  await expect.poll(() => labelled(page, "Band 1 frequency").inputValue()).toBe("100");
  await expectLevel("Filtered", -20 + gainDb(saved.channels[0], 997));

  await page.keyboard.press("b");
  await expectLevel("Filtered", -20);

  await typeInto(labelled(page, "Band 1 frequency"), 200);
  await expect.poll(alertText(page)).not.toContain("30000 Hz");
});

test("a notch that is narrower than a pixel is drawn to the bottom of the plot, and the cursor reads it", async () => {
  const { page } = await listenToTone();
  await button(page, "Hum filter, 50 Hz").click();
  await labelled(page, "Band 4 handle").waitFor();
  const curve = page.locator(".plot canvas").nth(2);
  const notchesAtFoot = (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, canvas.height - 30, canvas.width, 1);
    const line = Array.from({ length: canvas.width }, (_, x) => Number(data[4 * x + 3] > 200));
    return line.join("").match(/1+/g)?.length;
  };
  await expect.poll(() => curve.evaluate(notchesAtFoot)).toBe(4);
  await expect.poll((await pointAt(page, 200))("Filter")).toBeLessThan(-25);
});

test("an impulse response is converted, trimmed and normalised, and survives the deletion of its file and a restart", async () => {
  const first = await listenToTone();
  const path = temporaryFile("room.wav", wavFile([new Float32Array(442).fill(4, -1)], 44100));
  await openFile(first.page, path, "i");
  await first.expectLevel("Filtered", -20 + 20 * Math.log10(4));
  await expect.poll(first.facts).toContain("Delay11 ms");
  await first.page.getByLabel("Match level in bypass").check();
  await button(first.page, "Bypass").click();
  // The level must not change, so there is no state to wait for. A wrong level would show within this time.
  await first.page.waitForTimeout(500);
  await first.expectLevel("Filtered", -20 + 20 * Math.log10(4));

  await button(first.page, "Trim silence").click();
  await button(first.page, "Normalise").click();
  await expect
    .poll(async () => (await (await fetch(`${first.url}launch`)).json()).settings.filter.gainDb)
    .toBeCloseTo(-12.05, 1);
  await first.stop();
  rmSync(path);

  const { expectLevel, facts } = await listenToTone({ library: first.library });
  await expectLevel("Filtered", -20);
  await expect.poll(facts).toContain("Delay1 ms");
});

test("each ear's filter is shown and edited, and a file with two devices asks which one to use", async () => {
  const wav = temporaryFile("tone.wav", wavFile(Array(2).fill(toneOf(997, -20, 30))));
  const { page } = await openApp({ args: [wav] });
  const peak = (db) => `Filter: ON PK Fc 997 Hz Gain ${db} dB Q 1\n`;
  await drop(
    page,
    "eq.txt",
    `Device: Desk\n${peak(3)}Device: Cans\nChannel: L\n${peak(-6)}Channel: R\n${peak(-4)}`,
    "Filter",
  );
  await button(page, "Cans").click();
  await page.getByRole("combobox", { name: /^Edit/ }).selectOption({ label: "Right only" });
  await expect.poll(() => labelled(page, "Band 1 gain").inputValue()).toBe("−4");
  await typeInto(labelled(page, "Band 1 gain"), "−1,5 dB");
  const savedGains = async () =>
    readFloatWav(await downloadBy(page, button(page, "Save WAV"))).channels.map((taps) => gainDb(taps, 997));
  await expect.poll(savedGains).toSatisfy((gains) => largestDifference(gains, [-6, -1.5]) < 0.1);
});

test("a double click adds a band, a drag is one step to undo, A and B differ, and a preset survives a restart", async () => {
  const first = await listenToTone();
  const { page, expectLevel } = first;
  const box = await labelled(page, "Spectrum").boundingBox();
  const x = box.x + MARGIN.left + (Math.log10(50) / 3) * (box.width - MARGIN.left - MARGIN.right);
  // The axis runs from +18 to −18 dB.
  const yOf = (db) => box.y + MARGIN.top + ((18 - db) / 36) * (box.height - MARGIN.top - MARGIN.bottom);
  const gain = async () => numbersIn(await labelled(page, "Band 1 gain").inputValue())[0];
  await page.mouse.dblclick(x, yOf(-12));
  await expect.poll(gain).toBeCloseTo(-12, 0);
  const added = await gain();
  await page.mouse.down();
  await page.mouse.move(x, yOf(6), { steps: 10 });
  await page.mouse.up();
  await expect.poll(gain).toBeCloseTo(6, 0);
  await button(page, "Undo edit").click();
  await expect.poll(gain).toBe(added);
  await page.keyboard.press("Control+Shift+Z");
  await expect.poll(gain).toBeCloseTo(6, 0);

  await typeInto(labelled(page, "Band 1 gain"), 3);
  await button(page, "B").click();
  await typeInto(labelled(page, "Band 1 gain"), -5);
  await typeInto(page.getByLabel("Name"), "../Desk <b>");
  await button(page, "Save preset").click();
  await button(page, "Delete preset").waitFor();
  await page.keyboard.press("q");
  await expectLevel("Filtered", -17);
  await first.stop();

  const second = await listenToTone({ library: first.library });
  await labelled(second.page, "Filter").selectOption({ label: "Preset: ../Desk <b>" });
  await second.expectLevel("Filtered", -25);
});
