/** What the rendered window reads out, on a scripted system at 8 kHz. */

import { expect, test } from "vitest";
import { toneAt } from "../support/scripted-app.ts";
import { RATE, scriptedFile, turn } from "../support/scripted-system.ts";
import { scriptedWindow } from "../support/scripted-window.ts";
import { sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const LEVELS_OPEN = { sidebar: true, sections: ["Levels"] };
const textsOf = (window, selector) => window.all(selector).map(({ textContent }) => textContent);
const alerts = (window) => textsOf(window, "[role=alert]").join();
/** The peak that can be seen above the plot, with the name of its channel. */
const visiblePeak = (window) => textsOf(window, ".strongest > :not(.note)").join(": ");

/** A stereo microphone with a faint hum on the left, and 250 Hz at −20 dBFS on the right. */
const RIGHT_ONLY = {
  channelNames: ["Left", "Right"],
  signal: (frame, channel) => [toneAt(125, -90), toneAt(250, -20)][channel](frame),
};

test("a signal on the right channel alone has a peak, a sound level and a trigger, and can be calibrated", async () => {
  const settings = { ...LEVELS_OPEN, soundLevel: true, pane: "scope" };
  const window = await scriptedWindow({ device: RIGHT_ONLY, settings });
  await turn(1.5);
  expect([visiblePeak(window), window.text("Leq")]).toEqual(["Right: 250.0 Hz −20.00 dBFS", "−20.0"]);
  expect(window.text("Strongest peak")).toBe("125.0 Hz −90.00 dBFS");
  expect(textsOf(window, ".pane-title").join()).toContain("Triggered on Right");

  window.click("Calibrate from its tone");
  await turn(1);
  expect(visiblePeak(window)).toBe("Right: 250.0 Hz 94.00 dB SPL");

  window.app.settings.change({ channels: "left" });
  await turn(1.5);
  expect([visiblePeak(window), window.text("Leq")]).toEqual(["125.0 Hz 24.00 dB SPL", "24.0"]);
  expect(textsOf(window, ".pane-title").join()).toContain("Triggered on the first channel");
});

test("the peak is that of the side signal, or of the channel that is not hidden", async () => {
  const signal = (frame, channel) => toneAt(250, -20)(frame) * [1, 0.5][channel];
  const window = await scriptedWindow({ device: { ...RIGHT_ONLY, signal } });
  await turn(1);
  window.click("Left");
  await turn(0.1);
  expect(visiblePeak(window)).toBe("Right: 250.0 Hz −26.02 dBFS");
  window.app.settings.change({ channels: "side" });
  await turn(1);
  // The side signal is half the difference, which is a quarter of the left channel.
  expect(visiblePeak(window)).toBe("Side: 250.0 Hz −32.04 dBFS");
});

test("a calibration measures the tone that sounds now, whatever the plot has averaged or frozen", async () => {
  const settings = { ...LEVELS_OPEN, averaging: "cumulative", weighting: "A", size: 256 };
  const window = await scriptedWindow({ device: { signal: toneAt(500, -10) }, settings });
  await turn(1);
  window.press("F");
  window.device.signal = toneAt(250, -30);
  await turn(0.2);
  window.click("Calibrate from its tone");
  await turn(1.5);
  expect(window.control("SPL offset").value).toBe("124");
});

test.each([
  ["a tone whose level rises", (frame) => (frame / RATE / 10) * toneAt(250, 0)(frame), "There is no steady tone"],
  ["two tones", (frame) => toneAt(250, -20)(frame) + toneAt(700, -26)(frame), "There is no steady tone"],
  ["a tone that clips", toneAt(250, 1), "The input clips"],
])("a calibration refuses %s, and its error goes once a good tone is calibrated", async (_, signal, reason) => {
  const window = await scriptedWindow({ device: { signal }, settings: LEVELS_OPEN });
  await turn(1);
  window.click("Calibrate from its tone");
  await turn(1.1);
  expect([alerts(window), window.control("SPL offset").value]).toEqual([expect.stringContaining(reason), ""]);
  window.device.signal = toneAt(250, -20);
  window.click("Calibrate from its tone");
  await turn(1.1);
  expect([alerts(window), window.control("SPL offset").value]).toEqual(["", "114"]);
});

test("a calibration that is stored under the browser's name for the default applies only once the user says so", async () => {
  const window = await scriptedWindow({
    device: { name: "USB", defaultName: "Default", signal: toneAt(250, -20) },
    settings: { calibrations: [{ source: "Default", splOffsetDb: 100 }] },
  });
  await turn(0.6);
  expect(visiblePeak(window)).toBe("250.0 Hz −20.00 dBFS");
  window.click("Use it for USB");
  await window.reload();
  await turn(0.6);
  expect([visiblePeak(window), alerts(window)]).toEqual(["250.0 Hz 80.00 dB SPL", ""]);
});

/** Plays a file that has 2 kHz at −30 dBFS for 4 s, and then 125 Hz at −10 dBFS for 4 s. */
function playTwoTones({ app }) {
  const samples = Float32Array.from([...sine(4 * RATE, 2000 / RATE, -30), ...sine(4 * RATE, 125 / RATE, -10)]);
  app.view.source.choose({ kind: "file", file: scriptedFile("two.wav", wavFile([samples], RATE)) });
  return turn(1);
}

test("a seek while paused shows the new position, also with other settings, and adds nothing to the Leq", async () => {
  const window = await scriptedWindow({ settings: { soundLevel: true } });
  await playTwoTones(window);
  window.press("Space");
  window.press("K");
  await turn(0.6);
  expect([visiblePeak(window), textsOf(window, ".badge")]).toEqual(["125.0 Hz −10.00 dBFS", []]);

  window.press("]");
  window.press("2");
  window.pointAt(125);
  await turn(0.6);
  expect([visiblePeak(window), window.text("Leq")]).toEqual(["125.0 Hz −10.00 dBFS", "−30.0"]);
  expect(window.text("Cursor")).toMatch(/^125\.9 Hz .* −10\.00 dBFS/);

  window.press("J");
  window.press("J");
  await turn(0.6);
  expect(visiblePeak(window)).toBe("2000.0 Hz −30.00 dBFS");
});

test("the error about a bad file goes when a good one opens", async () => {
  const window = await scriptedWindow();
  window.app.view.source.choose({ kind: "file", file: scriptedFile("bad.wav", new Uint8Array(100)) });
  await turn(0.1);
  expect(alerts(window)).toContain("bad.wav");
  await playTwoTones(window);
  expect(alerts(window)).toBe("");
});
