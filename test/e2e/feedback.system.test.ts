/** Feedback inside a real sound server: a loop that can be foreseen is refused, and any other howl is muted. */

import { describe, expect, test } from "vitest";
import { alertText, expectPeak, openApp } from "../support/browser.ts";
import { startEarglass } from "../support/command.ts";
import { libraryWith, temporaryFile } from "../support/folders.ts";
import { startPulse } from "../support/pulse.ts";
import { toneOf } from "../support/signals.ts";
import { SERVERS } from "../support/sound-servers.ts";

const boost = () => temporaryFile("boost.txt", "Preamp: 3 dB");
const startFilter = (pulse, input, output) =>
  startEarglass(["filter", `device:${input}`, `device:${output}`, "--with", boost(), "--latency", "100ms"], pulse.env);
const peakOn = (pulse, output) => async () =>
  (await pulse.listen(0.2, output))[0].reduce((peak, x) => Math.max(peak, Math.abs(x)), 0);

/** Adds the outputs "both" (speakers and headphones), "remapped" (both) and "outer" (remapped and feed). */
function combineOutputs(pulse) {
  const load = (module, name, ...args) =>
    pulse.pactl("load-module", module, `sink_name=${name} sink_properties=device.description=${name}`, ...args);
  load("module-combine-sink", "both", "slaves=speakers,headphones");
  load("module-remap-sink", "remapped", "master=both");
  load("module-combine-sink", "outer", "slaves=remapped,feed");
}

const loopBack = (pulse) =>
  pulse.pactl("load-module", "module-loopback", "source=headphones.monitor sink=speakers latency_msec=100");

describe.each(Object.keys(SERVERS))("%s", (kind) => {
  test("a loop through combined and remapped devices is refused at any depth", async () => {
    const pulse = await startPulse(48000, undefined, kind);
    combineOutputs(pulse);
    pulse.pactl("load-module", "module-remap-source", "source_name=tap master=speakers.monitor");
    for (const [input, output] of [
      ["system", "both"],
      ["system", "outer"],
      ["tap", "outer"],
    ])
      expect(await startFilter(pulse, input, output).ended).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("reaches this input, so playing the input there would feed back"),
      });
    // No sound goes from a member back to the combined output.
    await expect.poll(startFilter(pulse, "both", "speakers").stderr).toContain("Playing on speakers");
  });
});

test("a howl through a loopback is muted, and the command says why", async () => {
  const pulse = await startPulse();
  loopBack(pulse);
  pulse.play([toneOf(997, -20, 1)], 60, "speakers");
  expect(await startFilter(pulse, "system", "headphones").ended).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/howled, so Earglass muted it.*start the filter again/),
  });
  await expect.poll(peakOn(pulse, "speakers")).toBeCloseTo(0.1, 3);
});

async function monitorInWindow(pulse, output) {
  pulse.play([toneOf(997, -20, 1)], 60, "speakers");
  const args = ["device:system", "--filter", boost()];
  const { page } = await openApp({ env: pulse.env, library: libraryWith({ output }), args });
  await expectPeak(page, 997, -20);
  await page.keyboard.press("h");
  return page;
}

test("the window refuses to play system audio on an output that includes it", async () => {
  const pulse = await startPulse();
  combineOutputs(pulse);
  const page = await monitorInWindow(pulse, "outer");
  await expect.poll(alertText(page)).toContain("would feed back");
  expect(await peakOn(pulse, "headphones")()).toBe(0);
});

test("the window mutes a howl, and plays again once the monitor is turned off and on", async () => {
  const pulse = await startPulse();
  const loopback = loopBack(pulse);
  const page = await monitorInWindow(pulse, "headphones");
  await expect.poll(alertText(page)).toContain("howled, so Earglass muted it");
  await expect.poll(peakOn(pulse, "headphones")).toBe(0);
  pulse.pactl("unload-module", loopback);
  await page.keyboard.press("h");
  await expect.poll(() => pulse.pactl("list", "sink-inputs")).not.toContain("earglass.pid");
  await page.keyboard.press("h");
  await expect.poll(peakOn(pulse, "headphones")).toBeCloseTo(0.1 * 10 ** (3 / 20), 3);
});

test("the window mutes the howl of the browser's microphone too", async () => {
  const pulse = await startPulse();
  pulse.pactl("load-module", "module-loopback", "source=speakers.monitor sink=feed latency_msec=100");
  pulse.play([toneOf(997, -20, 1)], 60);
  const { page } = await openApp({ env: pulse.env, args: ["--filter", boost(), "--monitor"] });
  await expect.poll(alertText(page)).toContain("howled, so Earglass muted it");
  await expect.poll(peakOn(pulse, "speakers")).toBe(0);
});
