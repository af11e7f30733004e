import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Limiter } from "../../src/filter/limiter.ts";
import { memorySource, openAudioFile, readAllChannels } from "../../src/formats/audio/audio-file.ts";
import { HowlGuard } from "../../src/live/graph/howl-guard.ts";
import { hasSamples, sample } from "../support/samples.ts";
import { largestDifference, noise, toneOf } from "../support/signals.ts";

const [RATE, BLOCK, SECONDS] = [16000, 128, 8];
const LENGTH = RATE * SECONDS;
const gainOf = (db) => 10 ** (db / 20);
const peakOf = (samples) => samples.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0);

/**
 * Plays `source` through a gain, the guard and the limiter. `echoes` are the [seconds, gain] of each path from the
 * output back to the input, and `clips` gives the input a converter's range.
 */
function run(source, gainDb, { echoes = [], clips = false, rate = RATE } = {}) {
  const [guard, limiter, gain] = [new HowlGuard(rate, 1, 1), new Limiter(rate), gainOf(gainDb)];
  const paths = echoes.map(([seconds, level]) => ({ delay: Math.round(seconds * rate), level }));
  const [guarded, played] = [new Float32Array(source.length), new Float32Array(source.length)];
  let overloadAt = null;
  let cutAt = null;
  for (let start = 0; start < source.length; start += BLOCK) {
    const input = source.slice(start, start + BLOCK).map((x, n) => {
      for (const { delay, level } of paths) x += start + n < delay ? 0 : level * played[start + n - delay];
      return clips ? Math.max(-1, Math.min(1, x)) : x;
    });
    const output = input.map((x) => gain * x);
    if (peakOf(input) >= Math.min(1, 1 / gain)) overloadAt ??= start / rate;
    guard.process([input], [output]);
    guarded.set(output, start);
    limiter.process([output], [played.subarray(start, start + BLOCK)]);
    if (guard.isTripped) cutAt ??= start / rate;
  }
  return { guard, guarded, played, overloadAt, cutAt };
}

/** The direct sound after 30 ms, and reflections that die away over 0.2 s. */
const room = (gain) => [
  [0.03, gain],
  ...Array.from(noise(12, 4), (x, n) => [0.033 + 0.0163 * n + 0.002 * x, 0.5 * gain * x * 0.8 ** n]),
];

test.each([
  ["a loopback of 30 ms with a tone", toneOf(997, -20, SECONDS, RATE), 3, { echoes: [[0.0301, 1]] }],
  ["a loopback of 230 ms with a bass tone", toneOf(61, -20, SECONDS, RATE), 3, { echoes: [[0.2293, 1]] }],
  ["a loopback of 600 ms with noise", noise(LENGTH, 1, 0.3), 3, { echoes: [[0.6, 1]] }],
  ["a room and a filter that boosts", noise(LENGTH, 2, 0.001), 12, { echoes: room(0.4), clips: true }],
  ["a room that clips the microphone", noise(LENGTH, 3, 0.001), -6, { echoes: room(4), clips: true }],
])("the howl of %s is muted within four seconds, and stays muted", (_, source, gainDb, loop) => {
  const { played, overloadAt, cutAt } = run(source, gainDb, loop);
  expect(cutAt).toBeGreaterThan(overloadAt);
  expect(cutAt - overloadAt).toBeLessThan(4);
  expect(peakOf(played.subarray((cutAt + 0.05) * RATE))).toBe(0);
});

const signal = (sampleAt) => Float32Array.from({ length: LENGTH }, (_, n) => sampleAt(n / RATE));
const wave = (cycles) => Math.sin(2 * Math.PI * cycles);
const FULL_SCALE = {
  "a tone": toneOf(997, 0, SECONDS, RATE),
  "a tone of 20 Hz": toneOf(20, 0, SECONDS, RATE),
  "a sweep": signal((t) => wave(((20 * SECONDS) / Math.log(350)) * 350 ** (t / SECONDS))),
  "a tone that fades in at 30 dB a second": signal((t) => Math.min(1, gainOf(30 * (t - 2))) * wave(997 * t)),
  "a tremolo": signal((t) => (0.8 + 0.2 * wave(50 * t)) * wave(997 * t)),
  "a drum loop": signal((t) => Math.exp(-3 * (t % 0.25)) * wave(60 * (t % 0.25))),
  "white noise": noise(LENGTH),
};

test.each(Object.entries(FULL_SCALE))("%s at full scale passes bit for bit", (_, source) => {
  expect(largestDifference(run(source, 0).guarded, source)).toBe(0);
});

test.each(Object.entries(FULL_SCALE))("%s that overloads the limiter loses 3 dB at most", (_, source) => {
  const { guarded, cutAt } = run(source, 12);
  expect(cutAt).toBeNull();
  expect(source.every((x, n) => Math.abs(guarded[n]) >= Math.abs(x) * gainOf(12 - 3))).toBe(true);
});

test("a loop whose gain is below 1 is left alone", () => {
  expect(run(noise(LENGTH, 1, 0.2), -3, { echoes: [[0.05, 1]] }).cutAt).toBeNull();
});

test("after a reset, the sound passes again", () => {
  const { guard } = run(noise(LENGTH, 1, 0.3), 3, { echoes: [[0.05, 1]] });
  expect(guard.isTripped).toBe(true);
  guard.reset();
  const [input, output] = [toneOf(997, -20, 1, RATE), toneOf(997, -20, 1, RATE)];
  guard.process([input], [output]);
  expect(largestDifference(output.subarray(RATE / 20), input.subarray(RATE / 20))).toBe(0);
});

test.skipIf(!hasSamples).each(["strings-brahms", "trumpet", "speech-librispeech"])(
  "the recording %s is unchanged by a small overload, and is not cut by a gross one",
  async (name) => {
    const file = await openAudioFile(memorySource(name, readFileSync(sample(`audio/${name}.ogg`))));
    const rate = file.info.sampleRate;
    const samples = (await readAllChannels(file))[0].subarray(0, 15 * rate);
    const peak = peakOf(samples);
    const music = samples.map((x) => x / peak);
    const expected = music.map((x) => gainOf(3) * x);
    expect(largestDifference(run(music, 3, { rate }).guarded, expected)).toBe(0);
    expect(run(music, 24, { rate }).cutAt).toBeNull();
  },
);

test("once it is compiled, the guard allocates nothing, during a test or outside one", () => {
  const script = `
    import { getHeapStatistics } from "node:v8";
    import { HowlGuard } from "${new URL("../../dist/src/live/graph/howl-guard.js", import.meta.url)}";
    HowlGuard.warmUp();
    const guard = new HowlGuard(48000, 1, 1);
    const [input, output] = [0, 1].map(() => [Float32Array.from({ length: 128 }, (_, n) => 1.5 * Math.sin(Math.PI * n / 8))]);
    function allocatedBytes() {
      gc();
      const before = getHeapStatistics().used_heap_size;
      guard.reset();
      for (let block = 0; block < 3000; block++) {
        output[0].set(input[0]);
        guard.process(input, output);
      }
      return getHeapStatistics().used_heap_size - before;
    }
    console.log(Array.from({ length: 10 }, allocatedBytes).at(-1));`;
  const flags = ["--expose-gc", "--no-concurrent-recompilation", "--min-semi-space-size=16", "--input-type=module"];
  // One boxed number in each block would be 48 kB. The measurement itself takes a few hundred bytes.
  expect(Math.abs(Number(execFileSync(process.execPath, [...flags, "-e", script])))).toBeLessThan(4000);
});
