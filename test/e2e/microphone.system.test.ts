import { expect, test } from "vitest";
import { expectPeak, labelled, numbersIn, openApp, statusLine, strongestPeak, textOf } from "../support/browser.ts";
import { libraryWith, savedIn } from "../support/folders.ts";
import { startPulse } from "../support/pulse.ts";
import { sine } from "../support/signals.ts";

test("through PulseAudio, a −20 dBFS tone reads true, and still does after 15 seconds", async () => {
  const pulse = await startPulse();
  pulse.play([sine(40 * 48000, 997 / 48000, -20), sine(40 * 48000, 3000 / 48000, -35)]);
  const { page } = await openApp({ env: pulse.env });
  await expectPeak(page, 997, -20);
  await page.waitForTimeout(15_000);
  const readings = [];
  for (let count = 0; count < 9; count++) {
    await page.waitForTimeout(250);
    readings.push(await strongestPeak(page));
  }
  // The median, because a virtual sound card on a busy machine does skip now and then.
  const { hz, db } = readings.toSorted((a, b) => a.db - b.db)[4];
  expect(Math.abs(db + 20)).toBeLessThanOrEqual(0.1);
  expect(Math.abs(hz - 997)).toBeLessThanOrEqual(0.5);
  expect(await textOf(page, "Input status")()).toBe("Running");
  expect(await statusLine(page)()).toContain("48 kHz stereo");
  await expect.poll(textOf(page, "Right RMS")).toBe("−35.0");
});

test("a microphone is chosen by its name, and is chosen again after a reload", async () => {
  const pulse = await startPulse(44100);
  pulse.play([sine(30 * 44100, 440 / 44100, -12)]);
  const { page } = await openApp({ env: pulse.env });
  await labelled(page, "Source").selectOption({ label: "Virtual" });
  await expect.poll(statusLine(page)).toMatch(/^Virtual44\.1 kHz stereo, both channels equal/);
  await page.reload();
  await expectPeak(page, 440, -12);
  expect(await labelled(page, "Source").inputValue()).toContain("Virtual");
});

const tone = (frame) => 0.1 * Math.sin((2 * Math.PI * 997 * frame) / 48000);

test("a tone that is on for one buffer in three has an Leq of −24.8", async () => {
  const pulse = await startPulse();
  pulse.pipeIn((frame) => (Math.floor(frame / 480) % 3 ? 0 : tone(frame)));
  const { page } = await openApp({ env: pulse.env });
  await expect.poll(textOf(page, "Input status")).toBe("Running");
  await page.waitForTimeout(1000);
  await page.keyboard.press("Shift+L");
  await page.waitForTimeout(4000);
  expect(numbersIn(await textOf(page, "Leq")())[0]).toBe(-24.8);
  expect(await textOf(page, "Samples dropped")()).toBe("nothing dropped");
});

test.each([
  [1.01, "restoredSamples"],
  [0.99, "paddingSamples"],
])("a microphone at %f times the speed is analysed unbroken, and its %s are counted", async (speed, count) => {
  const pulse = await startPulse();
  pulse.pipeIn(tone, speed);
  const library = libraryWith({ recording: { everySeconds: 1 } });
  // Chromium's microphone queue grows with the output buffer, and a long one would take minutes to overflow.
  const { page } = await openApp({ env: pulse.env, library, longBuffers: false });
  await expectPeak(page, 997, -20);
  await page.keyboard.press("Shift+R");
  const slips = () => savedIn(library).filter((snapshot) => snapshot[count] > 0).length;
  await expect.poll(slips, { timeout: 40_000 }).toBeGreaterThanOrEqual(2);
  for (const { frames, droppedSamples, frequencies, channels } of savedIn(library)) {
    expect([frames, droppedSamples]).toEqual([48000, 0]);
    // One splice in the tone would reach −80 dBFS here.
    expect(Math.max(...channels[0].levels.filter((_, bin) => frequencies[bin] > 1500))).toBeLessThan(-110);
  }
  await expect.poll(statusLine(page)).toMatch(speed > 1 ? /samples put back/ : /added zeros taken out/);
});

/** Opens the window on two microphones. "Virtual" is the default and has 1 kHz at −40 dBFS. "Other" is 30 dB louder. */
async function withTwoMicrophones(settings) {
  const pulse = await startPulse();
  const name = "source_name=other source_properties=device.description=Other";
  pulse.pactl("load-module", "module-remap-source", "master=headphones.monitor", name);
  pulse.pactl("set-default-source", "mic");
  pulse.play([sine(48000, 1000 / 48000, -40)], 120);
  pulse.play([sine(48000, 2000 / 48000, -10)], 120, "headphones");
  const { page } = await openApp({ env: pulse.env, library: libraryWith({ spectrogram: false, ...settings }) });
  return { page, pulse };
}

test("a calibration stays with its microphone when another one becomes the default", async () => {
  const { page, pulse } = await withTwoMicrophones({ calibrations: [{ source: "Virtual", splOffsetDb: 120 }] });
  await expectPeak(page, 1000, 80);
  pulse.pactl("set-default-source", "other");
  await expectPeak(page, 2000, -10);
  expect(await textOf(page, "Strongest peak")()).toMatch(/dBFS$/);
  expect(await statusLine(page)()).toMatch(/^Other/);
  pulse.pactl("set-default-source", "mic");
  await expectPeak(page, 1000, 80);
});

test("when a named microphone is unplugged, nothing of the remaining one reaches its readings", async () => {
  const { page, pulse } = await withTwoMicrophones({ microphone: "Virtual", soundLevel: true });
  await expect.poll(textOf(page, "Fast maximum")).toBe("−40.0");
  pulse.pactl("set-default-source", "other");
  pulse.unplug();
  await page.getByText("Stale").waitFor();
  await page.getByRole("alert").waitFor();
  await page.waitForTimeout(1000);
  expect([await textOf(page, "Fast maximum")(), await textOf(page, "Input status")()]).toEqual([
    "−40.0",
    "Disconnected",
  ]);
});
