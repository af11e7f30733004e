/** The markers on a scripted system. At 8 kHz, an FFT of 2048 has bins about 4 Hz apart. */

import { expect, test } from "vitest";
import { LABEL, layOutLabels } from "../../src/ui/analyze/marker-layout.ts";
import { readCursor } from "../../src/ui/state/cursor.ts";
import { createCommands } from "../../src/ui/window/commands.ts";
import { scriptedApp, toneAt } from "../support/scripted-app.ts";
import { turn } from "../support/scripted-system.ts";
import { noise } from "../support/signals.ts";

const HISS = noise(40000, 1, 1e-5);
const chord = (...tones) => {
  const parts = tones.map(([hz, db]) => toneAt(hz, db));
  return (frame) => parts.reduce((sum, part) => sum + part(frame), HISS[frame % HISS.length]);
};
/** Twelve notes, which are all far louder than the hum. */
const MUSIC = Array.from({ length: 12 }, (_, n) => [500 + 211 * n, -24 - n]);
const HUM = [
  [50, -60],
  [150, -70],
];

async function started(device, settings) {
  const { app, device: script } = scriptedApp({ device, settings: { size: 2048, ...settings } });
  const commands = createCommands(app);
  await turn(2);
  return { ...app, script, run: (...names) => names.map((name) => commands[name].run()) };
}

const zoomTo = ({ axes }, from, to) => axes.show({ frequency: axes.current$.value.frequency.withRange({ from, to }) });
const readings = (view) =>
  view.markers.read().markers.map(({ peak }) => peak && [peak.frequency, peak.level, peak.unit]);
const reading = (hz, db, unit = "dBFS") => [expect.closeTo(hz, 1), expect.closeTo(db, 1), unit];
const selectedHz = (view) => Math.round(view.markers.selectedHz$.value);

test("the markers follow the zoom, and find a hum under louder music", async () => {
  const { view, settings } = await started({ signal: chord(...MUSIC, ...HUM) });
  expect(readings(view)).toEqual([...HUM, ...MUSIC].map(([hz, db]) => reading(hz, db)));
  zoomTo(view, 20, 400);
  expect(readings(view)).toEqual([reading(50, -60), reading(150, -70)]);
  settings.change({ levelRange: { from: -65, to: 0 }, smoothing: 3 });
  expect(readings(view)).toEqual([reading(50, -60)]);
});

test("the keys step from peak to peak with the cursor, pin one, and make it the fundamental", async () => {
  const { view, plot, settings, script, run } = await started({ signal: chord(...MUSIC, ...HUM) });
  expect(view.markers.read().fundamentalHz).toBeCloseTo(500, 1);
  const steps = ["next-peak", "next-peak", ...Array(4).fill("previous-peak")].map(
    (name) => run(name) && selectedHz(view),
  );
  expect(steps).toEqual([500, 711, 500, 150, 50, 50]);
  expect(Math.abs(readCursor(view.cursor$.value, plot.visible).hz - 50)).toBeLessThan(2);

  run("pin", "fundamental", "dismiss");
  expect(settings.value).toMatchObject({ pinnedMarkersHz: [expect.closeTo(50, 1)], harmonicMarkers: true });
  zoomTo(view, 300, 1000);
  script.signal = chord(...MUSIC, [50.5, -50]);
  await turn(4);
  expect(view.markers.read().fundamentalHz).toBeCloseTo(50.5, 1);
  zoomTo(view, 20, 400);
  expect(readings(view)).toEqual([reading(50.5, -50)]);

  // A pin whose tone has stopped has no numbers, and can still be reached and removed.
  script.signal = chord(...MUSIC);
  await turn(4);
  expect(view.markers.read().markers).toMatchObject([{ pinned: true, peak: undefined }]);
  run("next-peak", "fundamental", "pin", "dismiss");
  expect(settings.value).toMatchObject({ pinnedMarkersHz: [], fundamentalHz: null, harmonicMarkers: false });
  expect(readings(view)).toEqual([]);
});

test("the coarse step moves the cursor ten times as far, and Pin then takes the nearest peak", async () => {
  const { view, settings, run } = await started({ signal: chord(...MUSIC, ...HUM) });
  run("cursor-right");
  const fine = view.cursorPosition - 0.5;
  run("cursor-far-left", "cursor-far-left");
  expect(view.cursorPosition).toBeCloseTo(0.5 - 19 * fine, 6);
  run("pin");
  expect(settings.value.pinnedMarkersHz).toEqual([expect.closeTo(150, 1)]);
});

test("frozen markers keep their unit, and read in the new unit once the view is live", async () => {
  const { view, settings, calibration } = await started({ signal: chord([1000, -20]) }, { scale: "density" });
  view.frozen$.next(true);
  settings.change({ weighting: "A" });
  calibration.change({ splOffsetDb: 100 });
  await turn(2);
  expect(readings(view)).toEqual([reading(1000, -20)]);
  view.frozen$.next(false);
  expect(readings(view)).toEqual([reading(1000, 80, "dB SPL(A)")]);
});

test("a marker reads the loudest visible channel", async () => {
  const channels = [chord([500, -40]), chord([500, -20], [2000, -30])];
  const signal = (frame, channel) => channels[channel](frame);
  const { view, plot } = await started({ channelNames: ["Left", "Right"], signal });
  expect(readings(view)).toEqual([reading(500, -20), reading(2000, -30)]);
  plot.toggle("Right");
  expect(readings(view)).toEqual([reading(500, -40)]);
});

/** Lays out markers that are given as [Hz, dB, pinned], on a plot with one pixel for each Hz and five for each dB. */
function layOut(peaks, previous = []) {
  const markers = peaks.map(([hz, level, pinned = false]) => ({ hz, peak: { level }, pinned, selected: false }));
  const tipOf = ({ hz, peak }) => ({ x: hz, y: -5 * peak.level });
  const area = { left: 0, right: 2000, top: 0, bottom: 600 };
  return layOutLabels({ markers, isSameTone: (a, b) => Math.abs(a - b) < 5 }, tipOf, area, previous);
}

test("labels hold still while their peaks waver, and give way only to a far stronger peak", () => {
  const first = layOut([
    [500, -40],
    [520, -41],
  ]);
  const next = (hz, db, neighbourDb) =>
    layOut(
      [
        [hz, db],
        [520, neighbourDb],
      ],
      first,
    );
  expect(first.map(({ marker }) => marker.hz)).toEqual([500]);
  expect(next(501, -41, -38).map(({ corner }) => corner)).toEqual([first[0].corner]);
  expect(next(500, -40, -30).map(({ marker }) => marker.hz)).toContain(520);
});

test("pinned markers always get a label, and labels stay inside the plot and clear of each other", () => {
  const pins = [1000, 1010, 1020].map((hz) => [hz, -80, true]);
  const labels = layOut([...pins, ...Array.from({ length: 40 }, (_, n) => [51 * n, -(n % 7)])]);
  expect([labels.length, labels.filter(({ marker }) => marker.pinned).length]).toEqual([9, 3]);
  for (const { corner } of labels) {
    expect(corner.x >= 0 && corner.x + LABEL.width <= 2000 && corner.y >= 0).toBe(true);
    const covers = (other) => Math.abs(other.x - corner.x) < LABEL.width && Math.abs(other.y - corner.y) < LABEL.height;
    expect(labels.filter((label) => covers(label.corner))).toHaveLength(1);
  }
});
