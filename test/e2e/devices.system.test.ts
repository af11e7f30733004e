import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openDeviceInput } from "../../dist/src/devices/device-input.js";
import { play } from "../../dist/src/devices/play.js";
import { alertText, button, expectPeak, labelled, openApp, statusLine, textOf } from "../support/browser.ts";
import { startEarglass } from "../support/command.ts";
import { libraryWith, savedIn, temporaryFile, temporaryFolder } from "../support/folders.ts";
import { startPulse } from "../support/pulse.ts";
import { concat, noise, silence, toneOf } from "../support/signals.ts";
import { SERVERS } from "../support/sound-servers.ts";
import { wavFile } from "../support/wav.ts";

/** The command line and the window on the devices of real sound servers. */

const WIDE = "rate=96000 channels=8";
const WIDE_MAP = "front-left,front-right,front-center,lfe,rear-left,rear-right,side-left,side-right";
const WIDE_RAW = [
  "--format=float32le",
  "--rate=96000",
  "--channels=8",
  `--channel-map=${WIDE_MAP}`,
  "--property=node.force-rate=96000",
];
/** Every one of float32's bits is in use. */
const WIDE_NOISE = Array.from({ length: 8 }, (_, channel) => noise(96000, channel + 1, 0.9));
const rawOf = (channels) => wavFile(channels).subarray(44);
const levelOf = (samples) => 10 * Math.log10((2 * samples.reduce((sum, x) => sum + x * x, 0)) / samples.length);
const heardAt = (db) => (levels) => levels.every((samples) => Math.abs(levelOf(samples) - db) < 0.1);

/** Opens a device in this process. `heard` grows by what `keep` makes of each block. */
async function hear(pulse, path, keep) {
  vi.stubEnv("PULSE_SERVER", pulse.env.PULSE_SERVER);
  onTestFinished(() => void vi.unstubAllEnvs());
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  const { blocks, losses } = await openDeviceInput(path, () => {}, stop.signal);
  const heard = [];
  const hearing = (async () => {
    for await (const block of blocks) heard.push(keep(block));
  })();
  return { heard, hearing, stop, losses };
}

describe.each(Object.keys(SERVERS))("%s", (kind) => {
  const start = (folder) => startPulse(48000, folder, kind);

  test("8 channels at 96 kHz are listed, captured and played bit for bit", async () => {
    const pulse = await start();
    pulse.addOutput("wide", `${WIDE} channel_map=${WIDE_MAP}`);
    const listed = JSON.parse((await startEarglass(["devices", "--json"], pulse.env).ended).stdout);
    expect(listed.filter(({ id }) => id.startsWith("wide"))).toMatchObject([
      { id: "wide.monitor", direction: "input", sampleRate: 96000, channels: 8, systemAudio: true },
      { id: "wide", label: "wide", direction: "output", systemAudio: false },
    ]);

    const { heard, hearing, stop } = await hear(pulse, "device:wide.monitor", rawOf);
    await expect.poll(() => heard.length).toBeGreaterThan(20);
    const sound = WIDE_NOISE.map((samples) => concat(silence(0.5, 96000), samples, silence(0.2, 96000)));
    const other = pulse.run("parec", ["-d", "wide.monitor", ...WIDE_RAW, "--latency-msec=100"]).stdout.toArray();

    // Another program plays and Earglass hears. Then Earglass plays, and another program hears.
    const player = pulse.run("pacat", ["-d", "wide", ...WIDE_RAW], "pipe");
    player.stdin.end(rawOf(sound));
    await once(player, "exit");
    await expect.poll(() => Buffer.concat(heard).includes(rawOf(WIDE_NOISE))).toBe(true);
    await play(sound.toReversed(), 96000, "wide", stop.signal);
    stop.abort();
    await Promise.all([hearing, pulse.stop()]);
    expect(Buffer.concat(await other).includes(rawOf(WIDE_NOISE.toReversed()))).toBe(true);
  });

  test("a short reading has none of the zeros that a recording may begin with", async () => {
    const pulse = await start();
    pulse.play([toneOf(1000, -20, 1)], 60, "speakers");
    await expect.poll(() => pulse.listen(0.1)).toSatisfy(heardAt(-20));
    for (let reading = 0; reading < 3; reading++) {
      const { stdout } = await startEarglass(["analyze", "device:system", "--duration", "0.25s", "--json"], pulse.env)
        .ended;
      expect(JSON.parse(stdout)).toMatchObject({
        frames: 12000,
        channels: Array(2).fill({ rms: expect.closeTo(-20, 2) }),
      });
    }
  });

  test("a virtual output filters a player, follows its file, and leaves nothing behind", async () => {
    const pulse = await start();
    const file = temporaryFile("eq.txt", "Preamp: -6 dB");
    const outputs = () => pulse.pactl("list", "short", "sinks");
    const filter = () =>
      startEarglass(["filter", "virtual:My EQ", "device:default", "--with", file, "--latency", "100ms"], pulse.env);
    const crashed = filter();
    await expect.poll(outputs).toContain("My_EQ");
    await expect.poll(crashed.stderr).toContain("Choose the output");
    await crashed.stop("SIGKILL");

    const running = filter();
    await expect.poll(running.stderr).toMatch(/Playing on speakers: latency \d+ ms/);
    pulse.play([toneOf(1000, -20, 1)], 60, "My_EQ");
    const heard = () => pulse.listen(0.5);
    await expect.poll(heard).toSatisfy(heardAt(-26));
    writeFileSync(file, "Preamp: what dB");
    await expect.poll(running.stderr).toMatch(/line 1: "what".*keeps playing/);
    await expect.poll(heard).toSatisfy(heardAt(-26));
    writeFileSync(file, "Preamp: 30 dB");
    await expect
      .poll(async () => (await heard())[0].reduce((a, b) => Math.max(a, b)))
      .toSatisfy((peak) => peak > 0.99 && peak <= 1);

    expect(await running.stop()).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/Played on speakers.*underrun/),
    });
    expect([outputs().includes("My_EQ"), pulse.pactl("get-default-sink")]).toEqual([false, "speakers"]);
  });

  test("an unplugged device and a restarted server are reported, reconnected and counted as dropped samples", async () => {
    const first = await start();
    const module = first.addOutput("usb");
    const library = temporaryFolder();
    const recording = startEarglass(
      ["record", "device:usb.monitor", "--every", "0.5s", "--library", library],
      first.env,
    );
    const filtering = startEarglass(
      ["filter", "virtual:EQ", "device:usb", "--with", "highpass:20", "--latency", "100ms"],
      first.env,
    );
    const hearsThrough = async (pulse, db) => {
      await expect.poll(() => pulse.pactl("list", "short", "sinks")).toContain("\tEQ\t");
      const player = pulse.play([toneOf(1000, db, 1)], 60, "EQ");
      await expect.poll(() => savedIn(library).at(-1)?.channels[0].peaks[0]?.level).toBeCloseTo(db, 1);
      return player;
    };
    const player = await hearsThrough(first, -20);

    first.pactl("unload-module", module);
    await expect.poll(recording.stderr, { timeout: 3000 }).toMatch(/usb was disconnected/);
    await expect.poll(filtering.stderr, { timeout: 3000 }).toMatch(/"usb" is not connected/);
    expect(levelOf((await first.listen(1))[0])).toBe(Number.NEGATIVE_INFINITY);
    player.kill();
    first.addOutput("usb");
    await hearsThrough(first, -30);

    await first.stop();
    const second = await start(first.folder);
    second.addOutput("usb");
    await hearsThrough(second, -40);
    expect((await recording.stop()).status).toBe(0);
    expect(savedIn(library).reduce((sum, { droppedSamples }) => sum + droppedSamples, 0)).toBeGreaterThan(48000);
  });

  test("the window reads system audio down to −120 dBFS, and never plays it back into itself", async () => {
    const pulse = await start();
    const { page } = await openApp({ env: pulse.env });
    pulse.play([toneOf(1000, -120, 1)], 60, "speakers");
    await labelled(page, "Source").selectOption({ label: "System audio" });
    await expectPeak(page, 1000, -120);
    await page.keyboard.press("h");
    await expect.poll(alertText(page)).toContain("would feed back");
    await expectPeak(page, 1000, -120);
  });

  test("one switch puts the window's filter on what is playing", async () => {
    const pulse = await start();
    const { page, stop } = await openApp({
      env: pulse.env,
      args: ["device:system", "--filter", temporaryFile("eq.txt", "Preamp: -6 dB")],
    });
    pulse.play([toneOf(1000, -20, 1)], 60, "speakers");
    await expectPeak(page, 1000, -20);
    await page.keyboard.press("e");
    await page.getByLabel("Filter system audio").check();
    await expect.poll(() => pulse.listen(0.5)).toSatisfy(heardAt(-26));
    await stop();
    expect(pulse.pactl("list", "short", "sinks")).not.toContain("Earglass");
    await expect.poll(() => pulse.listen(0.5)).toSatisfy(heardAt(-20));
  });
});

test("filtered system audio plays on when the user tries to measure", async () => {
  const pulse = await startPulse();
  const { page } = await openApp({
    env: pulse.env,
    args: ["device:system", "--filter", temporaryFile("eq.txt", "Preamp: -6 dB")],
  });
  const musicPlays = () => expect.poll(() => pulse.listen(0.5)).toSatisfy(heardAt(-26));
  pulse.play([toneOf(1000, -20, 1)], 120, "speakers");
  await page.keyboard.press("e");
  await page.getByLabel("Filter system audio").check();
  await musicPlays();
  await page.getByRole("tab", { name: "Measure" }).click();
  for (const name of ["Measure", "Noise"]) {
    await button(page, name).click();
    await expect.poll(alertText(page)).toContain("Choose a microphone as the source");
    await musicPlays();
  }
  await page.getByLabel("Reference").selectOption({ label: "The filter's input" });
  await button(page, "Measure").click();
  await labelled(page, "Measure: progress").waitFor();
  await musicPlays();
  await button(page, "Stop").click();
  await musicPlays();
});

test("analyze ends after its duration, and names a device that is not there", async () => {
  const pulse = await startPulse();
  const run = (...args) => startEarglass(args, pulse.env).ended;
  pulse.play([toneOf(1000, -120, 1)], 60);
  await expect.poll(async () => levelOf((await pulse.listen(0.1, "feed"))[0])).toBeCloseTo(-120, 1);
  expect(JSON.parse((await run("analyze", "device:mic", "--duration", "1s", "--json")).stdout)).toMatchObject({
    frames: 48000,
    droppedSamples: 0,
    channels: Array(2).fill({ rms: expect.closeTo(-120, 2) }),
  });
  expect(await run("analyze", "device:nothing")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/"nothing" is not connected/),
  });
  expect(await run("filter", "device:system", "device:speakers", "--with", "highpass:80")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("would feed back"),
  });
});

test("the window plays its generator on the chosen channel of a multichannel device, and reconnects when the device returns", async () => {
  const pulse = await startPulse();
  const module = pulse.addOutput("wide", WIDE);
  const library = libraryWith({
    output: "wide",
    routing: { inputs: [5], outputs: [5] },
    generator: { signal: "sine", levelDb: -30, firstHz: 2000 },
  });
  const { page } = await openApp({ env: pulse.env, library, args: ["device:wide.monitor"] });
  await expect.poll(statusLine(page)).toMatch(/96 kHz 8 channels/);
  await page.keyboard.press("Shift+N");
  const levels = async () => {
    await page.keyboard.press("s");
    return savedIn(library)
      .at(-1)
      ?.channels.map(({ peaks }) => Math.round(peaks[0]?.level ?? -300));
  };
  await expect.poll(levels).toEqual(Array(8).fill(-300).with(5, -30));
  pulse.pactl("unload-module", module);
  await expect.poll(textOf(page, "Input status"), { timeout: 3000 }).toMatch(/^Disconnected/);
  pulse.addOutput("wide", WIDE);
  await expect.poll(textOf(page, "Input status")).toMatch(/^Running/);
});

test("a microphone's lost samples are counted from the clock", async () => {
  const pulse = await startPulse();
  const microphone = pulse.pipeIn((frame) => 0.1 * Math.sin(frame / 8));
  const analysis = startEarglass(["analyze", "device:piped", "--duration", "7s", "--json"], pulse.env);
  await expect.poll(() => pulse.pactl("list", "source-outputs")).toContain("earglass.pid");
  // The clock check needs a few seconds of steady input to compare with.
  await sleep(3000);
  microphone.lose(4800);
  const { droppedSamples } = JSON.parse((await analysis.ended).stdout);
  expect(Math.abs(droppedSamples - 4800)).toBeLessThan(240);
});

test("the frames that a microphone missed while it was unplugged are counted up to its first block", async () => {
  const pulse = await startPulse();
  // Each sample encodes its own frame number.
  pulse.play([Float32Array.from({ length: 30 * 48000 }, (_, frame) => frame / 2 ** 22)]);
  await expect.poll(async () => (await pulse.listen(0.1, "feed"))[0][0]).toBeGreaterThan(0);
  const { heard, losses } = await hear(pulse, "device:mic", ([samples]) => Array.from(samples, (x) => x * 2 ** 22));
  await expect.poll(() => heard.length).toBeGreaterThan(10);
  pulse.unplug();
  await sleep(1000);
  const before = heard.length;
  pulse.plugIn();
  await expect.poll(() => heard.length).toBeGreaterThan(before);
  const missed = heard[before][0] - heard[before - 1].at(-1) - 1;
  expect(missed).toBeGreaterThan(48000);
  expect(Math.abs(losses.dropped - missed)).toBeLessThan(4800);
});
