/**
 * `npm run pictures` takes the manual's pictures of the window. PICTURES_SIZE (such as 1024x640x2), PICTURES_THEME and
 * PICTURES_FOLDER are for a look at others.
 */

import { expect, test } from "vitest";
import { button, labelled, openApp, statusLine, typeInto } from "../support/browser.ts";
import { libraryWith } from "../support/folders.ts";
import { startPulse } from "../support/pulse.ts";
import { sample } from "../support/samples.ts";
import { noise } from "../support/signals.ts";

const { PICTURES_SIZE = "1280x720x1", PICTURES_THEME: theme = "dark", PICTURES_FOLDER: folder } = process.env;
const [width, height, deviceScaleFactor] = PICTURES_SIZE.split("x").map(Number);
const IN_MANUAL = ["analyze", "filter", "snapshots", "measure", "measure-impulse", "measure-room"];

async function open(settings, args = []) {
  const pulse = await startPulse();
  const context = { viewport: { width, height }, deviceScaleFactor };
  const { page } = await openApp({
    env: pulse.env,
    longBuffers: false,
    args,
    context,
    library: libraryWith({ theme, ...settings }),
  });
  await expect.poll(statusLine(page)).toContain("kHz");
  const take = async (name) => {
    await page.keyboard.press("Escape");
    await page.waitForTimeout(700);
    // The folder's name is no part of the picture.
    await page
      .getByText("Snapshots are stored in")
      .evaluateAll((lines) => lines.map((line) => line.toggleAttribute("hidden", true)));
    if (folder || IN_MANUAL.includes(name)) await page.screenshot({ path: `${folder ?? "assets"}/${name}.png` });
  };
  return { page, pulse, take, tab: (name) => page.getByRole("tab", { name, exact: true }).click() };
}

test("with music", async () => {
  const { page, take, tab } = await open({}, [sample("audio/strings-brahms.ogg")]);
  await page.waitForTimeout(11_000);
  await take("analyze");

  await tab("Filter");
  await button(page, "Equalizer").click();
  await button(page, "Add band").click();
  for (const [field, value] of Object.entries({
    "1 gain": 5,
    "2 gain": 3,
    "2 frequency": 2400,
    "3 gain": -4,
    "3 frequency": 8000,
    "4 gain": -7,
    "4 Q": 2,
  }))
    await typeInto(labelled(page, `Band ${field}`), value);
  await page.locator(".panel").evaluate((panel) => panel.scrollTo(0, 0));
  await labelled(page, "Band 4 handle").focus();
  await take("filter");

  await tab("Snapshots");
  await labelled(page, "Smoothing").selectOption({ label: "1/6 octave" });
  for (const name of ["Opening", "Second theme", "Tutti"]) {
    await page.waitForTimeout(2500);
    const count = await page.locator(".snapshots li").count();
    await button(page, "Snapshot").click();
    await page.locator(".snapshots li").nth(count).waitFor();
    await page.locator(".snapshots .title").first().click();
    await typeInto(page.getByLabel("Name", { exact: true }), name);
  }
  await page.keyboard.press("Shift+C");
  await button(page, "Fit").click();
  await take("snapshots");
});

test("with two simulated speakers in a room", async () => {
  const { page, pulse, take, tab } = await open({
    workspace: "measure",
    measuring: { seconds: 4, decaySeconds: 2 },
    generator: { levelDb: -30 },
  });
  const speaker = (effects) => `highpass 45 ${effects} lowpass 17000 reverb 40 50 30 0 2 4`.split(" ");
  pulse.connectRoom(
    speaker("equalizer 95 2.5q 9 equalizer 2800 1.5q 4"),
    speaker("equalizer 140 2q 7 equalizer 900 1q -3 gain -2 delay 40s 40s"),
  );
  pulse.play([noise(48000, 1, 5e-5)], 200);
  await take("measure-empty");
  for (const side of ["Left", "Right"]) {
    await labelled(page, "Speaker").selectOption({ label: `${side} speaker` });
    await button(page, "Measure").click();
    await page.getByText(`${side}: 1 position`).or(page.locator(".danger[role=alert]")).waitFor({ timeout: 60_000 });
    expect(await page.locator(".danger[role=alert]").allTextContents()).toEqual([]);
  }
  await labelled(page, "Smoothing").selectOption({ label: "1/3 octave" });
  await button(page, "Design").click();
  await typeInto(page.getByLabel("Correct from"), 50);
  await typeInto(page.getByLabel("Correct to"), 12000);
  await button(page, "Fit").click();
  await take("measure");
  await tab("Impulse");
  await typeInto(page.getByLabel("Time shown"), 60);
  await typeInto(page.getByRole("spinbutton", { name: "Gate" }), 20);
  await take("measure-impulse");
  await typeInto(page.getByLabel("Time shown"), "");
  for (const name of ["Phase", "Group delay", "Energy", "Waterfall", "Distortion", "Room"]) {
    await tab(name);
    if (name === "Room") await labelled(page, "STI").waitFor();
    await take(`measure-${name.toLowerCase().replace(" ", "-")}`);
  }
});
