/** The engine and the live filter, on a scripted system. */

import { expect, test } from "vitest";
import { describeDropped } from "../../src/charts/describe-snapshot.ts";
import { peakNear, scriptedApp, strongestOf, toneAt } from "../support/scripted-app.ts";
import { BUFFER, RATE, scriptedFile, turn } from "../support/scripted-system.ts";
import { sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const TONE = toneAt(997, -20);
const stateOf = ({ engine }) => engine.status$.value.state;
const inputPeak = (app, channel) => strongestOf(app.view.spectra$.value?.input, channel);
const toneFile = (name, hz, openSeconds) =>
  scriptedFile(name, wavFile([sine(RATE, hz / RATE, -10)], RATE), openSeconds);
const halving = { name: "Half", gainDb: 0, shape: { kind: "impulse", channels: [Float32Array.of(0.5)] } };
const playedDb = ({ played }) => 20 * Math.log10(Math.max(...played.slice(-1000)));

test("sixteen named channels are each analysed and metered", async () => {
  const channelNames = Array.from({ length: 16 }, (_, channel) => `Capsule ${channel + 1}`);
  const signal = (frame, channel) => toneAt(201 * (channel + 1), -10 - channel)(frame);
  const { app, saved } = scriptedApp({ device: { channelNames, signal }, settings: { soundLevel: true } });
  await turn(2);
  expect(app.plot.live$.value.map(({ name }) => name)).toEqual(channelNames);
  expect(app.view.meters$.value.map(({ rmsDb }) => rmsDb)).toEqual(
    channelNames.map((_, n) => expect.closeTo(-10 - n, 1)),
  );
  app.settings.change({ channels: "channel-11" });
  expect(app.plot.live$.value.map(({ name }) => name)).toEqual(["Capsule 11"]);
  app.takeSnapshot();
  await turn(0.1);
  expect(saved()[0].channels.map(({ name, peaks, soundLevel }) => [name, peaks[0], soundLevel.leq])).toEqual(
    channelNames.map((name, n) => [name, peakNear(201 * (n + 1), -10 - n), expect.closeTo(-10 - n, 1)]),
  );
});

test("a tone that is on for one buffer in three has an Leq 4.77 dB under its level", async () => {
  const signal = (frame) => (Math.floor(frame / BUFFER) % 3 ? 0 : TONE(frame));
  const { app } = scriptedApp({ device: { signal, speed: 0.97 }, settings: { soundLevel: true } });
  await turn(10);
  expect(app.view.shown$.value.readings.soundLevel[0].value.leq).toBeCloseTo(-24.77, 1);
});

test("a fast microphone's tone stays clean, and the snapshot says what was put back", async () => {
  const { app, system, saved } = scriptedApp({ device: { signal: TONE, speed: 1.05 }, settings: { peakHold: true } });
  await turn(6);
  system.device.speed = 1;
  await turn(1);
  app.takeSnapshot();
  await turn(0.1);
  const [snapshot] = saved();
  expect(snapshot).toMatchObject({ droppedSamples: 0, restoredSamples: system.queue.discarded });
  expect(system.queue.discarded).toBeGreaterThan(0);
  expect(snapshot.channels[0].maxima[256]).toBeLessThan(-130);
});

test("buffers that the device lost are counted as dropped at unknown positions", async () => {
  const { app, system } = scriptedApp({ device: { signal: TONE } });
  await turn(1);
  system.loseBuffers(3);
  await turn(1);
  expect(describeDropped(app.engine.running.losses)).toBe(`${3 * BUFFER} samples dropped, at unknown places`);
});

test("a stall is reported within 3 s, and the input is reopened", async () => {
  const { app, device, system } = scriptedApp({ device: { signal: TONE } });
  await turn(1);
  device.stalled = true;
  await turn(2.6);
  expect([stateOf(app), app.view.mode$.value]).toEqual(["failed", "stale"]);
  await turn(5);
  expect(stateOf(app)).toBe("failed");
  device.stalled = false;
  await turn(4);
  expect([stateOf(app), inputPeak(app), system.sources.size]).toEqual(["running", peakNear(997, -20), 1]);
});

test("an input that comes back in another format is analysed and filtered in that one", async () => {
  const lowPass = { name: "Low", gainDb: 0, shape: { kind: "pass", type: "lowpass", edgesHz: [997] } };
  const { app, device, system } = scriptedApp({ device: { signal: TONE }, filter: lowPass, monitor: true });
  await turn(1);
  Object.assign(device, { sampleRate: 16000, channelNames: ["Left", "Right"], signal: toneAt(997, -20, 16000) });
  system.fail("unplugged");
  await turn(3);
  expect([app.view.source.channelNames$.value, inputPeak(app, 1)]).toEqual([["Left", "Right"], peakNear(997, -20)]);
  expect(playedDb(system)).toBeCloseTo(-26.02, 1);
});

test("a denied microphone is opened only once it is allowed, and a failed one only when the user asks", async () => {
  const { app, device, system } = scriptedApp({ device: { signal: TONE, fault: "denied" } });
  await turn(0.1);
  device.fault = null;
  await turn(5);
  expect(stateOf(app)).toBe("failed");
  system.permitted$.next();
  await turn(1);
  expect(stateOf(app)).toBe("running");
  system.fail("failed");
  await turn(5);
  expect([stateOf(app), system.sources.size, system.thread("analysis")]).toEqual(["failed", 0, undefined]);
  app.engine.retry();
  await turn(1);
  expect(stateOf(app)).toBe("running");
});

test("a crash of the analysis is reported, and the analysis restarts", async () => {
  const { app, system } = scriptedApp({ device: { signal: TONE } });
  await turn(1);
  system.thread("analysis").crash("out of memory");
  await turn(2);
  expect(app.messages.shown$.value[0].text).toMatch(/stopped \(out of memory\)/);
  expect(stateOf(app)).toBe("running");
});

test.each([
  ["the microphone", { kind: "microphone", label: "" }, "Scripted"],
  ["a short file", { kind: "file", file: toneFile("short.wav", 500, 0.1) }, "short.wav"],
])("%s, chosen while a long file is still opening, wins", async (_, last, name) => {
  const { app, system } = scriptedApp({ device: { signal: TONE } });
  await turn(1);
  app.view.source.choose({ kind: "file", file: toneFile("long.wav", 2000, 3) });
  await turn(1);
  app.view.source.choose(last);
  await turn(8);
  expect([app.engine.running.source.name, system.sources.size]).toEqual([name, 1]);
});

test("a file that cannot be played is refused, and the source runs on", async () => {
  const { app } = scriptedApp({ device: { signal: TONE } });
  await turn(1);
  app.view.source.choose({ kind: "file", file: scriptedFile("diary.wav", Buffer.from("Dear diary")) });
  await turn(1);
  expect([app.messages.shown$.value[0].text, stateOf(app)]).toEqual([
    expect.stringMatching(/^diary.wav is not/),
    "running",
  ]);
});

test("the speakers are silent until the input is monitored, and follow the filter, its bypass and the output", async () => {
  const { app, system } = scriptedApp({ device: { signal: TONE }, filter: halving });
  const after = async (change) => {
    change();
    await turn(1);
    return playedDb(system);
  };
  expect(await after(() => {})).toBe(Number.NEGATIVE_INFINITY);
  expect(strongestOf(app.view.spectra$.value.filtered)).toEqual(peakNear(997, -26.02));
  expect(await after(() => app.engine.monitor$.next(true))).toBeCloseTo(-26.02, 1);
  expect(await after(() => app.filter.edit({ gainDb: -10 }))).toBeCloseTo(-36.02, 1);
  expect(await after(() => app.filter.bypassed$.next(true))).toBeCloseTo(-20, 1);
  expect(await after(() => app.settings.change({ output: "Headphones" }))).toBe(Number.NEGATIVE_INFINITY);
  expect(app.messages.shown$.value.at(-1).text).toMatch(/^Headphones is not connected/);
});

test("a filter that cannot be designed is refused, and the previous one keeps playing", async () => {
  const { app, system } = scriptedApp({ device: { signal: TONE }, filter: halving, monitor: true });
  await turn(1);
  const tooHigh = { name: "High", gainDb: 0, shape: { kind: "pass", type: "lowpass", edgesHz: [9000] } };
  expect(await app.filter.replace(tooHigh)).toBe(false);
  await turn(1);
  expect([app.filter.live.requested$.value.name, playedDb(system)]).toEqual(["Half", expect.closeTo(-26.02, 1)]);
});
