/** What a sound server's settings, and its other programs, do to a reading of one of its devices. */

import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { expectPeak, openApp, statusLine } from "../support/browser.ts";
import { startEarglass } from "../support/command.ts";
import { startPulse } from "../support/pulse.ts";
import { mix, toneOf } from "../support/signals.ts";
import { SERVERS } from "../support/sound-servers.ts";

/** A server's volumes are cubic. */
const HALF_VOLUME_DB = 60 * Math.log10(0.5);

async function startTone(kind, tone = toneOf(1000, -20, 1)) {
  const pulse = await startPulse(48000, undefined, kind);
  pulse.play([tone], 60, "speakers");
  await expect.poll(async () => Math.max(...(await pulse.listen(0.1))[0])).toBeGreaterThan(0.09);
  const start = (...args) => startEarglass([...args, "--json"], pulse.env);
  const analyze = (...args) => start("analyze", "device:system", ...args);
  /** Waits for Earglass's stream among the server's "source-outputs" or "sink-inputs". */
  const ownStream = async (list) => {
    const find = () =>
      JSON.parse(pulse.pactl("--format=json", "list", list)).find(({ properties }) => "earglass.pid" in properties);
    await expect.poll(find).toBeDefined();
    // Earglass sets the volume of a new stream itself.
    await sleep(500);
    return `${find().index}`;
  };
  return { pulse, start, analyze, ownStream };
}

const firstChannel = ({ stdout }) => JSON.parse(stdout).channels[0];

describe.each(Object.keys(SERVERS))("%s", (kind) => {
  test("every volume in the signal path gets a warning, also if it changes during a reading", async () => {
    const { pulse, analyze, ownStream } = await startTone(kind);
    const running = analyze();
    const recording = await ownStream("source-outputs");
    expect(running.stderr()).not.toContain("warning");
    for (const [command, warning] of [
      [["set-source-output-volume", recording, "50%"], "Earglass's volume is at 50 %"],
      [["set-source-volume", "speakers.monitor", "100%", "70%"], "the input's volume is at 70 %"],
      [["set-sink-mute", "speakers", "1"], "the output's volume is muted"],
    ]) {
      pulse.pactl(...command);
      await expect.poll(running.stderr).toContain(warning);
    }
    expect((await running.stop()).stderr.match(/warning: .*volume/g)).toHaveLength(3);

    pulse.pactl("set-source-volume", "speakers.monitor", "100%");
    pulse.pactl("set-sink-mute", "speakers", "0");
    pulse.pactl("set-sink-volume", "speakers", "50%");
    // The volume that Earglass's last recording was given is not carried over.
    const next = await analyze("--duration", "0.5s").ended;
    expect(next.stderr.match(/warning: .*volume.*/g)).toEqual([
      expect.stringContaining("the output's volume is at 50 %"),
    ]);
    expect(firstChannel(next).rms).toBeCloseTo(-20 + HALF_VOLUME_DB, 1);
  });
});

test("PipeWire does not give a sweep the volume that Earglass's last sound had", async () => {
  const { pulse, start, ownStream } = await startTone("PipeWire");
  const measure = () =>
    start(..."measure --input device:feed --output device:feed --duration 1s --decay 0.2s".split(" "));
  const first = measure();
  pulse.pactl("set-sink-input-volume", await ownStream("sink-inputs"), "50%");
  await first.ended;
  const { stdout, stderr } = await measure().ended;
  expect(stdout, stderr).not.toBe("");
  const { frequencies, magnitude } = JSON.parse(stdout);
  expect(magnitude[frequencies.findIndex((hz) => hz >= 1000)]).toBeCloseTo(0, 1);
});

test("a rate that is forced on PipeWire is warned of", async () => {
  const { pulse, analyze } = await startTone("PipeWire");
  const warningsAt = async (rate) => {
    execFileSync("pw-metadata", ["--name", "settings", "0", "clock.force-rate", `${rate}`], { env: pulse.env });
    return (await analyze("--duration", "0.25s").ended).stderr;
  };
  expect(await warningsAt(48000)).not.toContain("resamples");
  expect(await warningsAt(44100)).toContain("PipeWire resamples the sound to 44.1 kHz and back");
});

test("a program that shortens PulseAudio's buffer is not taken for a loss", async () => {
  const { pulse, analyze, ownStream } = await startTone("PulseAudio");
  const running = analyze("--duration", "3.5s");
  await ownStream("source-outputs");
  await sleep(1000);
  pulse.run("pacat", ["-d", "speakers", "--latency-msec=5", "/dev/zero"]);
  expect(JSON.parse((await running.ended).stdout).droppedSamples).toBe(0);
});

test("half a second of a device gives its distortion", async () => {
  const { analyze } = await startTone("PulseAudio", mix(toneOf(1000, -20, 1), toneOf(3000, -60, 1)));
  const ended = await analyze("--duration", "0.5s", "--distortion").ended;
  expect(firstChannel(ended).distortion.thd).toBeCloseTo(-40, 1);
});

test("the window shows a volume for as long as it is turned down", async () => {
  const { pulse } = await startTone("PulseAudio");
  const { page } = await openApp({ env: pulse.env, args: ["device:system"] });
  await expectPeak(page, 1000, -20);
  pulse.pactl("set-sink-volume", "speakers", "50%");
  await expect.poll(statusLine(page)).toContain("the output's volume is at 50 %");
  await expectPeak(page, 1000, -20 + HALF_VOLUME_DB);
  pulse.pactl("set-sink-volume", "speakers", "100%");
  await expect.poll(statusLine(page)).not.toContain("volume");
});
