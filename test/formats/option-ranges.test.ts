import { expect, test } from "vitest";
import { parseSettings } from "../../src/formats/settings.ts";

/** The lowest and the highest value that the first release stored in each numeric setting. */
const RELEASED = {
  averagingSeconds: [0.01, 600],
  tilt: [-12, 12],
  scopeMs: [0.1, 200],
  spectrogramSeconds: [1, 600],
  calibratorDb: [0, 200],
  size: [256, 1048576],
  overlap: [0, 0.96875],
  bands: [1, 48],
  smoothing: [0, 48],
  distortionBand: { fromHz: [1, 1e6], toHz: [2, 1e6] },
  comparison: { toleranceDb: [0, 200], bands: [0, 48], fromHz: [0, 1e6], toHz: [1, 1e6] },
  recording: {
    everySeconds: [0.1, 86400],
    fromHz: [0, 1e6],
    toHz: [1, 1e6],
    levelDb: [-300, 300],
    holdOffSeconds: [0, 86400],
  },
  generator: { levelDb: [-120, 0], firstHz: [1, 1e6], secondHz: [1, 1e6], seconds: [0.05, 600] },
  measuring: { seconds: [2, 60], decaySeconds: [0.5, 20] },
  correction: {
    fromHz: [1, 1e6],
    toHz: [1, 1e6],
    maxBoostDb: [0, 40],
    tilt: [-12, 12],
    bassDb: [-24, 24],
    offsetDb: [-40, 40],
    parametric: [0, 32],
  },
};

const pick = (group, end) =>
  Object.fromEntries(
    Object.entries(group).map(([key, each]) => [key, Array.isArray(each) ? each[end] : pick(each, end)]),
  );
const open = (settings) => parseSettings(JSON.stringify({ format: "earglass-settings", version: 1, ...settings }));

test.each([0, 1])("settings at end %i of every released range open unchanged", (end) => {
  const stored = { ...pick(RELEASED, end), levelRange: { from: -240, to: 60 }, frequencyRange: { from: 0, to: 1e6 } };
  expect(open(stored)).toMatchObject(stored);
});

test("a stored generator level above full scale falls back, although a file may be that loud", () => {
  expect(open({ generator: { levelDb: 20, seconds: 7 } }).generator).toMatchObject({ levelDb: -40, seconds: 7 });
});
