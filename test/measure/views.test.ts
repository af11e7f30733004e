import { expect, test } from "vitest";
import { transfer } from "../../src/api/transfer.ts";
import { view } from "../../src/api/view.ts";
import { measurementToSnapshot, snapshotToMeasurements } from "../../src/formats/snapshot/measurement.ts";
import { parseSnapshot, serializeSnapshot } from "../../src/formats/snapshot/schema.ts";
import { measureRoom } from "../../src/measure/room/room.ts";
import { decayView } from "../../src/measure/views/over-time.ts";
import { madeRoom, recording, sweepOf, throughRoom } from "../support/rooms.ts";

/** Measured with a sweep, saved and read back. */
function stored(room) {
  const x = sweepOf({ seconds: 1.5 });
  const measurement = transfer(recording("x", x), recording("y", throughRoom(x, room, 1e-7)));
  return snapshotToMeasurements(parseSnapshot(serializeSnapshot(measurementToSnapshot(measurement)), "stored"))[0];
}
const placeOf = ({ x }, wanted) => Array.from(x).findIndex((each) => each >= wanted - 1e-9);
const at = (result, wanted, trace = 0) => result.traces[trace].y[placeOf(result, wanted)];

/** A direct sound at 10 ms, and an echo of half its size at 20 ms. */
const ECHO = stored(new Float32Array(24000).fill(1, 480, 481).fill(0.5, 960, 961));

test("an echo's comb shows in magnitude, phase and group delay", () => {
  expect([1000, 1050].map((hz) => at(view(ECHO, "magnitude"), hz))).toEqual(
    [3.52, -6.02].map((db) => expect.closeTo(db, 1)),
  );
  expect(at(view(ECHO, "magnitude", { smoothing: 1 }), 5000)).toBeCloseTo(10 * Math.log10(1.25), 1);
  expect(at(view(ECHO, "phase"), 1025)).toBeCloseTo(-26.57, -0.3);
  // At a peak a·τ/(1 + a), and as the mean by power a²·τ/(1 + a²).
  expect(at(view(ECHO, "group-delay"), 1000)).toBeCloseTo(0.01 / 3, 4);
  expect(at(view({ ...ECHO, impulse: undefined }, "group-delay"), 1000)).toBeCloseTo(0.01 / 3, 4);
  expect(at(view(ECHO, "group-delay", { smoothing: 1 }), 5000)).toBeCloseTo(0.002, 4);
});

test("a gate excludes the echo, and gives no reading below 1/T", () => {
  const result = view(ECHO, "magnitude", { gateSeconds: 0.008 });
  expect(result.x[0]).toBeCloseTo(125, -0.6);
  for (const hz of [1000, 1050, 10000]) expect(Math.abs(at(result, hz))).toBeLessThan(0.1);
  expect(() => view(ECHO, "magnitude", { gateSeconds: 0.00005 })).toThrow(/too short for any frequency/);
});

test("a window of 10 cycles holds the echo in the bass, and not in the treble", () => {
  const result = view(ECHO, "magnitude", { cycles: 10 });
  const hz = result.x[placeOf(result, 200)];
  expect(at(result, 200)).toBeCloseTo(10 * Math.log10(1.25 + Math.cos(2 * Math.PI * hz * 0.01)), 1);
  expect(at(result, 2050)).toBeCloseTo(0, 1);
});

test("unwrapped phase runs on past 180°", () => {
  const late = { ...ECHO, delaySeconds: 0.009 };
  const gateSeconds = 0.008;
  const result = view(late, "unwrapped-phase", { gateSeconds });
  expect(at(result, 6000)).toBeCloseTo(-6 * 360, -0.5);
  expect(at(view(late, "phase", { gateSeconds, smoothing: 48 }), 1250)).toBeCloseTo(-90, -0.7);
});

test("the impulse and its energy stand at their true times", () => {
  expect([0.01, 0.02].map((time) => at(view(ECHO, "impulse"), time))).toEqual(
    [0.84, 0.42].map((tap) => expect.closeTo(tap, 1.7)),
  );
  expect([0.01, 0.02].map((time) => at(view(ECHO, "energy"), time))).toEqual(
    [0, -6.02].map((db) => expect.closeTo(db, 1)),
  );
});

test("a resonance falls through the waterfall at its own rate", () => {
  const ringing = (n) => 0.01 * Math.sin((2 * Math.PI * 200 * n) / 48000) * 10 ** ((-3 * n) / 24000);
  const resonance = stored(new Float32Array(36000).map((_, n) => (n === 0 ? 1 : ringing(n))));
  const result = view(resonance, "waterfall", { spanSeconds: 0.25 });
  expect([2, 6].map((slice) => result.traces[slice].name)).toEqual(["50 ms", "150 ms"]);
  expect(at(result, 200, 2) - at(result, 200, 6)).toBeCloseTo(12, 0);
  expect([at(result, 5000, 0), at(result, 5000, 2) < -60]).toEqual([expect.closeTo(0, 1), true]);
});

test("a decay curve and its fitted line fall at the room's rate", () => {
  const result = decayView(measureRoom({ samples: madeRoom(1), sampleRate: 48000, startSeconds: 0 }));
  const trace = result.traces.findIndex(({ name }) => name === "8000 Hz");
  expect(result.traces[trace + 1]).toMatchObject({ name: "8000 Hz T30 line", dashed: true });
  for (const each of [trace, trace + 1]) expect(at(result, 0.2, each) - at(result, 0.4, each)).toBeCloseTo(12, 0);
});

test("where there is more noise than response, a view has no reading", () => {
  const coherence = ECHO.frequencies.map((hz) => (hz > 200 && hz < 400 ? 0.1 : 1));
  const result = view({ ...ECHO, coherence }, "magnitude");
  expect([at(result, 300), at(result, 1000)]).toEqual([Number.NaN, expect.closeTo(3.52, 1)]);
});
