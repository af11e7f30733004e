/** `npm run soak`: the filter with no window, and the window on a wide device. */

import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { expectPeak, openApp, textOf } from "../support/browser.ts";
import { startEarglass } from "../support/command.ts";
import { temporaryFile } from "../support/folders.ts";
import { startPulse } from "../support/pulse.ts";
import { noise, toneOf } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";
import { printTable } from "./report.js";

const REPORTS = 6;
const minutesOr = (usual) => Number(process.env.SOAK_MINUTES ?? usual);

/** Counts the seconds in which a tone of 97 Hz is not one smooth curve. */
function countBreaks(stream) {
  const broken = new Set();
  let [rest, count, before, last] = [Buffer.alloc(0), 0, 0, 0];
  stream.on("data", (chunk) => {
    const bytes = Buffer.concat([rest, chunk]);
    for (let at = 0; at + 8 <= bytes.length; at += 8, count++) {
      const sample = bytes.readFloatLE(at);
      if (count > 2 && Math.abs(sample - 2 * last + before) > 2e-4) broken.add(Math.floor(count / 48000));
      [before, last] = [last, sample];
    }
    rest = bytes.subarray(bytes.length - (bytes.length % 8));
  });
  return () => [...broken].filter((second) => !broken.has(second - 1)).length;
}

test(`${minutesOr(60)} minutes of the filter with no window`, async () => {
  const pulse = await startPulse();
  const taps = temporaryFile("taps.wav", wavFile([1, 2].map((seed) => noise(131072, seed, 1e-6).fill(1, 0, 1))));
  pulse.play([toneOf(97, -20, 1)], 60 * minutesOr(60) + 60);
  const running = startEarglass(["filter", "device:feed", "device:speakers", "--with", taps], pulse.env);
  await expect.poll(running.stderr).toContain("Playing");
  await sleep(3000);
  const told = () => running.stderr().match(/warning: .*(underrun|lost)/g)?.length ?? 0;
  const toldBefore = told();
  const heard = pulse.run("parec", ["-d", "speakers.monitor", "--format=float32le", "--rate=48000", "--channels=2"]);
  const breaks = countBreaks(heard.stdout);
  // What waits in the server's queue, as the server says.
  const queuedMs = async () => {
    const readings = [];
    for (let turn = 0; turn < 41; turn++) {
      await sleep(37);
      readings.push([...pulse.pactl("list", "sink-inputs").matchAll(/Buffer Latency: (\d+)/g)].at(-1)[1] / 1000);
    }
    return Math.round(readings.reduce((a, b) => a + b) / readings.length);
  };
  const rows = [];
  for (let report = 1; report <= REPORTS; report++) {
    await sleep((60_000 * minutesOr(60)) / REPORTS - 1500);
    const megabytes = Math.round(execFileSync("ps", ["-o", "rss=", "-p", running.pid]) / 1000);
    rows.push([(report * minutesOr(60)) / REPORTS, await queuedMs(), megabytes, breaks(), told() - toldBefore]);
  }

  printTable(
    (await running.stop()).stderr.trim().split("\n").at(-1),
    ["Minute", "Queue, ms", "Memory, MB", "Breaks heard", "Told of"],
    rows,
  );
  const [first, last] = [rows[0], rows.at(-1)];
  expect(last[3]).toBeLessThanOrEqual(last[4]);
  expect(last[2] - first[2]).toBeLessThan(15);
  expect(Math.abs(last[1] - first[1])).toBeLessThan(8);
});

test(`${minutesOr(10)} minutes of the window on 8 channels at 96 kHz`, async () => {
  const pulse = await startPulse();
  pulse.addOutput("wide", "rate=96000 channels=8");
  const tone = pulse.run("sox", "-r 96000 -c 8 -n -t f32 - synth sine 1000 gain -20".split(" "));
  pulse.run("pacat", ["-d", "wide", "--format=float32le", "--rate=96000", "--channels=8"], tone.stdout);
  const { page } = await openApp({ env: pulse.env, longBuffers: false, args: ["device:wide.monitor"] });
  await expectPeak(page, 1000, -20);
  await sleep(60_000 * minutesOr(10));
  await expectPeak(page, 1000, -20);
  expect(await textOf(page, "Samples dropped")()).toBe("nothing dropped");
});
