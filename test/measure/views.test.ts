import { expect, test } from "vitest";
import { measurementOf, transferSnapshot } from "../../src/formats/snapshot/response.ts";
import { parseSnapshot, serializeSnapshot } from "../../src/formats/snapshot/schema.ts";
import { measureTransfer } from "../../src/measure/dual-fft/transfer.ts";
import { measureRoom } from "../../src/measure/room/room.ts";
import { decayView } from "../../src/measure/views/over-time.ts";
import { VIEWS } from "../../src/measure/views/views.ts";
import { madeRoom, sweepOf, throughRoom } from "../support/rooms.ts";

/** Measured with a sweep, saved and read back. */
function stored(room) {
  const x = sweepOf({ seconds: 1.5 });
  const transfer = measureTransfer(
    { name: "x", samples: x },
    { name: "y", samples: throughRoom(x, room, 1e-7) },
    48000,
  );
  return measurementOf(parseSnapshot(serializeSnapshot(transferSnapshot(transfer, {})), "stored"));
}
const placeOf = ({ x }, wanted) => Array.from(x).findIndex((each) => each >= wanted - 1e-9);
const at = (view, wanted, trace = 0) => view.traces[trace].y[placeOf(view, wanted)];

/** A direct sound at 10 ms, and an echo of half its size at 20 ms. */
const ECHO = stored(new Float32Array(24000).fill(1, 480, 481).fill(0.5, 960, 961));

test("an echo's comb shows in magnitude, phase and group delay", () => {
  expect([1000, 1050].map((hz) => at(VIEWS.magnitude(ECHO), hz))).toEqual(
    [3.52, -6.02].map((db) => expect.closeTo(db, 1)),
  );
  expect(at(VIEWS.magnitude(ECHO, { smoothing: 1 }), 5000)).toBeCloseTo(10 * Math.log10(1.25), 1);
  expect(at(VIEWS.phase(ECHO), 1025)).toBeCloseTo(-26.57, -0.3);
  // At a peak a·τ/(1 + a), and as the mean by power a²·τ/(1 + a²).
  expect(at(VIEWS["group-delay"](ECHO), 1000)).toBeCloseTo(0.01 / 3, 4);
  expect(at(VIEWS["group-delay"]({ ...ECHO, impulse: undefined }), 1000)).toBeCloseTo(0.01 / 3, 4);
  expect(at(VIEWS["group-delay"](ECHO, { smoothing: 1 }), 5000)).toBeCloseTo(0.002, 4);
});

test("a gate keeps the echo out, and says nothing below 1/T", () => {
  const view = VIEWS.magnitude(ECHO, { gate: { from: 0.005, to: 0.018 } });
  expect(view.x[0]).toBeCloseTo(125, -0.6);
  for (const hz of [1000, 1050, 10000]) expect(Math.abs(at(view, hz))).toBeLessThan(0.1);
  expect(() => VIEWS.magnitude(ECHO, { gate: { to: 0.005 } })).toThrow(/before the sound starts at 10.00 ms/);
});

test("a window of 10 cycles holds the echo in the bass, and not in the treble", () => {
  const view = VIEWS.magnitude(ECHO, { cycles: 10 });
  const hz = view.x[placeOf(view, 200)];
  expect(at(view, 200)).toBeCloseTo(10 * Math.log10(1.25 + Math.cos(2 * Math.PI * hz * 0.01)), 1);
  expect(at(view, 2050)).toBeCloseTo(0, 1);
});

test("unwrapped phase runs on past 180°", () => {
  const late = { ...ECHO, delay: 0.009 };
  const gate = { to: 0.018 };
  const view = VIEWS["unwrapped-phase"](late, { gate });
  expect(at(view, 6000)).toBeCloseTo(-6 * 360, -0.5);
  expect(at(VIEWS.phase(late, { gate, smoothing: 48 }), 1250)).toBeCloseTo(-90, -0.7);
});

test("the impulse and its energy stand at their true times", () => {
  expect([0.01, 0.02].map((time) => at(VIEWS.impulse(ECHO), time))).toEqual(
    [0.84, 0.42].map((tap) => expect.closeTo(tap, 1.7)),
  );
  expect([0.01, 0.02].map((time) => at(VIEWS.energy(ECHO), time))).toEqual(
    [0, -6.02].map((db) => expect.closeTo(db, 1)),
  );
});

test("a resonance falls through the waterfall at its own rate", () => {
  const ringing = (n) => 0.01 * Math.sin((2 * Math.PI * 200 * n) / 48000) * 10 ** ((-3 * n) / 24000);
  const view = VIEWS.waterfall(stored(new Float32Array(36000).map((_, n) => (n === 0 ? 1 : ringing(n)))), {
    seconds: 0.2,
    slices: 5,
  });
  expect(view.times[3]).toBeCloseTo(0.15, 9);
  expect(at(view, 200, 1) - at(view, 200, 3)).toBeCloseTo(12, 0);
  expect([at(view, 5000, 0), at(view, 5000, 1) < -60]).toEqual([expect.closeTo(0, 1), true]);
});

test("a decay curve and its fitted line fall at the room's rate", () => {
  const view = decayView(measureRoom({ samples: madeRoom(1), sampleRate: 48000, start: 0 }));
  const trace = view.traces.findIndex(({ name }) => name === "8000 Hz");
  expect(view.traces[trace + 1]).toMatchObject({ name: "8000 Hz T30 line", dashed: true });
  for (const each of [trace, trace + 1]) expect(at(view, 0.2, each) - at(view, 0.4, each)).toBeCloseTo(12, 0);
});

test("where there is more noise than response, a view has no reading", () => {
  const { response } = ECHO;
  const coherence = response.frequencies.map((hz) => (hz > 200 && hz < 400 ? 0.1 : 1));
  const view = VIEWS.magnitude({ ...ECHO, response: { ...response, coherence } });
  expect([at(view, 300), at(view, 1000)]).toEqual([Number.NaN, expect.closeTo(3.52, 1)]);
});
