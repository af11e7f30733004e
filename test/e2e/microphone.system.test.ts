import { expect, test } from "vitest";
import { expectPeak, labelled, openApp, statusLine, strongestPeak, textOf } from "../support/browser.ts";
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
