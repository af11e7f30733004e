import { expect, test } from "vitest";
import { memorySource } from "../../src/formats/audio/audio-file.ts";
import { importSnapshots } from "../../src/formats/snapshot/import.ts";
import { audioKind } from "../../src/measure/audio-kind.ts";
import { madeRoom, sweepOf, throughRoom } from "../support/rooms.ts";
import { concat, mix, noise, silence, toneOf } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const signalOf = (seconds, at) => new Float32Array(Math.round(48000 * seconds)).map((_, n) => at(n / 48000));
const decay = (seconds, length) =>
  noise(Math.round(48000 * length), 3).map((sample, n) => sample * 10 ** ((-3 * n) / (48000 * seconds)));
const noisy = (samples, amplitude) => mix(samples, noise(samples.length, 8, amplitude));
const padded = (samples) => concat(silence(0.2), samples, silence(1.5));
const note = (hz) => signalOf(0.25, (t) => Math.exp(-8 * t) * Math.sin(2 * Math.PI * hz * t) ** 3);
const MELODY = concat(...[440, 660, 330, 550, 440, 880, 330, 660].map(note));
const SWEEP = sweepOf({ seconds: 0.8 });

test.each([
  ["a long hall that was cut off at −20 dB", () => decay(8, 2.7)],
  ["a late room only 25 dB above the noise", () => noisy(concat(silence(1.5), decay(0.6, 1.5)), 0.056)],
  ["a room under rumble", () => mix(concat(madeRoom(0.3), silence(1)), toneOf(11, -26, 1.5))],
  [
    "a subwoofer with a ringing mode",
    () => signalOf(1.5, (t) => (1 - Math.exp(-40 * t)) * Math.exp(-5 * t) * Math.sin(220 * t)),
  ],
  ["a linear-phase band-pass of 2 Hz", () => signalOf(2, (t) => Math.exp(-8 * (t - 1) ** 2) * Math.cos(600 * (t - 1)))],
  [
    "a direct sound and a stronger echo",
    () =>
      concat(
        decay(0.7, 0.5).map((sample) => sample / 2),
        decay(0.7, 0.7),
      ),
  ],
  ["a filter that wraps around its end", () => concat(decay(0.01, 0.3), decay(0.01, 0.3).reverse())],
  ["a moving average", () => new Float32Array(64).fill(1 / 64)],
])("%s is an impulse response", (_, samples) => expect(audioKind([samples()], 48000)).toBe("impulse response"));

test.each([
  ["a sweep in a room", "sweep", () => padded(throughRoom(SWEEP, madeRoom(0.4), 1e-4))],
  ["a subwoofer's sweep", "sweep", () => padded(sweepOf({ seconds: 1, to: 200 }))],
  ["a falling sweep", "sweep", () => padded(SWEEP.toReversed())],
  ["a tone between silences", "tone", () => padded(toneOf(1000, -20, 0.5))],
  ["a burst of noise", "noise", () => padded(noise(24000))],
  ["50 ms of noise", "noise", () => noise(2400)],
  ["a melody that ends in silence", "music", () => padded(MELODY)],
])("%s is known as %s", (_, kind, samples) => expect(audioKind([silence(0.1), samples()], 48000)).toBe(kind));

const imported = (...channels) => importSnapshots(memorySource("take.wav", wavFile(channels)), () => {});

test("the window imports each channel of an impulse response, and says what to do with a recorded sweep", async () => {
  const click = (height) => concat(silence(0.01), [height], silence(0.05));
  const snapshots = await imported(click(0.5), click(0.1));
  expect(snapshots.map(({ speaker, delay, channels }) => [speaker, delay, channels[0].levels[100]])).toEqual([
    [1, expect.closeTo(0.01, 6), expect.closeTo(-6.021, 2)],
    [2, expect.closeTo(0.01, 6), -20],
  ]);
  await expect(imported(padded(SWEEP))).rejects.toThrow(/holds a sweep.* earglass transfer SWEEP take\.wav -o /);
});

test("an impulse response with much noise is read, with a warning", async () => {
  // The click has an energy of 1, and the noise 24000 · 0.005² / 3 = 0.2, which is a sixth of the sum.
  const [{ warnings }] = await imported(noisy(concat([1], silence(0.5)), 0.005));
  expect(warnings).toEqual([expect.stringMatching(/^About 1[5-7] % of the energy in take.wav is noise/)]);
});
