import { expect, test } from "vitest";
import { levelAdvice, nextAmbientDb } from "../../src/ui/measure/level-check.ts";

/** The readings before the noise, and those while it plays, in dBFS. */
test.each([
  ["a quiet room", [-70, -71], [-50, -30], /level is good/],
  ["a loud hum that the noise does not reach", [-20, -20], [-20, -19], /barely picks up/],
  ["a hum that began after silence", [-300, ...Array(12).fill(-20)], [-20], /barely picks up/],
  ["noise that was stopped and started at once", [-70, -30], [-30, -30], /level is good/],
  ["noise that began before any reading", [], [-30, -30], /level is good/],
  ["silence", [-300], [-300], /is low/],
])("the level check of %s", (_, before, during, expected) => {
  const meterAt = (rmsDb) => ({ rmsDb, heldPeakDb: rmsDb + 10 });
  const follow = (playing) => (ambientDb, db) => nextAmbientDb(ambientDb, meterAt(db), playing);
  const ambientDb = during.reduce(follow(true), before.reduce(follow(false), undefined));
  expect(levelAdvice(meterAt(during.at(-1)), { playing: true, ambientDb })[0]).toMatch(expected);
});
