import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { earglass, earglassJson } from "../support/command.ts";
import { gainDb, logSpaced } from "../support/direct-convolution.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { noise, sine } from "../support/signals.ts";
import { delayed, peaksDb, throughPeaks } from "../support/systems.ts";
import { readFloatWav, wavFile } from "../support/wav.ts";

const RESONANCES = [
  [70, 9, 3],
  [450, -4, 1.5],
  [2200, 9, 4],
  [9000, 5, 2],
];
const curveFile = (levelAt) =>
  temporaryFile(
    "curve.txt",
    logSpaced(10, 24000, 2000)
      .map((hz) => `${hz} ${levelAt(hz)}`)
      .join("\n"),
  );

function correct(measurement, ...flags) {
  const output = join(temporaryFolder(), "fir.wav");
  const { status, stdout, stderr } = earglass(["correct", measurement, "--rate", "48000", "-o", output, ...flags]);
  expect(status, stderr).toBe(0);
  const [taps] = readFloatWav(readFileSync(output)).channels;
  return { stdout, stderr, taps, gain: (hz) => gainDb(taps, hz) };
}

/** RMS about the mean. */
function spread(levelAt, from = 20, to = 20000) {
  const levels = logSpaced(from, to, 400).map(levelAt);
  const mean = levels.reduce((a, b) => a + b) / levels.length;
  return Math.sqrt(levels.reduce((sum, db) => sum + (db - mean) ** 2, 0) / levels.length);
}

test.each(["minimum", "linear"])("resonances of 9 dB are corrected to within 0.5 dB RMS, with %s phase", (phase) => {
  const { gain, taps } = correct(
    curveFile((hz) => 85 + peaksDb(RESONANCES, hz)),
    "--phase",
    phase,
  );
  expect(spread((hz) => gain(hz) + peaksDb(RESONANCES, hz))).toBeLessThan(0.5);
  expect(taps.indexOf(Math.max(...taps))).toBe(phase === "linear" ? (taps.length - 1) / 2 : 0);
});

test("the prediction for too few taps is what those taps do", () => {
  const bump = [[60, 9, 1]];
  const { gain, stdout } = correct(
    curveFile((hz) => peaksDb(bump, hz)),
    "--taps",
    "128",
  );
  const predicted = Number(/predicted ([\d.]+)/.exec(stdout)[1]);
  expect(predicted).toBeGreaterThan(1);
  expect(predicted).toBeCloseTo(
    spread((hz) => gain(hz) + peaksDb(bump, hz)),
    1,
  );
});

test("several positions are averaged by power, and one may be a list of taps", () => {
  const bump = [[1000, 9, 1]];
  const { gain } = correct(
    curveFile((hz) => peaksDb(bump, hz)),
    temporaryFile("flat.txt", `1\n${"0\n".repeat(9)}`),
  );
  expect(spread((hz) => gain(hz) + 10 * Math.log10(1 + 10 ** (peaksDb(bump, hz) / 10)))).toBeLessThan(0.1);
});

test("a spectrum that was exported as a table is not taken for a response", () => {
  const table = join(temporaryFolder(), "noise.frd");
  earglass(["analyze", "-", "-o", table], wavFile([noise(48000)]));
  expect(earglass(["correct", table, "--rate", "48000", "-o", `${table}.wav`])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("seems to be a spectrum in dBFS"),
  });
});

test("a transfer function, and a weighted snapshot of pink noise, lead to the same correction", () => {
  const folder = temporaryFolder();
  const [pink, transfer, snapshot] = ["pink.wav", "transfer.json", "pink.json"].map((name) => join(folder, name));
  earglass(["generate", "pink", "--duration", "11s", "--level", "-30", "-o", pink]);
  const room = temporaryFile(
    "room.wav",
    wavFile([delayed(throughPeaks(readFloatWav(readFileSync(pink)).channels[0], RESONANCES), 480)]),
  );
  const measured = earglassJson(["transfer", pink, room, "-o", transfer]);
  expect(measured.delay).toBe(0.01);
  for (const key of ["magnitude", "phase", "coherence"])
    expect(measured[key]).toHaveLength(measured.frequencies.length);
  earglass([
    "analyze",
    room,
    "--size",
    "32768",
    "--overlap",
    "0.75",
    "--weighting",
    "A",
    "--bands",
    "3",
    "-o",
    snapshot,
  ]);
  for (const measurement of [transfer, snapshot]) {
    const { gain, stderr } = correct(measurement);
    expect(stderr.includes("taken to be of pink noise")).toBe(measurement === snapshot);
    expect(spread((hz) => gain(hz) + peaksDb(RESONANCES, hz))).toBeLessThan(0.5);
  }
});

test("the target is set at the median, has its shape, and is left alone beyond the range", () => {
  const target = curveFile((hz) => 70 - Math.log2(hz));
  const { gain } = correct(
    curveFile(() => -30),
    "--target",
    target,
    "--tilt",
    "-0.5",
    "--from",
    "250",
    "--to",
    "4000",
  );
  for (const hz of [260, 500, 1000, 3800]) expect(Math.abs(gain(hz) + 1.5 * Math.log2(hz / 1000))).toBeLessThan(0.15);
  for (const hz of [20, 170, 5800, 20000]) expect(Math.abs(gain(hz))).toBeLessThan(0.1);
  expect(gain(210)).toBeCloseTo(1.5, 0);
});

test("the boost stays within its limit, a narrow deep dip is not filled, and the remaining error is reported", () => {
  const { gain, stdout } = correct(
    curveFile((hz) =>
      peaksDb(
        [
          [100, -14, 0.7],
          [3000, -30, 25],
        ],
        hz,
      ),
    ),
    "--max-boost",
    "4",
  );
  expect(Math.max(...logSpaced(10, 24000, 1000).map(gain))).toBeLessThanOrEqual(4);
  expect(gain(100)).toBeGreaterThan(3.7);
  expect(gain(3000)).toBeLessThan(1.5);
  expect(stdout).toMatch(
    /4\.0 dB of headroom\.\n\d+ % of the range needs more boost.*\n\d+ % of the range has narrow dips/,
  );
});

test("where coherence is low, nothing is corrected", () => {
  const frequencies = logSpaced(10, 24000, 500);
  const channel = {
    rms: 0,
    peaks: [],
    levels: frequencies.map((hz) => (hz < 100 || hz > 8000 ? -4 : 0)),
    coherence: frequencies.map((hz) => (hz < 100 ? 0.1 : 1)),
  };
  const snapshot = {
    format: "earglass-snapshot",
    version: 1,
    kind: "transfer",
    sampleRate: 48000,
    frames: 1,
    frequencies,
    channels: [channel],
  };
  const { gain } = correct(temporaryFile("t.json", JSON.stringify(snapshot)));
  expect([gain(50), gain(14000)]).toEqual([expect.closeTo(0, 0.6), expect.closeTo(4, 0.6)]);
});

test("GraphicEQ text reads back as the same filter, minus its headroom", () => {
  const measurement = curveFile((hz) => peaksDb(RESONANCES, hz));
  const [text, taps] = ["eq.txt", "eq.wav"].map((name) => join(temporaryFolder(), name));
  earglass(["correct", measurement, "--rate", "48000", "--graphic-eq", "-o", text]);
  expect(earglass(["design", text, "--rate", "48000", "-o", taps]).stdout).toMatch(/peak gain −0\.[01]\d dB/);
  const [fromText] = readFloatWav(readFileSync(taps)).channels;
  expect(spread((hz) => gainDb(fromText, hz) + peaksDb(RESONANCES, hz))).toBeLessThan(0.5);
});

const snapshotOf = (samples) =>
  temporaryFile("s.json", earglass(["analyze", "-", "--json"], wavFile([samples])).stdout);

test.each([
  [() => ["correct", snapshotOf(new Float32Array(9000))], /is silent/],
  [() => ["correct", snapshotOf(noise(48000, 1, 3).map((x) => Math.max(-1, Math.min(1, x))))], /is clipped/],
  [() => ["correct", snapshotOf(sine(48000, 0.021, -20))], /not a tone/],
  [() => ["correct", temporaryFile("noise.wav", wavFile([noise(9000)]))], /a recording, not an impulse response/],
  [
    () => ["transfer", ...[48000, 44100].map((rate) => temporaryFile("x.wav", wavFile([noise(9000)], rate)))],
    /48000 Hz and .* 44100 Hz/,
  ],
])("bad input %# gives no filter", (args, cause) => {
  const all = args();
  const { status, stderr } = earglass(
    all[0] === "correct" ? [...all, "--rate", "48000", "-o", join(temporaryFolder(), "x.wav")] : all,
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
});

test("transfer takes the microphone's own response out", () => {
  const take = temporaryFile("take.wav", wavFile([noise(48000, 1, 0.1)]));
  const microphone = temporaryFile("microphone.txt", "20 2\n20000 2\n");
  expect(earglassJson(["transfer", take, take, "--calibration", microphone]).magnitude[100]).toBeCloseTo(-2, 3);
});
