import { expect, test } from "vitest";
import { button, labelled, MARGIN, numbersIn, openApp } from "../support/browser.ts";

/** Opens a flat equalizer. Its second band is a peak at 1 kHz, and the axis runs from +18 to −18 dB. */
async function openEqualizer() {
  const { page } = await openApp();
  for (const key of ["t", "e"]) await page.keyboard.press(key);
  await button(page, "Equalizer").click();
  await page.getByText("Peak gain").waitFor();
  const box = await labelled(page, "Spectrum").boundingBox();
  const [top, height] = [box.y + MARGIN.top, box.height - MARGIN.top - MARGIN.bottom];
  return {
    page,
    top,
    height,
    field: async (name) => numbersIn(await labelled(page, name).inputValue())[0],
    /** Waits until the running filter has this peak gain, since the axis is derived from the running filter. */
    runsAt: (db) =>
      expect
        .poll(async () => Number(/Peak gain\+?([\d.]+)/.exec(await page.locator("dl").textContent())[1]))
        .toBeCloseTo(db, 0),
    centreOf: async (name) => {
      const { x, y, width, height } = await labelled(page, name).boundingBox();
      return { x: x + width / 2, y: y + height / 2 };
    },
  };
}

test("a band's gain follows the pointer past +17 dB, past the edge, and in a second drag", async () => {
  const { page, top, height, field, runsAt, centreOf } = await openEqualizer();
  const { x, y } = await centreOf("Band 2 handle");
  await page.mouse.move(x, y);
  await page.mouse.down();
  for (const db of [16, 17.2, 17.4, 17.6]) {
    await page.mouse.move(x, y - (db / 36) * height);
    await runsAt(db);
    await expect.poll(() => field("Band 2 gain")).toBeCloseTo(db, 0);
  }

  // A zoom during the drag moves neither the handle nor its frequency.
  await page.keyboard.press("+");
  await page.mouse.move(x, top - 60);
  await expect.poll(() => field("Band 2 gain")).toSatisfy((db) => db > 17.7 && db <= 18);
  expect(await field("Band 2 frequency")).toBe(1000);
  expect((await centreOf("Band 2 handle")).x).toBeCloseTo(x, 0);
  await page.mouse.up();

  // The axis then runs from +30 to −30 dB. The handle is grabbed 6 pixels above its centre, and moved by 1 dB.
  const released = await field("Band 2 gain");
  await expect
    .poll(async () => (await centreOf("Band 2 handle")).y)
    .toBeCloseTo(top + ((30 - released) / 60) * height, -0.5);
  const second = await centreOf("Band 2 handle");
  await page.mouse.move(second.x, second.y - 6);
  await page.mouse.down();
  await page.mouse.move(second.x, second.y - 6 - height / 60);
  await page.mouse.up();
  await expect.poll(() => field("Band 2 gain")).toSatisfy((db) => Math.abs(db - released - 1) < 0.15);
});

test("a double click, the wheel and the arrow keys change the level only in small steps", async () => {
  const { page, top, field, centreOf } = await openEqualizer();
  const { x, y } = await centreOf("Band 2 handle");
  await page.mouse.dblclick(x, y - 5);
  await page.mouse.dblclick(x + 100, top + 2);
  await expect.poll(() => field("Band 4 gain")).toBe(6);
  expect(await field("Band 2 gain")).toBe(0);

  await labelled(page, "Band 2 handle").press("ArrowUp");
  await expect.poll(() => field("Band 2 gain")).toBe(0.5);
  await labelled(page, "Band 2 Q").press("ArrowDown");
  await expect.poll(() => field("Band 2 Q")).toBe(0.909);

  // A high-pass with a Q of 2 resonates by 6 dB.
  await labelled(page, "Band 1 type").selectOption({ label: "High-pass" });
  await labelled(page, "Band 1 handle").hover();
  await page.mouse.wheel(0, -3000);
  await expect.poll(() => field("Band 1 Q")).toBe(0.781);
  for (let notch = 0; notch < 20; notch++) await page.mouse.wheel(0, -100);
  await expect.poll(() => field("Band 1 Q")).toBe(2);
});

test("a stroke that starts at +16 dB raises the curve by 6 dB, and reaches the pointer as it moves", async () => {
  const { page, height, runsAt, centreOf } = await openEqualizer();
  const { x, y } = await centreOf("Band 2 handle");
  await button(page, "Draw").click();
  await page.mouse.move(x, y - (16 / 36) * height);
  await page.mouse.down();
  await runsAt(6);
  await page.mouse.move(x + 300, y - (16 / 36) * height, { steps: 10 });
  await runsAt(16);
});
