import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import {
  alertText,
  button,
  drop,
  expectPeak,
  labelled,
  openApp,
  pointAt,
  statusLine,
  storedSettings,
  typeInto,
} from "../support/browser.ts";
import { earglass, serve } from "../support/command.ts";
import { libraryWith, savedIn, temporaryFile } from "../support/folders.ts";
import { sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const rows = (page) => labelled(page, "Saved snapshots").locator("li");

async function exported(page, menu, label) {
  const [download] = await Promise.all([page.waitForEvent("download"), labelled(page, menu).selectOption({ label })]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

test("S saves what is frozen, and after a restart the overlay is there to compare with", async () => {
  const first = await openApp();
  await first.page.keyboard.press("t");
  await labelled(first.page, "Window").selectOption({ label: "Flat-top" });
  await expectPeak(first.page, 997, -20, 0.01);
  for (const key of ["f", "]", "s", "Shift+S"]) await first.page.keyboard.press(key);
  await rows(first.page).locator(".title").click();
  const name = "<img src=x> =1/2";
  await typeInto(first.page.getByLabel("Name", { exact: true }), name);
  await expect.poll(() => rows(first.page).locator(".title").textContent()).toContain(name);
  await expect
    .poll(() => savedIn(first.library))
    .toMatchObject([
      {
        name,
        source: "Test tone",
        sampleRate: 48000,
        droppedSamples: 0,
        analysis: { size: 8192, window: "flat-top", averaging: "exponential" },
        channels: [{ rms: expect.closeTo(-20, 1), clippedSamples: 0 }],
      },
    ]);
  const csv = await exported(first.page, "Export", "CSV");
  expect([csv.name, csv.bytes.toString().split("\r\n")[171]]).toEqual([
    "-img src=x- =1-2.csv",
    `996.09375,${savedIn(first.library)[0].channels[0].levels[170]}`,
  ]);
  await expect.poll(storedSettings(first.page)).toMatchObject({ size: 16384, overlays: [{ offsetDb: 0 }] });
  await first.stop();

  const { page } = await openApp({
    library: first.library,
    args: [temporaryFile("tone.wav", wavFile([sine(441000, 997 / 44100, -26)], 44100))],
  });
  await expectPeak(page, 997, -26);
  const level = await pointAt(page, 997);
  await expect.poll(level(name)).toBeCloseTo(-20, 1);
  await expect
    .poll(() => page.locator(".caution").textContent())
    .toMatch(/has another bin width\. Noise reads \+3\.4 dB/);
  expect(decode((await exported(page, "Save plot", "PNG")).bytes).width).toBe(1800);
  await page.getByLabel("Reference").selectOption({ label: name });
  await expect.poll((await pointAt(page, 997))(`Live − ${name}`)).toBeCloseTo(-6, 1);
});

test("snapshots and curves are imported, averaged, searched, deleted and restored", async () => {
  const { page, library } = await openApp();
  for (const db of [-10, -200]) {
    const snapshot = earglass(
      ["analyze", "-", "--json", "--window", "flat-top"],
      wavFile([sine(9000, 171 / 8192, db)]),
    ).stdout;
    await drop(page, `${db}.json`, snapshot, "Compare");
    await page.getByText(`Saved ${db}.json`).waitFor();
  }
  await button(page, "Average shown").click();
  await expect.poll((await pointAt(page, 1002))("Average of 2")).toBeCloseTo(-13.01, 1);
  await drop(page, "rew.txt", "* Freq(Hz) SPL(dB)\n20 80\n20000 90\n", "Compare");
  await expect.poll(() => page.locator(".stage").textContent()).toMatch(/rew\.txt \(−145\.0 dB\) is in dB and/);

  await labelled(page, "Search snapshots").fill("REW");
  await expect.poll(() => rows(page).count()).toBe(1);
  await rows(page).locator(".title").click();
  await button(page, "Delete").click();
  await expect.poll(() => savedIn(library)).toHaveLength(3);
  await button(page, "Undo").click();
  await expect.poll(() => rows(page).getByRole("checkbox").isChecked()).toBe(true);
});

test("mid/side and band-table overlays get a warning beside a left/right spectrum, and each gets its own colour", async () => {
  const wav = temporaryFile("tone.wav", wavFile(Array(2).fill(sine(96000, 0.02, -20))));
  const { page, library } = await openApp({ args: [wav] });
  const midSide = earglass(["analyze", wav, "--mid-side", "--json"]).stdout;
  const bands = 'Frequency (Hz),"b: Left (dBFS)"\n800,-60\n1000,-20\n1250,-60\n';
  await Promise.all([drop(page, "ms.json", midSide, "Compare"), drop(page, "b.csv", bands, "Compare")]);
  for (const warning of ["ms.json has mid and side, and Live does not", "b.csv is a table"])
    await expect.poll(() => page.locator(".caution").textContent()).toContain(warning);
  await expect
    .poll(() =>
      savedIn(library)
        .map(({ colour }) => colour)
        .sort(),
    )
    .toEqual([0, 1]);
});

test("a series is recorded while nothing is drawn, is one entry, and is stepped through", async () => {
  const { page, library } = await openApp();
  await page.keyboard.press("t");
  await expectPeak(page, 997, -20);
  await page.keyboard.press("Shift+S");
  await page.getByText("Recording", { exact: true }).click();
  await typeInto(page.getByLabel("Every"), 0.5);
  await page.keyboard.press("Shift+R");
  // A hidden window gets no animation frames.
  await page.evaluate(() => {
    window.frame = requestAnimationFrame;
    window.requestAnimationFrame = () => 0;
  });
  await expect.poll(() => savedIn(library).length).toBeGreaterThanOrEqual(4);
  await page.evaluate(() => Object.assign(window, { requestAnimationFrame: window.frame }).length);
  for (const key of ["Shift+R", "Shift+S"]) await page.keyboard.press(key);
  for (const { frames, channels } of savedIn(library).slice(0, 4))
    expect([frames, channels[0].peaks[0].level]).toEqual([24000, expect.closeTo(-20, 2)]);

  await expect.poll(() => rows(page).allTextContents()).toEqual([expect.stringMatching(/Series .* \d+ snapshots/)]);
  await rows(page).locator(".title").click();
  await button(page, "Picture").click();
  await labelled(page, "Spectrogram").waitFor();
  await labelled(page, "Step through the series").fill("2");
  await expect.poll(() => page.locator(".legend").textContent()).toMatch(/Series .* #3/);
  expect((await exported(page, "Export", "CSV")).name).toMatch(/^Series .* #3\.csv$/);
  expect((await labelled(page, "Export").boundingBox()).width).toBeGreaterThan(60);

  // The note is still being typed when the window closes.
  await page.getByLabel("Note").pressSequentially("Fan on");
  await page.close({ runBeforeUnload: true });
  await expect.poll(() => savedIn(library)[0].note).toBe("Fan on");
});

test("a snapshot that cannot be saved stays in the window, and so does one taken while the host is gone", async () => {
  const { url, library, stop } = await serve({ library: libraryWith({ spectrogram: false }) });
  const { page } = await openApp({ url });
  await page.keyboard.press("t");
  await expectPeak(page, 997, -20);
  renameSync(library, `${library}-away`);
  writeFileSync(library, "");
  await page.keyboard.press("s");
  await expect.poll(alertText(page)).toMatch(/cannot be saved in .*The snapshot is kept in this window/);
  rmSync(library);
  renameSync(`${library}-away`, library);
  await button(page, "Save again").click();
  await expect.poll(() => savedIn(library)).toHaveLength(1);
  // The file is there before the page gets the reply.
  await button(page, "Save again").waitFor({ state: "detached" });

  await stop("SIGKILL");
  await expect.poll(alertText(page)).toMatch(/no longer running/);
  await page.keyboard.press("s");
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Export").click()]);
  expect(JSON.parse(readFileSync(await download.path(), "utf8")).channels[0].peaks[0].level).toBeCloseTo(-20, 2);
  expect(await statusLine(page)()).toContain("48 kHz");
});
