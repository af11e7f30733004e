import { expect, test } from "vitest";
import { expectPeak, openApp } from "../support/browser.ts";
import { libraryWith, savedIn, temporaryFile } from "../support/folders.ts";
import { startPulse } from "../support/pulse.ts";
import { largestDifference, mix, sine } from "../support/signals.ts";

const TONES = [200, 1000, 6000];

/** The median over pieces of 50 ms, because a virtual sound card on a busy machine does skip now and then. */
function levelOf(samples, hz) {
  const levels = Array.from({ length: samples.length / 2400 }, (_, piece) => {
    const part = samples.subarray(2400 * piece, 2400 * (piece + 1));
    const sum = (wave) => part.reduce((total, sample, n) => total + sample * wave((2 * Math.PI * hz * n) / 48000), 0);
    return 20 * Math.log10(Math.hypot(sum(Math.cos), sum(Math.sin)) / 1200);
  });
  return levels.toSorted((a, b) => a - b)[levels.length / 2];
}

async function start(args, library = libraryWith({ spectrogram: false })) {
  const pulse = await startPulse();
  const tones = mix(...TONES.map((hz) => sine(48000, hz / 48000, hz === 1000 ? -20 : -26)));
  const long = Float32Array.from({ length: 40 * 48000 }, (_, n) => tones[n % 48000]);
  pulse.play([long, long]);
  const { page } = await openApp({ env: pulse.env, args, library });
  await expectPeak(page, 1000, -20);
  return { page, pulse };
}

test("with --monitor, the speakers play the microphone through the filter", async () => {
  // The first taps pass all but 6 kHz, and those 3 s later only that, at half its size. So a slip of the microphone
  // cannot set the two against each other.
  const impulse = new Float32Array(3 * 48000 + 121);
  impulse[0] = impulse[4] = 0.5;
  impulse[3 * 48000] = impulse[3 * 48000 + 120] = 0.25;
  const taps = temporaryFile("echo.txt", impulse.join("\n"));
  const { page, pulse } = await start(["--filter", taps, "--monitor"]);
  await page.getByText("it may feed back").waitFor();
  const errorAt = (samples, hz) => {
    const gain = 20 * Math.log10(hz === 6000 ? 0.5 : Math.cos((4 * Math.PI * hz) / 48000));
    return Math.abs(levelOf(samples, hz) - gain - (hz === 1000 ? -20 : -26));
  };
  // The tone at 6 kHz reaches its level once the late taps have been filled.
  const worstError = async () =>
    Math.max(...(await pulse.listen(1)).flatMap((samples) => TONES.map((hz) => errorAt(samples, hz))));
  await expect.poll(worstError).toBeLessThan(0.2);
});

test("monitoring starts off, and follows the chosen output", async () => {
  const { page, pulse } = await start(["--filter", "lowpass:3000"]);
  const heard = async (hz) => levelOf((await pulse.listen(0.5))[0], hz);
  expect(await heard(1000)).toBe(Number.NEGATIVE_INFINITY);
  await page.keyboard.press("h");
  await expect.poll(() => heard(1000)).toBeCloseTo(-20, 1);
  expect(await heard(6000)).toBeLessThan(-110);

  await page.keyboard.press("c");
  await page.getByText("Output", { exact: true }).click();
  await expect.poll(() => page.locator("dl").textContent()).toMatch(/^Round trip\d+ ms/);
  await page.getByLabel("Device").selectOption({ label: "headphones" });
  await expect.poll(() => heard(1000)).toBe(Number.NEGATIVE_INFINITY);
  await expect.poll(async () => levelOf((await pulse.listen(0.5, "headphones"))[0], 1000)).toBeCloseTo(-20, 1);
});

test("while the page is blocked for a second, the sound goes on and no hop is lost", async () => {
  const library = libraryWith({ recording: { everySeconds: 1 } });
  const { page, pulse } = await start(["--filter", "highpass:80", "--monitor"], library);
  await page.keyboard.press("Shift+R");
  const block = async () => {
    await page.waitForTimeout(300);
    await page.evaluate(() => {
      for (const end = performance.now() + 1000; performance.now() < end; );
    });
  };
  await expect.poll(() => savedIn(library).length).toBeGreaterThanOrEqual(1);
  const [[output]] = await Promise.all([pulse.listen(1.6), block()]);
  const count = savedIn(library).length + 2;
  await expect.poll(() => savedIn(library).length).toBeGreaterThanOrEqual(Math.max(4, count));
  const series = savedIn(library).slice(1);
  for (const { frames, droppedSamples, analysis } of series) {
    expect([frames, droppedSamples, analysis.averages]).toEqual([48000, 0, Math.ceil((48000 - 8192) / 1024) + 1]);
  }

  // The three tones together repeat after 240 samples.
  const periods = Array.from({ length: output.length / 240 }, (_, n) => output.subarray(240 * n, 240 * (n + 1)));
  const isBroken = (period, n) => Math.max(...period) <= 0.09 || largestDifference(period, periods[n]) >= 0.001;
  const brokenFrames = 240 * periods.slice(1).filter(isBroken).length;
  // If the whole machine pauses, Chromium pads or discards microphone buffers, and the snapshots count those. Only such
  // a slip may break the output, for its own length and 0.1 s of the filter's ringing.
  const slips = series.map((each) => (each.paddingSamples ?? 0) + (each.restoredSamples ?? 0)).filter(Boolean);
  const excusedFrames = slips.reduce((sum, frames) => sum + frames + 4800, 0);
  expect(brokenFrames).toBeLessThanOrEqual(Math.min(excusedFrames, 12000));
});
