/** The filter's history and actions on a scripted system, with no browser. */

import { expect, test } from "vitest";
import { memorySource } from "../../src/formats/audio/audio-file.ts";
import { readFilterFile } from "../../src/formats/filters/filter-file.ts";
import { writeTapsText } from "../../src/formats/filters/taps-text.ts";
import { chainOf } from "../../src/ui/filter/filter-state.ts";
import { scriptedApp } from "../support/scripted-app.ts";
import { turn } from "../support/scripted-system.ts";

const gainOf = (name, gain) => ({ name, gainDb: 0, shape: { kind: "impulse", channels: [Float32Array.of(gain)] } });
const lowPass = (hz) => ({
  name: "Low",
  gainDb: 0,
  taps: 201,
  shape: { kind: "pass", type: "lowpass", edgesHz: [hz] },
});

async function startedWith(initial, device) {
  const { app, system } = scriptedApp({ filter: initial, device });
  await turn(0.1);
  const running = async () => {
    await turn(0.1);
    return app.filter.live.running$.value;
  };
  return { app, system, filter: app.filter, history: app.filter.history, running };
}

test("Normalise waits for the filter that is being designed", async () => {
  const { filter, running } = await startedWith(gainOf("Tenth", 0.1));
  filter.replace(gainOf("Fourfold", 4));
  filter.normalise();
  expect((await running()).filter).toMatchObject({ name: "Fourfold", gainDb: expect.closeTo(-12.04, 1) });
});

test("Normalise changes nothing, and says so, if the side is switched before the design is ready", async () => {
  const { app, filter, history, running } = await startedWith(gainOf("Tenth", 0.1));
  for (const side of [1, 0]) history.switchTo(side);
  filter.replace(gainOf("Fourfold", 4));
  filter.normalise();
  history.switchTo(1);
  expect((await running()).filter).toMatchObject({ name: "Tenth", gainDb: 0 });
  expect(app.messages.shown$.value.at(-1).text).toMatch(/^The filter was not normalised/);
});

test("the Undo of the message about a replaced filter restores that side, and leaves the other alone", async () => {
  const { app, filter, history, running } = await startedWith(gainOf("First", 0.5));
  history.switchTo(1);
  filter.edit({ gainDb: -3 });
  history.switchTo(0);
  await filter.replace(gainOf("Second", 0.25));
  history.switchTo(1);
  app.messages.undo();
  expect([history.state$.value.side, (await running()).filter.name]).toEqual([0, "First"]);
  history.switchTo(1);
  expect((await running()).filter.gainDb).toBe(-3);
});

test("a refused edit is no step to undo, and keeps both the edit before it and the steps to redo", async () => {
  const { filter, history, running } = await startedWith(lowPass(1000));
  const cutOffAt = (hz) => filter.reshape("pass", () => ({ edgesHz: [hz] }));
  const cutOffAfter = async (...steps) => {
    for (const step of steps) typeof step === "number" ? cutOffAt(step) : history[step]();
    return (await running()).filter.shape.edgesHz[0];
  };
  expect(await cutOffAfter(2000, "undo")).toBe(1000);
  expect(await cutOffAfter(9000)).toBe(1000);
  expect(history.state$.value).toMatchObject({ canUndo: false, canRedo: true });
  expect(await cutOffAfter(1000, "redo")).toBe(2000);
  expect(await cutOffAfter(1500, 9000)).toBe(1500);
  expect(await cutOffAfter("undo")).toBe(2000);
});

test("a side whose filter does not suit the new sample rate keeps that filter", async () => {
  const { app, system, filter, history, running } = await startedWith(lowPass(6000), { sampleRate: 16000 });
  history.switchTo(1);
  await filter.replace(gainOf("Half", 0.5));
  system.device.sampleRate = 8000;
  app.engine.retry();
  await turn(0.5);
  history.switchTo(0);
  expect(await running()).toEqual({ filter: lowPass(6000), fault: expect.stringMatching(/6000 Hz/) });
});

test("undo and redo show the channel that has the bands", async () => {
  const { filter, history } = await startedWith();
  const bands = () => chainOf(filter.live.requested$.value.shape, filter.channel$.value).bands;
  for (const text of ["Filter: ON PK Fc 500 Hz Gain -3 dB Q 1", "Channel: R\nFilter: ON PK Fc 900 Hz Gain -6 dB Q 1"])
    await filter.load(new File([text], "eq.txt"));
  history.undo();
  expect(bands()).toMatchObject([{ frequencyHz: 500 }]);
  history.redo();
  expect(bands()).toMatchObject([{ frequencyHz: 900 }]);
});

test.each([
  [
    "stereo",
    [
      [1, 0.5, -0.25],
      [0, 0.1, 3],
    ],
  ],
  ["stereo with one tap", [[1], [0.5]]],
  [
    "stereo whose left channel ascends like frequencies",
    [
      [0, 10, 20, 30, 40],
      [1, 2, 3, 4, 5],
    ],
  ],
  ["true stereo with four equal channels", Array(4).fill([0.5, 0.25])],
])("the text of a filter is read back as the same taps: %s", async (_, lists) => {
  const channels = lists.map((taps) => Float32Array.from(taps));
  const { filter } = await readFilterFile(
    memorySource("taps.txt", Buffer.from(writeTapsText({ channels, sampleRate: 44100 }))),
  );
  expect(filter.shape).toMatchObject({ channels, sampleRate: 44100 });
});
