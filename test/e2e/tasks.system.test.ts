import { expect, test } from "vitest";
import { button, expectPeak, numbersIn, openApp, pointAt, textOf } from "../support/browser.ts";
import { libraryWith } from "../support/folders.ts";
import { startPulse } from "../support/pulse.ts";
import { mix, toneOf } from "../support/signals.ts";

/** What a newcomer does, with the mouse alone and with the keys alone. */

const withMouse = () => ({
  use: (control) => control.click(),
  // A headless browser shows no list to click in.
  choose: (select, index) => select.selectOption({ index }),
});

function withKeys(page) {
  const reach = async (control) => {
    await control.and(page.locator(":enabled")).waitFor();
    for (let presses = 0; !(await control.evaluate((element) => element === document.activeElement)); presses++) {
      if (presses > 80) throw new Error(`Tab does not reach ${control}.`);
      await page.keyboard.press("Tab");
    }
  };
  const expectFocus = () => expect.poll(() => page.evaluate(() => document.activeElement.tagName)).not.toBe("BODY");
  return {
    async use(control) {
      await reach(control);
      await page.keyboard.press("Space");
      await page.waitForTimeout(200);
      await expectFocus();
    },
    async choose(select, index) {
      await reach(select);
      while ((await select.evaluate(({ selectedIndex }) => selectedIndex)) < index)
        await page.keyboard.press("ArrowDown");
      await expectFocus();
    },
  };
}

/** Of one frequency, by a direct Fourier sum over whole cycles. */
function levelAt(samples, hz) {
  const sum = (wave) => samples.reduce((total, x, n) => total + x * wave((2 * Math.PI * hz * n) / 48000), 0);
  return 20 * Math.log10((2 * Math.hypot(sum(Math.cos), sum(Math.sin))) / samples.length);
}

test.each([
  ["the mouse", withMouse],
  ["the keys", withKeys],
])(
  "with %s alone: see a spectrum, cut a hum, compare two snapshots, and measure a speaker",
  { timeout: 120_000 },
  async (_, hand) => {
    const pulse = await startPulse();
    const { page } = await openApp({
      env: pulse.env,
      library: libraryWith({ measuring: { seconds: 2, decaySeconds: 0.5 } }),
    });
    const { use, choose } = hand(page);
    const tab = (name) => page.getByRole("tab", { name, exact: true });
    const hear = (db) => pulse.play([mix(toneOf(50, db, 1), toneOf(1000, db - 10, 1))], 100);

    const loud = hear(-20);
    await expectPeak(page, 50, -20);

    await use(tab("Filter"));
    await use(button(page, "Hum filter, 50 Hz"));
    await use(button(page, "Hear the input"));
    await expect
      .poll(async () => (await pulse.listen(0.5))[0])
      .toSatisfy((heard) => levelAt(heard, 50) < -60 && Math.abs(levelAt(heard, 1000) + 30) < 0.2);
    await use(button(page, "Hear the input"));

    await use(tab("Snapshots"));
    await use(button(page, "Snapshot"));
    loud.kill();
    const quiet = hear(-26);
    await expectPeak(page, 50, -26, 0.02);
    await use(button(page, "Snapshot"));
    await expect.poll(() => page.locator(".snapshots li").count()).toBe(2);
    await choose(page.getByLabel("Reference"), 1);
    await choose(page.getByLabel("Compared with it"), 2);
    await use(page.getByLabel("Pass or fail"));
    await expect.poll(textOf(page, "Verdict")).toMatch(/^Fail/);
    await pointAt(page, 1000);
    await expect.poll(async () => numbersIn(await textOf(page, "Cursor")()).at(-1)).toBeCloseTo(-6, 1);
    quiet.kill();

    pulse.connectRoom(["equalizer", "1000", "1q", "9"]);
    await use(tab("Measure"));
    await use(button(page, "Louder"));
    await use(button(page, "Noise"));
    await page.getByText("level is good").waitFor();
    await use(button(page, "Measure"));
    await button(page, "Keep as snapshot").waitFor();
    await expect.poll((await pointAt(page, 1000))("Left measured")).toBeCloseTo(3, 1);
  },
);
