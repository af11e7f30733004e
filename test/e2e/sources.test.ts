import { expect, test } from "vitest";
import {
  alertText,
  drop,
  expectPeak,
  fakeMicrophone,
  labelled,
  openApp,
  openFile,
  statusLine,
  textOf,
} from "../support/browser.ts";
import { temporaryFile } from "../support/folders.ts";
import { sine, toneOf } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const TONE = [sine(20 * 44100, 997 / 44100, -20), sine(20 * 44100, 5000 / 44100, -30)];

test("the microphone is analysed as soon as the page loads, on both channels", async () => {
  const { page } = await openApp({ flags: fakeMicrophone(TONE) });
  await expect.poll(textOf(page, "Strongest peak")).toBe("997.0 Hz −20.00 dBFS");
  await expect.poll(textOf(page, "Input status")).toBe("Running");
  await expect.poll(textOf(page, "Left RMS")).toBe("−20.0");
  await expect.poll(textOf(page, "Right RMS")).toBe("−30.0");
  await expect.poll(statusLine(page)).toMatch(/44\.1 kHz stereo5\.38 Hz per bin186 ms window/);
});

test("a denied microphone is explained, and the test tone still works", async () => {
  const { page } = await openApp({ flags: fakeMicrophone(TONE), allow: false });
  await expect.poll(textOf(page, "Input status")).toBe("Denied");
  await expect.poll(alertText(page)).toMatch(/may not use the microphone\. Allow it/);
  await page.getByRole("button", { name: "Test tone" }).click();
  await expectPeak(page, 997, -20, 0.01);
  await expect.poll(textOf(page, "Input status")).toBe("Running");
});

test("with no microphone, pink noise is offered at once", async () => {
  const { page } = await openApp();
  await expect.poll(textOf(page, "Input status")).toBe("Disconnected");
  await expect.poll(alertText(page)).toMatch(/No microphone.*Plug one in/);
  await page.getByRole("button", { name: "Pink noise" }).click();
  await expect.poll(textOf(page, "Input RMS")).toMatch(/^−(19|20)\./);
});

test("an input of only zeros is explained", async () => {
  const { page } = await openApp({ flags: fakeMicrophone([new Float32Array(44100)]) });
  await expect.poll(textOf(page, "Input status")).toBe("No signal");
  await expect.poll(alertText(page)).toMatch(/only zeros.*muted/);
});

test("a dropped file that is not audio is refused by its name, as text, and the input runs on", async () => {
  const { page } = await openApp({ flags: fakeMicrophone(TONE) });
  await drop(page, "<b>diary.wav", "Dear diary, no sound today", "Play");
  await expect.poll(alertText(page)).toMatch(/<b>diary\.wav is not an audio file\. Choose/);
  await expectPeak(page, 997, -20);
});

test("a file plays at its own rate, pauses, seeks, loops and ends", async () => {
  const halves = Float32Array.from([...sine(8 * 16000, 500 / 16000, -10), ...sine(8 * 16000, 2000 / 16000, -25)]);
  const { page } = await openApp();
  await openFile(page, temporaryFile("halves.wav", wavFile([halves], 16000)));
  await expectPeak(page, 500, -10, 0.01);
  await expect.poll(statusLine(page)).toContain("16 kHz mono");

  await page.keyboard.press("Space");
  await expect.poll(textOf(page, "Input status")).toBe("No signal, paused");
  await labelled(page, "FFT size").selectOption("2048");
  await expect.poll(statusLine(page)).toContain("7.81 Hz per bin");
  await expectPeak(page, 500, -10, 0.01);

  const seek = (seconds) => labelled(page, "Position").fill(`${seconds}`);
  await seek(13);
  await page.getByText("Stale").waitFor();
  await labelled(page, "Play or pause").click();
  await expectPeak(page, 2000, -25, 0.01);
  await expectPeak(page, 500, -10, 0.01);

  await labelled(page, "Loop").click();
  await expect.poll(() => labelled(page, "Loop").getAttribute("aria-pressed")).toBe("false");
  await seek(15);
  await expect.poll(textOf(page, "Input status")).toBe("No signal, paused");
  expect(await statusLine(page)()).toContain("nothing dropped");
});

test("a file from the command line plays, even if it is shorter than a frame, and clipping lights up", async () => {
  const { page } = await openApp({ args: [temporaryFile("short.wav", wavFile([sine(4000, 1000 / 48000, 3)]))] });
  await expectPeak(page, 1000, 3, 0.05);
  await expect.poll(statusLine(page)).toMatch(/\d+ samples clipped/);
  await page.keyboard.press("Space");
  await page.getByRole("button", { name: "Clipped" }).click();
  await expect.poll(statusLine(page)).toContain("no clipping");
});

test("a 5.1 file shows all six channels, by their names", async () => {
  const names = ["Left", "Right", "Centre", "LFE", "Left surround", "Right surround"];
  const channels = names.map((_, index) => sine(48000, (100 * (index + 1)) / 48000, -10 - 5 * index));
  const { page } = await openApp({ args: [temporaryFile("surround.wav", wavFile(channels, 48000, 32, 0x3f))] });
  for (const [index, name] of names.entries())
    await expect.poll(textOf(page, `${name} RMS`)).toBe(`−${10 + 5 * index}.0`);
  // The legend comes with the first spectrum, which is later than the meters.
  await expect.poll(() => page.locator(".legend").first().textContent()).toContain(names.join(""));
  await expectPeak(page, 100, -10);
});

test("a stream on standard input keeps its rate, its depth and its channels, and its end is reported", async () => {
  const channels = [-120, -20, -30, -40].map((db) => toneOf(1000, db, 4, 96000));
  const { page } = await openApp({ args: ["-"], input: wavFile(channels, 96000) });
  await expectPeak(page, 1000, -120);
  await expect.poll(statusLine(page)).toMatch(/96 kHz 4 channels.*nothing dropped/);
  await expect.poll(alertText(page)).toContain("Standard input has ended");
});

test("sound that the browser shares is a source", async () => {
  const { page } = await openApp({ flags: fakeMicrophone([toneOf(1000, -20, 5, 44100)]) });
  await labelled(page, "Source").selectOption({ label: "Shared by the browser…" });
  await expect.poll(statusLine(page)).toContain("Shared sound");
  await expectPeak(page, 1000, -20);
});
