/** The view state on a scripted system, with no browser. At 8 kHz, an FFT of 8192 has bins about 1 Hz apart. */

import { expect, test } from "vitest";
import { unitOf } from "../../src/analysis/corrections.ts";
import { readCursor } from "../../src/ui/state/cursor.ts";
import { createCommands } from "../../src/ui/window/commands.ts";
import { peakNear, scriptedApp, toneAt } from "../support/scripted-app.ts";
import { RATE, scriptedFile, turn } from "../support/scripted-system.ts";
import { sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

/** IEC 61672-1, table 3. */
const A_WEIGHTING_AT_100_HZ = -19.1;

/** Points at a frequency on a plot that is 1000 pixels wide. */
const pointAt = (view, hz) => view.pointAt(view.axes.current$.value.frequency.fractionOf(hz), 0.001);
const zoomTo = ({ axes }, from, to) => axes.show({ frequency: axes.current$.value.frequency.withRange({ from, to }) });
const highest = ([trace]) => Math.max(...trace.y);

test("two cursors read the same at any zoom, also when one is out of view", async () => {
  const [low, high] = [toneAt(50, -20), toneAt(350, -36)];
  const { view, plot } = scriptedApp({
    device: { signal: (frame) => low(frame) + high(frame) },
    settings: { size: 8192, window: "flat-top" },
  }).app;
  await turn(2);
  pointAt(view, 50);
  view.toggleAnchor();
  pointAt(view, 350);
  for (const [from, to] of [
    [20, 4000],
    [300, 400],
    [349, 352],
    [1000, 2000],
  ]) {
    zoomTo(view, from, to);
    const [anchor, cursor] = [view.anchor$, view.cursor$].map(({ value }) => readCursor(value, plot.visible));
    expect(cursor.hz - anchor.hz).toBeCloseTo(300, 0);
    expect(cursor.points[0].level - anchor.points[0].level).toBeCloseTo(-16, 1);
  }
});

test("the cursor's keys skip no tone, although each step is several bins wide", async () => {
  const { view, plot } = scriptedApp({
    device: { signal: toneAt((3001 * RATE) / 8192, -20) },
    settings: { size: 8192, window: "rectangular" },
  }).app;
  await turn(2);
  const levels = Array.from({ length: 125 }, () => {
    view.stepCursor(0.004);
    return readCursor(view.cursor$.value, plot.visible).points[0].level;
  });
  expect(Math.max(...levels)).toBeCloseTo(-20, 1);
});

test("frozen values keep their unit, their axis and their settings until the view is live again", async () => {
  const { app, saved } = scriptedApp({
    device: { signal: toneAt(100, -20) },
    settings: { window: "flat-top", soundLevel: true, pane: "levels" },
  });
  const { view, plot, settings, calibration } = app;
  const shown = () => {
    const { readings, levelHistory, settings: measuredWith } = view.shown$.value;
    return {
      units: [plot.unit, unitOf("tone", measuredWith.frame.corrections)],
      levels: [
        view.spectra$.value.input.channels[0].peaks[0].level,
        readings.soundLevel[0].value.leq,
        levelHistory.soundLevel[0].at(-1).fast,
      ],
      topDb: view.axes.current$.value.level.range.to,
    };
  };
  const allNear = (db) => Array(3).fill(expect.closeTo(db, 0));
  await turn(3);
  view.frozen$.next(true);
  settings.change({ weighting: "A", averaging: "off" });
  calibration.change({ splOffsetDb: 100 });
  await turn(3);
  expect(shown()).toEqual({ units: ["dBFS", "dBFS"], levels: allNear(-20), topDb: 0 });
  app.takeSnapshot();
  await turn(1);
  expect(saved()[0].analysis).toMatchObject({ averaging: "exponential", averagingSeconds: 0.125 });

  view.frozen$.next(false);
  expect(shown()).toEqual({
    units: ["dB SPL(A)", "dB SPL(A)"],
    levels: allNear(80 + A_WEIGHTING_AT_100_HZ),
    topDb: 100,
  });
  expect(Math.min(...view.shown$.value.levelHistory.soundLevel[0].map(({ fast }) => fast))).toBeGreaterThan(0);
});

test("a click freezes the live spectrogram on a moment, which a zoom keeps and unfreezing clears", async () => {
  const [first, second] = [toneAt(500, -10), toneAt(2000, -30)];
  const { view } = scriptedApp({ device: { signal: (frame) => (frame < 2 * RATE ? first : second)(frame) } }).app;
  await turn(4);
  view.hoverMoment({ from: 1, to: 1.01 });
  expect(view.mode$.value).toBe("live");
  view.pinMoment({ from: 1, to: 1.01 });
  await turn(20);
  zoomTo(view, 100, 1000);
  expect([view.mode$.value, view.moment$.value.peaks[0]]).toEqual(["moment", peakNear(500, -10)]);
  view.frozen$.next(false);
  expect([view.mode$.value, view.moment$.value]).toEqual(["live", undefined]);
});

/** Opens "Whole file", pauses while 2 kHz plays, and clicks on the later part, which is 100 Hz at −10 dBFS. */
async function pausedOnMoment() {
  const samples = Float32Array.from([...sine(8 * RATE, 2000 / RATE, -30), ...sine(2 * RATE, 100 / RATE, -10)]);
  const { app } = scriptedApp({ file: scriptedFile("two.wav", wavFile([samples], RATE)) });
  await turn(1);
  app.view.toggleWholeFile();
  app.view.togglePlay();
  await turn(1);
  app.view.pinMoment({ from: 9, to: 9.01 });
  await turn(1);
  return app;
}

test("a moment of a paused file is not stale and has its peak, and Play then follows the sound", async () => {
  const { view, plot } = await pausedOnMoment();
  expect(view.source.transport.position).toBeCloseTo(9, 1);
  expect([view.mode$.value, view.moment$.value.peaks[0]]).toEqual(["moment", peakNear(100, -10)]);
  expect(plot.legend$.value).toMatchObject([{ name: expect.stringMatching(/^At (8\.9|9\.0)\d s$/), style: "filled" }]);
  view.togglePlay();
  // The file ends after a second, and starts again.
  await turn(3);
  expect([view.mode$.value, highest(plot.live$.value)]).toEqual(["live", expect.closeTo(-30, 1)]);
});

test("the whole file and its moment are calculated again when the size, the weighting or the offset changes", async () => {
  const { view, plot, settings, calibration } = await pausedOnMoment();
  settings.change({ size: 4096, weighting: "A" });
  calibration.change({ splOffsetDb: 100 });
  await turn(1);
  const { spectrogram } = view.fullSpectrogram$.value;
  expect([spectrogram.frequencies.length, spectrogram.unit, plot.unit]).toEqual([2049, "dB SPL(A)", "dB SPL(A)"]);
  expect(view.moment$.value.peaks[0]).toEqual({
    frequency: expect.closeTo(100, 1),
    level: expect.closeTo(90 + A_WEIGHTING_AT_100_HZ, 0),
  });
  expect(view.axes.levelAxis(spectrogram.settings).range).toEqual({ from: -20, to: 100 });
});

test("the oscilloscope's key replaces the whole file's spectrogram and its moment", async () => {
  const app = await pausedOnMoment();
  createCommands(app).scope.run();
  expect([app.view.fullSpectrogram$.value, app.view.moment$.value]).toEqual([undefined, undefined]);
  expect(app.settings.value).toMatchObject({ spectrogram: true, pane: "scope" });
});

test("once the compared snapshot is hidden, the live input is compared with the reference", async () => {
  const { app, device } = scriptedApp({ device: { signal: toneAt(1000, -20) }, settings: { workspace: "snapshots" } });
  const { library, plot } = app;
  const differenceAt1kHz = () => readCursor({ hz: 1000, from: 1000, to: 1000 }, plot.visible).points[0].level;
  for (const nextDb of [-26, -30]) {
    await turn(3);
    app.takeSnapshot();
    device.signal = toneAt(1000, nextDb);
  }
  await turn(3);
  const [reference, compared] = library.overlays$.value;
  app.settings.changeGroup("comparison", { referenceId: reference.id, comparedId: compared.id });
  expect(differenceAt1kHz()).toBeCloseTo(-6, 1);
  library.hide(compared.id);
  await turn(1);
  expect(differenceAt1kHz()).toBeCloseTo(-10, 1);
});
