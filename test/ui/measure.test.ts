/** The Measure workspace's state, with two scripted speakers. */

import { ignoreElements, switchMap, timer } from "rxjs";
import { expect, test } from "vitest";
import { view } from "../../src/api/view.ts";
import { levelAt } from "../../src/dsp/curve.ts";
import { SYSTEM_AUDIO } from "../../src/formats/devices.ts";
import { DEFAULT_SETTINGS } from "../../src/formats/settings.ts";
import { measurementToSnapshot } from "../../src/formats/snapshot/measurement.ts";
import { fromImpulse } from "../../src/measure/measurement.ts";
import { adviceWhileMeasuring } from "../../src/ui/measure/level-check.ts";
import { monitorWarning } from "../../src/ui/measure/source-check.ts";
import { fromTimingReference } from "../../src/ui/measure/view-options.ts";
import { scriptedApp } from "../support/scripted-app.ts";
import { RATE, turn } from "../support/scripted-system.ts";

/** The left speaker is 6.02 dB down. The right one is 12.04 dB down, and 2 ms further away. */
const SPEAKERS = [
  { gain: 0.5, delay: 800 },
  { gain: 0.25, delay: 816 },
];

/** The output starts `lateSeconds` late, and is mute until `muteSeconds` after its first sound. */
async function room({ lateSeconds = 0, muteSeconds = 0, ...options } = {}) {
  const measuring = { ...DEFAULT_SETTINGS.measuring, seconds: 0.5, decaySeconds: 0.5 };
  const rig = scriptedApp({ settings: { measuring }, ...options });
  const heard = new Float32Array(40 * RATE);
  let now = 0;
  rig.device.signal = (frame) => {
    now = frame;
    return heard[frame];
  };
  await turn(0.3);
  const sound = (channels) => {
    for (const [side, { gain, delay }] of SPEAKERS.entries()) {
      const awake = channels[side].findIndex((x) => Math.abs(x) > 1e-4) + muteSeconds * RATE;
      for (let n = Math.max(0, awake); n < channels[side].length; n++)
        heard[now + delay + n] += gain * channels[side][n];
    }
    return timer((1000 * channels[0].length) / RATE);
  };
  rig.app.engine.running.source.output.play = (channels) =>
    timer(1000 * lateSeconds).pipe(
      switchMap(() => sound(channels)),
      ignoreElements(),
    );
  const choose = (speaker) => rig.app.settings.changeGroup("measuring", { speaker });
  const measure = async (purpose = "replace") => {
    rig.app.measuring.measure(purpose);
    while (rig.app.measuring.progress$.value) await turn(0.2);
    return rig.app.correcting.chosen$.value;
  };
  return { ...rig, choose, measure };
}

const msAfterMarks = ({ delaySeconds, timingReferenceSeconds }) => 1000 * (delaySeconds - timingReferenceSeconds);
const resultOf = (measurement) => [levelAt(measurement, 1000), msAfterMarks(measurement), measurement.warnings];
const RIGHT_RESULT = [expect.closeTo(-12.04, 1), expect.closeTo(2, 2), []];

const flat = (name, speaker, db = 0) => ({ name, speaker, frequencies: [20, 20000], levels: [db, db], warnings: [] });
const namesInUse = ({ correcting }) => correcting.session$.value.measurements.map(({ name }) => name);
const namesListed = ({ correcting }) => correcting.list.entries$.value.map(({ measurement }) => measurement.name);
const lastMessage = ({ messages }) => messages.shown$.value.at(-1)?.text;

test.each([
  ["starts 4 s late", { lateSeconds: 4 }],
  ["is mute for its first 0.5 s", { muteSeconds: 0.5 }],
])("an output that %s gives the true response and delay", async (_, output) => {
  const { choose, measure } = await room(output);
  choose("right");
  const measurement = await measure();
  expect(resultOf(measurement)).toEqual(RIGHT_RESULT);

  const { x, traces } = view(fromTimingReference(measurement), "impulse");
  expect(1000 * x[traces[0].y.indexOf(Math.max(...traces[0].y))]).toBeCloseTo(2, 2);
});

test("a sweep that the output never plays ends with that cause", async () => {
  const { app, measure } = await room({ lateSeconds: 1000 });
  expect([await measure(), app.measuring.fault$.value]).toEqual([undefined, expect.stringContaining("did not play")]);
});

test("a sweep whose input stops is refused", async () => {
  const { app, system } = await room();
  app.measuring.measure("replace");
  await turn(3.3);
  system.fail("unplugged");
  await turn(0.1);
  expect([namesListed(app), app.measuring.fault$.value]).toEqual([[], expect.stringMatching(/^The input stopped/)]);
});

test("a verification sweeps the corrected speaker, through a filter with 0.45 s of delay, and outlives its design", async () => {
  const { app, choose, measure } = await room();
  const { correcting } = app;
  correcting.use([flat("Right", 1, -12)]);
  correcting.on$.next(true);
  const taps = Float32Array.from({ length: 0.45 * RATE + 1 }, (_, n) => Number(n === 0.45 * RATE));
  await app.filter.replace({ name: "Late", gainDb: 0, shape: { kind: "impulse", sampleRate: RATE, channels: [taps] } });
  choose("left");
  app.settings.changeGroup("measuring", { reference: "generator" });
  app.settings.changeGroup("correction", { toHz: 3000 });
  const verification = await measure("verify");
  expect([verification.speaker, ...resultOf(verification)]).toEqual([1, ...RIGHT_RESULT]);
  expect(correcting.session$.value.verifications).toMatchObject([{ deviationDb: expect.closeTo(0, 1) }]);

  app.settings.changeGroup("correction", { tilt: -1 });
  expect([correcting.session$.value.verifications, correcting.list.unsaved]).toEqual([
    [],
    [expect.anything(), verification],
  ]);
});

test("system audio is refused as no microphone, and a named monitor gets a warning", async () => {
  const { app } = scriptedApp();
  app.view.source.choose({ kind: "device", id: SYSTEM_AUDIO });
  await turn(0.1);
  for (const start of [() => app.measuring.measure("replace"), () => app.measuring.checkLevel()]) {
    start();
    expect(app.measuring.fault$.value).toMatch(/^System audio is not a microphone/);
  }
  const devices = [
    { id: "usb", direction: "input", systemAudio: false },
    { id: "usb", direction: "output", systemAudio: false },
    { id: "dac", direction: "output", systemAudio: false },
    { id: "dac.monitor", direction: "input", systemAudio: true },
  ];
  const warns = (id) => monitorWarning({ kind: "device", id }, devices) !== undefined;
  expect(["device:usb", "device:dac", "device:dac.monitor", "-"].map(warns)).toEqual([false, true, true, false]);
});

test("the room need not be quiet while music is the reference", () => {
  const asksForQuiet = (reference) => adviceWhileMeasuring(reference).includes("quiet");
  expect(["sweep", "generator", "file", "left", "filter"].filter(asksForQuiet)).toEqual(["sweep", "generator"]);
});

test("measurements that a new one displaces are named, stay listed, and come back together", () => {
  const { app } = scriptedApp();
  const { correcting } = app;
  const [first, left, right, both] = [flat("First", 0), flat("Left", 0), flat("Right", 1), flat("Both")];
  correcting.use([first]);
  correcting.use([left]);
  expect([namesInUse(app), lastMessage(app)]).toEqual([["Left"], expect.stringContaining("Set aside: First.")]);
  correcting.use([right]);
  correcting.use([both]);
  expect([namesInUse(app), lastMessage(app)]).toEqual([["Both"], expect.stringContaining("Set aside: Left, Right.")]);
  correcting.list.setInUse(left, true);
  expect(namesInUse(app)).toEqual(["Left", "Right"]);

  correcting.list.remove(left);
  expect(namesListed(app)).toEqual(["First", "Right", "Both"]);
  app.messages.undo();
  expect([namesListed(app), namesInUse(app)]).toEqual([
    ["First", "Left", "Right", "Both"],
    ["Left", "Right"],
  ]);
});

test("opened snapshots are positions, each counted once, and keep their note and colour", async () => {
  const { app, saved } = scriptedApp();
  const snapshots = [0, -10, -20].map((db) => ({
    ...measurementToSnapshot(flat(`${db}`, 0, db)),
    note: "Sofa",
    colour: 5,
  }));
  for (const snapshot of [...snapshots, snapshots[2]]) app.correcting.open(snapshot);
  const meanDb = 10 * Math.log10((1 + 0.1 + 0.01) / 3);
  expect(levelAt(app.correcting.session$.value.speakers[0].mean, 1000)).toBeCloseTo(meanDb, 6);
  expect(app.hasUnsavedWork).toBe(false);
  app.messages.undo();
  expect([namesInUse(app), namesListed(app).length]).toEqual([["-20"], 3]);

  await app.correcting.list.keep(app.correcting.chosen$.value);
  expect(saved()).toMatchObject([{ name: "-20", note: "Sofa", colour: 5 }]);
});

test("closing is questioned until every measurement is kept, and a double click keeps one copy", async () => {
  const { app, saved } = scriptedApp();
  const { list } = app.correcting;
  const [left, right] = [flat("Left", 0), flat("Right", 1)];
  for (const each of [left, right]) app.correcting.use([each]);
  await Promise.all([list.keep(right), list.keep(right)]);
  app.takeSnapshot();
  await turn(0.01);
  expect([saved().length, list.unsaved, app.hasUnsavedWork]).toEqual([1, [left], true]);
  await list.keepAll();
  expect([saved().map(({ name }) => name), app.hasUnsavedWork]).toEqual([["Right", "Left"], false]);
});

test("the correction is of the gated response, or the session says why it is not", () => {
  const { app } = scriptedApp();
  const { correcting, viewSettings$ } = app;
  // A flat speaker, and a reflection 10 ms later that makes a comb with teeth 100 Hz apart.
  const samples = Float32Array.from({ length: 2048 }, (_, n) => (n === 100 ? 1 : n === 180 ? 0.5 : 0));
  correcting.use(fromImpulse({ sampleRate: RATE, channels: [samples] }));
  correcting.on$.next(true);
  const gateAt = (gateMs) => viewSettings$.next({ ...viewSettings$.value, gateMs });
  const correction = () => correcting.session$.value.design.speakerCorrections[0].correction;
  expect(levelAt(correction().curve, 200)).toBeLessThan(-1.5);
  gateAt(8);
  expect([correction().rmsErrorBeforeDb, levelAt(correction().curve, 200)]).toEqual(
    Array(2).fill(expect.closeTo(0, 2)),
  );
  expect(correcting.session$.value.gateNote).toMatch(/starts at 12[56]/);

  gateAt(0.1);
  expect(correcting.session$.value.gateNote).toMatch(/^No gate is applied. The gate is too short/);
  gateAt(8);
  correcting.use([flat("A table")], true);
  expect(correcting.session$.value.gateNote).toBe("No gate is applied. A table has no impulse response.");
});
