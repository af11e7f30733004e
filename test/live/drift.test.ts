import { expect, test } from "vitest";
import { ClockCheck } from "../../src/live/duplex/clock-check.ts";
import { DriftController } from "../../src/live/duplex/drift-controller.ts";
import { PlaybackBuffer } from "../../src/live/duplex/playback-buffer.ts";
import { concat, noise } from "../support/signals.ts";

/** Two clocks, on scripted devices. */

const [RATE, BLOCK] = [48000, 256];
const BLOCK_SECONDS = BLOCK / RATE;

/** An output that takes a block at a time, by its own clock, and whose reports come up to 2 ms late. */
class ScriptedSink {
  sampleRate;
  prefill = 3 * BLOCK;
  queued = 0;
  underruns = 0;
  secondsSinceReport = 0;
  played = [];
  #nextAt;
  #late = noise(997, 3, 0.001);
  #takes = 0;

  constructor(sampleRate = RATE) {
    this.sampleRate = sampleRate;
  }

  runUntil(time) {
    const period = BLOCK / this.sampleRate;
    if (this.#nextAt === undefined && this.queued >= this.prefill) this.#nextAt = time;
    for (; this.#nextAt <= time; this.#nextAt += period, this.#takes++) {
      if (this.queued < BLOCK) {
        [this.queued, this.#nextAt] = [0, undefined];
        this.underruns++;
        return;
      }
      this.queued -= BLOCK;
    }
    this.secondsSinceReport = time - (this.#nextAt - period) - 0.001 - this.#late[this.#takes % 997];
  }

  write([samples], frames) {
    this.queued += frames;
    this.played.push(samples.slice(0, frames));
  }
}

/** Returns the last 8192 samples that were played. Blocks that are due within one of the `stalls` all come at its end. */
function run({ ppm, seconds, signal, sink = new ScriptedSink(), stalls = [], held = false }) {
  const outlet = new PlaybackBuffer(sink, 1, RATE, BLOCK);
  outlet.driftController.isFrozen = held;
  const [block, late] = [new Float32Array(BLOCK), noise(1009, 5, 0.001)];
  for (let count = 0; count * BLOCK_SECONDS < seconds; count++) {
    const due = (count * BLOCK_SECONDS) / (1 + ppm / 1e6) + late[count % 1009];
    sink.runUntil(stalls.find(([from, to]) => due > from && due < to)?.[1] ?? due);
    for (let n = 0; n < BLOCK; n++) block[n] = signal(count * BLOCK + n);
    outlet.push([block]);
    sink.played.splice(0, sink.played.length - 64);
  }
  return { outlet, sink, last: concat(...sink.played).slice(-8192) };
}

/** Returns the residual after a least-squares sine fit, in dB re the signal. The frequency is searched for near `guess`. */
function thdPlusNoise(samples, guess) {
  const dot = (a, b) => {
    let sum = 0;
    for (let n = 0; n < a.length; n++) sum += a[n] * b[n];
    return sum;
  };
  const x = new Float64Array(samples);
  const restAt = (cycles) => {
    const [c, s] = [Math.cos, Math.sin].map((wave) => x.map((_, n) => wave(2 * Math.PI * cycles * n)));
    const [cc, ss, cs, xc, xs] = [dot(c, c), dot(s, s), dot(c, s), dot(x, c), dot(x, s)];
    const [a, b] = [xc * ss - xs * cs, xs * cc - xc * cs].map((value) => value / (cc * ss - cs * cs));
    const residual = x.map((sample, n) => sample - a * c[n] - b * s[n]);
    return dot(residual, residual) / dot(x, x);
  };
  let [low, high] = [guess - 2e-5, guess + 2e-5];
  for (let turn = 0; turn < 45; turn++) {
    const third = (high - low) / 3;
    if (restAt(low + third) < restAt(high - third)) high -= third;
    else low += third;
  }
  return 10 * Math.log10(restAt(low));
}

/** A whole number of kHz repeats every millisecond. */
function toneAt(hz) {
  const period = Array.from({ length: RATE / 1000 }, (_, n) => 0.9 * Math.sin((2 * Math.PI * hz * n) / RATE));
  return (frame) => period[frame % period.length];
}

test.each([
  [300, 1000, RATE],
  [-300, 1000, RATE],
  [300, 15000, RATE],
  [-300, 1000, 44100],
])(
  "with the input %d ppm fast, a tone of %d Hz reaches an output at %d Hz with THD+N under −110 dB",
  (ppm, hz, rate) => {
    const { sink, outlet, last } = run({ ppm, seconds: 90, signal: toneAt(hz), sink: new ScriptedSink(rate) });
    expect([sink.underruns, outlet.droppedFrames]).toEqual([0, 0]);
    expect(thdPlusNoise(last, (hz * (1 + ppm / 1e6)) / rate)).toBeLessThan(-110);
    expect(last.reduce((sum, x) => sum + x * x, 0) / last.length).toBeCloseTo(0.405, 2);
  },
);

test("on one clock every sample stays as it is, and a stall's backlog is dropped", () => {
  const samples = noise(4096);
  const { sink, outlet, last } = run({
    ppm: 0,
    seconds: 60,
    signal: (frame) => samples[frame % 4096],
    stalls: [[20, 20.5]],
  });
  const start = samples.indexOf(last[0]);
  expect(last).toEqual(last.map((_, n) => samples[(start + n) % 4096]));
  expect([sink.underruns, outlet.driftController.drift]).toEqual([1, 0]);
  expect(outlet.droppedFrames / RATE).toBeCloseTo(0.5, 1);
  expect(sink.queued).toBeLessThanOrEqual(5 * BLOCK);
});

/** Twice a second for 15 s, the thread is held up for 100 ms. */
const BUSY_SPELL = Array.from({ length: 30 }, (_, count) => [1 + count / 2, 1.1 + count / 2]);

test.each([
  ["is short again after a pause", { pause: [80, 82] }, true],
  ["stays long through a pause that comes before a calm minute", { pause: [30, 32] }, false],
  ["stays long through half a second of silence", { pause: [80, 80.5] }, false],
  ["stays long through a measurement's silence", { pause: [80, 82], held: true }, false],
])("a queue that grew while the machine was busy %s", (_, { pause: [from, to], held }, isShort) => {
  const signal = (frame) => (frame >= from * RATE && frame < to * RATE ? 0 : 0.5);
  const after = (seconds) => run({ ppm: 0, seconds, signal, stalls: BUSY_SPELL, held });
  const [before, { sink, outlet }] = [after(20), after(90)];
  expect(before.sink.queued / RATE).toBeGreaterThan(0.1);
  expect([sink.underruns, outlet.droppedFrames, outlet.driftController.drift]).toEqual([
    before.sink.underruns,
    before.outlet.droppedFrames,
    0,
  ]);
  if (isShort) expect(sink.queued).toBeLessThanOrEqual(6 * BLOCK);
  else expect(Math.abs(sink.queued - before.sink.queued)).toBeLessThanOrEqual(BLOCK);
});

test.each([300, -300, 2])(
  "over a day at %d ppm, which wanders with the temperature, the latency holds within 2 ms",
  (ppm) => {
    const blockSeconds = BLOCK_SECONDS;
    const driftController = new DriftController(blockSeconds, 0.01);
    const jitter = noise(10007, 7, 0.001);
    let [level, worst] = [0.02, 0];
    for (let count = 0, drift = 0; count * blockSeconds < 86400; count++) {
      if (count % 100 === 0) drift = (ppm + 10 * Math.sin((2 * Math.PI * count * blockSeconds) / 3600)) / 1e6;
      level += (drift - driftController.drift) * blockSeconds;
      driftController.observe(level + jitter[count % 10007]);
      worst = Math.max(worst, Math.abs(level - 0.02));
    }
    expect(worst).toBeLessThan(0.002);
  },
);

/** The queue's levels in ms, a third of a second apart, between two sinks of one PulseAudio on a busy machine. */
const BUSY_LEVELS = [
  45.98, 45.56, 45.69, 44.77, 45.24, 45.18, 45.07, 45.35, 44.72, 44.36, 43.5, 45.24, 46.64, 45.35, 43.7, 43.87, 44.17,
];

test.each([0, 300, -300])(
  "jitter on a busy machine is not mistaken for drift, and a drift of %d ppm is still found",
  (ppm) => {
    const driftController = new DriftController(BLOCK_SECONDS, 0.008);
    let moved = 0;
    for (let count = 0; count * BLOCK_SECONDS < 600; count++) {
      moved += (ppm / 1e6 - driftController.drift) * BLOCK_SECONDS;
      driftController.observe(moved + BUSY_LEVELS[Math.floor(count / 63) % BUSY_LEVELS.length] / 1000);
    }
    expect(Math.abs(1e6 * driftController.drift - ppm)).toBeLessThanOrEqual(Math.abs(ppm) / 10);
  },
);

test.each([
  ["a steady input", () => 0, 0, 0],
  ["a clock that is 1000 ppm slow", (time) => time / 1000, 0, 0],
  ["a hold-up that is made up for", (time) => (time > 5 && time < 7 ? 7 - time : 0), 0, 0],
  ["a loss of 20 ms", (time) => (time > 5 ? 0.02 : 0), 900, 1020],
])("the clock's count of lost frames, for %s", (_, lateness, least, most) => {
  const check = new ClockCheck(RATE, 0.008);
  const jitter = noise(1009, 5, 0.002);
  for (let count = 0; count * BLOCK_SECONDS < 20; count++)
    check.addFrames(BLOCK, count * BLOCK_SECONDS + lateness(count * BLOCK_SECONDS) + jitter[count % 1009]);
  expect(check.lostFrames).toSatisfy((frames) => frames >= least && frames <= most);
});

test.each([
  ["hides a step of that size", 0.02, 5, 0],
  ["hides no larger loss", 0.05, 5, 2400],
  ["hides no later loss", 0.02, 7, 960],
])("a buffer of 21 ms that may shrink at 5 s %s", (_, stepSeconds, stepAt, lost) => {
  const check = new ClockCheck(RATE, 0.008);
  for (let count = 0; count * BLOCK_SECONDS < 10; count++) {
    const time = count * BLOCK_SECONDS;
    if (count === Math.floor(5 / BLOCK_SECONDS)) check.allowLag(0.021);
    check.addFrames(BLOCK, time + (time > stepAt ? stepSeconds : 0));
  }
  expect(check.lostFrames).toBe(lost);
});
