/** Recording and measuring from the page's state, on a scripted system. */

import { expect, test, vi } from "vitest";
import { flawsOf } from "../../src/charts/describe-snapshot.ts";
import { levelAt } from "../../src/dsp/curve.ts";
import { WINDOW_VIRTUAL_OUTPUT } from "../../src/formats/devices.ts";
import { DEFAULT_SETTINGS } from "../../src/formats/settings.ts";
import { measurementToSnapshot } from "../../src/formats/snapshot/measurement.ts";
import { peakNear, scriptedApp, toneAt } from "../support/scripted-app.ts";
import { BUFFER, RATE, scriptedFile, turn } from "../support/scripted-system.ts";
import { sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const everySecond = { recording: { ...DEFAULT_SETTINGS.recording, everySeconds: 1 } };
const total = (snapshots, key) => snapshots.reduce((sum, each) => sum + each[key], 0);

async function record(options) {
  const rig = scriptedApp({ ...options, settings: { ...everySecond, ...options.settings } });
  await turn(0.01);
  rig.app.toggleRecording();
  return rig;
}

test("a series has whole intervals with their meters' readings, and counts each loss once", async () => {
  const { app, system, saved } = await record({ device: { signal: toneAt(997, -20) }, settings: { soundLevel: true } });
  await turn(2.3);
  system.loseBuffers(2);
  await turn(3);
  app.toggleRecording();
  await turn(0.1);
  const series = saved();
  expect(series.slice(0, -1).map(({ frames }) => frames)).toEqual(Array(5).fill(RATE));
  expect(series.map(({ droppedSamples }) => droppedSamples)).toEqual([0, 0, 2 * BUFFER, 0, 0, 0]);
  expect(total(series, "unplacedSamples")).toBe(2 * BUFFER);
  expect(series[1].channels[0].soundLevel).toMatchObject({ leq: expect.closeTo(-20, 2), seconds: 1 });
});

test("a series goes on through a lost input, and notes the gap", async () => {
  const { device, system, saved } = await record({ device: { signal: toneAt(997, -20) } });
  await turn(1.5);
  device.fault = "absent";
  system.fail("unplugged");
  await turn(3.5);
  device.fault = null;
  await turn(3);
  expect(saved().map(({ series }) => series.index)).toEqual([0, 1, 2, 3]);
  expect(saved()[2].series.gapSeconds).toBeCloseTo(4, 0);
});

test("a series goes on after the machine has slept, and notes the gap", async () => {
  const { saved } = await record({ device: { signal: toneAt(997, -20) } });
  await turn(1.5);
  vi.setSystemTime(Date.now() + 600_000);
  await turn(2);
  expect(saved().map(({ series }) => Math.round(series.gapSeconds ?? 0))).toEqual([0, 600, 0]);
  expect(saved()[2].series.startSeconds).toBeCloseTo(602, 0);
});

test("where a file ends less than a frame into an interval, that interval has its own spectrum", async () => {
  const samples = Float32Array.from([...sine(RATE, 500 / RATE, -10), ...sine(400, 2000 / RATE, -30)]);
  const file = scriptedFile("two.wav", wavFile([samples], RATE));
  const { app, saved } = await record({ file, settings: { loop: false } });
  await turn(2);
  app.toggleRecording();
  await turn(0.1);
  expect(saved().map(({ analysis, channels }) => [analysis.averages > 0, channels[0].peaks[0]])).toEqual([
    [true, peakNear(500, -10)],
    [true, peakNear(2000, -30)],
  ]);
});

/** The microphone hears the speakers at half their level, a quarter of a second late. */
async function room(device = {}) {
  const settings = { measuring: { ...DEFAULT_SETTINGS.measuring, reference: "generator", seconds: 4 } };
  const rig = scriptedApp({ device, settings });
  rig.device.signal = (frame) => (rig.system.played[frame - RATE / 4] ?? 0) / 2;
  await turn(0.5);
  return rig;
}
const gainAt1k = ({ correcting }) => levelAt(correcting.session$.value.speakers[0].mean, 1000);

test("a measurement is calculated on a thread of its own, and leaves the generator as it was", async () => {
  const { app, system } = await room();
  const startWorker = vi.spyOn(system, "startWorker");
  app.measuring.measure("replace");
  await turn(7);
  expect(gainAt1k(app)).toBeCloseTo(-6.02, 1);
  expect([startWorker.mock.calls, system.thread("measurement")]).toEqual([[["measurement"]], undefined]);
  expect([app.engine.generator.on$.value, app.measuring.progress$.value]).toEqual([false, undefined]);
});

test.each(["generator", "sweep"])(
  "a %s plays at the level that is set, whatever the filter and its bypass do",
  async (reference) => {
    const filter = { name: "Loud", gainDb: 12, shape: { kind: "equalizer", bands: [] } };
    const measuring = { ...DEFAULT_SETTINGS.measuring, reference, seconds: 2, decaySeconds: 0.5 };
    const { app, device, system } = scriptedApp({ filter, settings: { measuring, matchBypass: true } });
    device.signal = (frame) => (system.played[frame - RATE / 4] ?? 0) / 2;
    await turn(0.5);
    app.measuring.measure("replace");
    await turn(7.5);
    const second = system.played.slice(3.15 * RATE, 4.15 * RATE);
    expect(10 * Math.log10((2 * second.reduce((sum, x) => sum + x * x, 0)) / RATE)).toBeCloseTo(-40, 0);
    expect([app.measuring.fault$.value, gainAt1k(app)]).toEqual([undefined, expect.closeTo(-6.02, 1)]);
  },
);

const levelDb = (samples) => 10 * Math.log10((2 * samples.reduce((sum, x) => sum + x * x, 0)) / samples.length);
const TEST_SIGNALS = [
  ["a sweep", "sweep", (measuring) => measuring.measure("replace")],
  ["a repeated sweep", "sweep", (measuring) => measuring.measure("verify")],
  ["noise", "generator", (measuring) => measuring.measure("replace")],
  ["the level check", "sweep", (measuring) => measuring.checkLevel()],
];

test.each([...TEST_SIGNALS, ["two input channels", "left", (measuring) => measuring.measure("replace")]])(
  "filtered system audio plays on at its level when the user measures with %s",
  async (_, reference, start) => {
    const { app, system } = scriptedApp({
      device: { channelNames: ["Left", "Right"], signal: (frame, channel) => toneAt(1000, -20 - channel)(frame) },
      filter: { name: "Quiet", gainDb: -12, shape: { kind: "equalizer", bands: [] } },
      settings: { measuring: { ...DEFAULT_SETTINGS.measuring, reference, seconds: 2 } },
    });
    app.view.source.choose({ kind: "device", id: WINDOW_VIRTUAL_OUTPUT, output: "" });
    await turn(1);
    start(app.measuring);
    await turn(2);
    if (reference === "left") expect(app.measuring.progress$.value).toBeDefined();
    else expect(app.measuring.fault$.value).toContain("Choose a microphone");
    app.measuring.cancel();
    await turn(1);
    expect(levelDb(system.played.slice(-3 * RATE))).toBeCloseTo(-32, 2);
  },
);

test.each(TEST_SIGNALS)("a microphone never reaches the speakers together with %s", async (_, reference, start) => {
  const { app, system } = scriptedApp({
    device: { signal: toneAt(1000, -10) },
    monitor: true,
    settings: { measuring: { ...DEFAULT_SETTINGS.measuring, reference } },
  });
  const lastSecond = () => levelDb(system.played.slice(-RATE));
  await turn(1.5);
  expect(lastSecond()).toBeCloseTo(-10, 2);
  start(app.measuring);
  await turn(2);
  // The test signal is at −40 dBFS.
  expect(lastSecond()).toBeLessThan(-35);
  app.measuring.cancel();
  await turn(1.5);
  expect(lastSecond()).toBeLessThan(-200);

  start(app.measuring);
  await turn(1);
  app.engine.monitor$.next(true);
  const { fault$, progress$, checking$ } = app.measuring;
  expect([progress$.value, checking$.value, app.engine.generator.on$.value]).toEqual([undefined, false, false]);
  expect(fault$.value).toContain("Hear the input");
});

test("a sweep in which samples are lost is refused", async () => {
  const { app, system } = scriptedApp({ settings: { measuring: { ...DEFAULT_SETTINGS.measuring, seconds: 2 } } });
  await turn(0.5);
  app.measuring.measure("replace");
  await turn(2);
  system.loseBuffers(1);
  await turn(1);
  expect([app.measuring.fault$.value, app.measuring.progress$.value]).toEqual([
    expect.stringMatching(/dropped during the sweep/),
    undefined,
  ]);
});

test("a late microphone's padding does not break a measurement", async () => {
  const { app, device, system } = await room();
  app.measuring.measure("replace");
  await turn(3);
  device.speed = 0;
  await turn(0.1);
  device.speed = 2;
  await turn(0.1);
  device.speed = 1;
  await turn(4);
  const snapshot = measurementToSnapshot(app.correcting.chosen$.value);
  expect([gainAt1k(app), snapshot.warnings]).toEqual([expect.closeTo(-6.02, 1), undefined]);
  expect(snapshot.paddingSamples).toBe(system.queue.padded);
  expect(snapshot.paddingSamples).toBeGreaterThan(0);
});

test("a measurement starts again after a loss, even one in its last moment", async () => {
  const { app, system } = await room();
  app.measuring.measure("replace");
  await turn(5.15);
  system.loseBuffers(1);
  await turn(2);
  expect([app.correcting.chosen$.value, app.measuring.progress$.value.fraction < 0.5]).toEqual([undefined, true]);
  await turn(4);
  expect([gainAt1k(app), app.correcting.chosen$.value.losses.droppedSamples]).toEqual([expect.closeTo(-6.02, 1), 0]);
});

test("a measurement is refused if samples keep being dropped, or if the input stops", async () => {
  const { app, system } = await room();
  app.measuring.measure("replace");
  for (let second = 0; second < 6; second++) {
    system.loseBuffers(1);
    await turn(1);
  }
  expect(app.measuring.fault$.value).toMatch(/^Samples keep being dropped/);
  for (const seconds of [0.5, 3]) {
    app.measuring.measure("replace");
    await turn(seconds);
    system.fail("unplugged");
    await turn(2);
    expect(app.measuring.fault$.value).toMatch(/^The input stopped/);
  }
  expect(app.correcting.chosen$.value).toBeUndefined();
});

test("if the browser does not report losses, every measurement gets a warning", async () => {
  const { app } = await room({ tapped: false });
  app.measuring.measure("replace");
  await turn(7);
  const snapshot = measurementToSnapshot(app.correcting.chosen$.value);
  expect([snapshot.warnings, flawsOf(snapshot)]).toEqual(
    Array(2).fill(expect.arrayContaining([expect.stringContaining("lost samples")])),
  );
});

test("positions are averaged in power, whatever their order and their points", () => {
  const { app } = scriptedApp();
  const position = (frequencies, db) => ({ frequencies, levels: frequencies.map(() => db), warnings: [] });
  const positions = [position([20, 20000], 0), position([20, 100, 1000, 20000], -10)];
  for (const order of [positions, positions.toReversed()]) {
    for (const [index, each] of order.entries()) app.correcting.use([each], index > 0);
    expect(app.correcting.session$.value.speakers[0].mean.levels).toEqual(Array(4).fill(expect.closeTo(-2.596, 3)));
  }
});
