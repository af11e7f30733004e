/** Made rooms of 0.3 to 3 s, with SoX as a recorder whose clock is off. */

import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { measure, prepareSweep } from "../../src/api/measure.ts";
import { transfer } from "../../src/api/transfer.ts";
import { measureRoom } from "../../src/measure/room/room.ts";
import { gainDb, logSpaced } from "../support/direct-convolution.ts";
import { distorted, madeRoom, recording, responseErrors, throughRoom } from "../support/rooms.ts";
import { mix, noise } from "../support/signals.ts";

const take = (run, samples) => measure(run, recording("y", samples));
const sweepRun = (options) => prepareSweep({ channelCount: 1, marksChannel: 0, ...options });

function recorded(samples, ppm) {
  const raw = (rate) => ["-t", "f32", "-c", "1", "-r", `${rate}`, "-"];
  const bytes = execFileSync("sox", ["-V1", ...raw(48000), ...raw(48000 * (1 + ppm / 1e6)), "rate", "-v"], {
    input: new Uint8Array(samples.buffer),
    maxBuffer: 1 << 28,
  });
  return new Float32Array(Uint8Array.from(bytes).buffer);
}

test.each([
  [0.3, 100],
  [1, -100],
  [3, 100],
])("a room of %f s, with the clock %i ppm off, gives its response, delay and T30", (seconds, ppm) => {
  const room = madeRoom(seconds, 480.37);
  const signal = sweepRun({ sampleRate: 48000, levelDb: -14, seconds: 2, decaySeconds: 1.2 * seconds });
  const result = take(signal, recorded(throughRoom(signal.outputs[0], room, 1e-5), ppm));
  const { db, degrees } = responseErrors(result, room, 480.37);
  expect(db).toBeLessThan(0.1);
  expect(degrees).toBeLessThan(2);
  expect(Math.abs(result.delaySeconds * 48000 - 480.37)).toBeLessThan(0.1);
  expect(Math.abs(result.driftPpm - ppm)).toBeLessThan(0.1);
  expect(result.warnings).toEqual([]);
  const { bands } = measureRoom(result.impulse);
  // Below these octaves, a made room's own noise strays further from its design.
  for (const { values } of bands.slice(-2)) expect(Math.abs(values.t30 / seconds - 1)).toBeLessThan(0.03);
});

/** Over a sixth of an octave. */
const roomDb = (room, hz) => {
  const powers = logSpaced(hz / 2 ** (1 / 12), hz * 2 ** (1 / 12), 150).map((each) => 10 ** (gainDb(room, each) / 10));
  return 10 * Math.log10(powers.reduce((a, b) => a + b) / powers.length);
};

test.each([0.3, 3])("known harmonics are read within 0.5 dB in a room of %f s, and no others", (seconds) => {
  const room = madeRoom(seconds);
  const signal = sweepRun({ sampleRate: 48000, levelDb: 0, seconds: 4, toHz: 7000, decaySeconds: seconds });
  const { harmonics } = take(
    signal,
    recorded(throughRoom(distorted(mix(signal.sweep, signal.marks)), room, 1e-6), 100),
  );
  // x + 0.1x² + 0.04x³ has a fundamental of 1.03, and harmonics of 0.05 and 0.01.
  for (const [index, amplitude] of [0.05, 0.01].entries()) {
    const { order, frequencies, levels } = harmonics[index];
    for (const hz of [62.5, 250]) {
      const expected = 20 * Math.log10(amplitude / 1.03) + roomDb(room, order * hz) - roomDb(room, hz);
      expect(Math.abs(levels[frequencies.findIndex((each) => each > 0.99 * hz)] - expected)).toBeLessThan(0.5);
    }
  }
  expect(Math.max(...harmonics[2].levels, ...harmonics[3].levels)).toBeLessThan(-70);
});

test.each([0.5, 1, 2])("noise through a room of %f s gives an impulse response with that decay", (seconds) => {
  const room = madeRoom(seconds);
  const x = noise(10 * 48000, 5, 0.1);
  const { impulse, warnings } = transfer(recording("x", x), recording("y", throughRoom(x, room, 1e-4)));
  const [own, made] = [impulse.samples, room].map(
    (samples) => measureRoom({ samples, sampleRate: 48000, startSeconds: 0 }).bands,
  );
  for (const band of [2, 4, 6]) expect(own[band].values.t20 / made[band].values.t20).toBeCloseTo(1, 1.4);
  expect(own[6].values.t20 / seconds).toBeCloseTo(1, 1);
  expect(warnings).toEqual([]);
});
