import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { prepareSweep } from "../../src/api/measure.ts";
import { earglass, earglassJson } from "../support/command.ts";
import { gainDb, logSpaced } from "../support/direct-convolution.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { madeRoom, sweepOf, throughRoom } from "../support/rooms.ts";
import { concat, mix, noise, silence } from "../support/signals.ts";
import { peaksDb, throughPeaks } from "../support/systems.ts";
import { readFloatWav, wavFile } from "../support/wav.ts";

const wav = (...channels) => temporaryFile("x.wav", wavFile(channels));
const channelsOf = (path) => readFloatWav(readFileSync(path)).channels;
const fileNamed = (name) => join(temporaryFolder(), name);
function run(...args) {
  const result = earglass(args);
  expect(result.status, result.stderr).toBe(0);
  return result;
}
const correct = (...args) => run("correct", "--rate", "48000", ...args);
const speaker = (peaks, gain, delay) => throughPeaks(new Float32Array(9600).fill(gain, delay, delay + 1), peaks);
const peakOf = (taps) => taps.reduce((best, tap, n) => (Math.abs(tap) > Math.abs(taps[best]) ? n : best), 0);
const [LEFT, RIGHT] = [80, 300].map((hz) => [[hz, 8, 2]]);

test("a generated sweep is deconvolved, kept whole, and examined again", () => {
  const [sweep, snapshot, table, chart, fir] = ["sweep.wav", "room.json", "view.csv", "view.svg", "fir.wav"].map(
    fileNamed,
  );
  run("generate", "sweep", "--duration", "2s", "-o", sweep);
  const heard = wav(throughRoom(channelsOf(sweep)[0], madeRoom(0.5), 1e-5));
  const { stdout, stderr } = run("transfer", sweep, heard, "--json", "-o", snapshot);
  const json = JSON.parse(stdout);
  expect([json.delay, json.polarity, "driftPpm" in json]).toEqual([expect.closeTo(0.01, 6), 1, false]);
  expect(json.harmonics.map(({ order }) => order)).toEqual([2, 3, 4, 5]);
  expect(stderr).toContain("drift is not known");

  expect(earglassJson(["room", snapshot]).channels[0].bands[7].t30).toBeCloseTo(0.5, 1.5);
  run("view", snapshot, "--gate", "3ms", "-o", table);
  const rows = readFileSync(table, "utf8")
    .split("\r\n")
    .map((row) => row.split(",").map(Number));
  expect(rows.find(([hz]) => hz >= 5000)[1]).toBeCloseTo(-6.02, 1);
  run("view", snapshot, "--view", "distortion", "-o", chart);
  expect(readFileSync(chart, "utf8")).toMatch(/stroke-dasharray.*Harmonic 5/s);
  correct(snapshot, "-o", fir);
  expect(Math.abs(gainDb(channelsOf(fir)[0], 20000))).toBeLessThan(1);
});

test("the impulse response of noise is calibrated too", () => {
  const [take, impulse] = [wav(noise(48000, 1, 0.1)), fileNamed("impulse.wav")];
  run(
    "transfer",
    take,
    take,
    "--calibration",
    temporaryFile("microphone.txt", "20 -3\n200 0\n20000 2\n"),
    "-o",
    impulse,
  );
  expect([63.2, 2000].map((hz) => gainDb(channelsOf(impulse)[0], hz))).toEqual(
    [1.5, -1].map((db) => expect.closeTo(db, 1)),
  );
});

test("two speakers that were measured in turn get one filter that evens response, level and delay", () => {
  const settings = { sampleRate: 48000, levelDb: -20, seconds: 1, decaySeconds: 0.3 };
  const speakers = [speaker(LEFT, 0.5, 200), speaker(RIGHT, 0.25, 296)];
  const [left, right] = [0, 1].map((channel) => {
    const { sweep, marks, outputs } = prepareSweep({ ...settings, channelCount: 2, speaker: channel, marksChannel: 0 });
    const heard = concat(
      silence(0.1 * channel),
      mix(...outputs.map((each, n) => throughRoom(each, speakers[n], 1e-6))),
    );
    const snapshot = fileNamed("speaker.json");
    run("transfer", wav(sweep, marks), wav(heard), "--marks-channel", "2", "-o", snapshot);
    return snapshot;
  });
  const fir = fileNamed("fir.wav");
  const { stdout } = correct(right, left, left, "--each-channel", "--speakers", "2,1,1", "-o", fir);
  expect(stdout).toMatch(/Channel 1, from 2 positions: gain −[56]\.\d\d dB, delay 2\.00 ms/);
  const corrected = channelsOf(fir).map((taps, n) => throughRoom(taps, speakers[n]));
  expect(corrected.map(peakOf)).toEqual([296, 296]);
  for (const taps of corrected)
    for (const hz of [30, 80, 300, 1000, 15000]) expect(Math.abs(gainDb(taps, hz) + 12.04)).toBeLessThan(0.3);
});

test("the prediction for one filter on two speakers reports the worse speaker", () => {
  const { stdout } = correct(wav(speaker(LEFT, 0.4, 480), speaker(RIGHT, 0.4, 480)), "-o", fileNamed("fir.wav"));
  // The mean has 5.6 dB of each peak, and smoothing takes a little of that away.
  expect(stdout).toMatch(/predicted 1\.\d\d dB RMS.*\n.*left up to 5\.[2-4] dB off/);
});

test("delays are not corrected if the recordings have no common timing reference", () => {
  const files = [wav(speaker(LEFT, 0.4, 100)), wav(speaker(RIGHT, 0.4, 148))];
  const fir = fileNamed("fir.wav");
  const args = [...files, "--each-channel", "--speakers", "1,2", "-o", fir];
  expect(correct(...args).stderr).toContain("delays between the speakers are not known");
  expect(channelsOf(fir).map(peakOf)).toEqual([0, 0]);
  correct(...args, "--same-latency");
  expect(channelsOf(fir).map(peakOf)).toEqual([48, 0]);
});

test("parametric bands for each of three channels read back as the filter that was predicted", () => {
  const peaks = [LEFT, [...RIGHT, [2500, -12, 0.8]], [[5000, 6, 1]]];
  const [text, fir] = ["eq.txt", "eq.wav"].map(fileNamed);
  correct(
    wav(...peaks.map((each, n) => speaker(each, 0.2, 100 + 48 * n))),
    "--each-channel",
    "--parametric",
    "4",
    "-o",
    text,
  );
  const counts = readFileSync(text, "utf8")
    .split("Channel:")
    .slice(1)
    .map((part) => part.match(/^Filter/gm).length);
  expect(counts.map((count) => count <= 4)).toEqual([true, true, true]);
  run("design", text, "--rate", "48000", "-o", fir);
  const taps = channelsOf(fir).slice(0, 3);
  expect(taps.map(peakOf)).toEqual([96, 48, 0]);
  const gains = taps.map((each) => logSpaced(20, 20000, 100).map((hz) => gainDb(each, hz)));
  expect(Math.max(...gains.flat())).toBeLessThan(0.1);
  // The dip of 12 dB gets no more than the limit of 6.
  expect(gainDb(taps[1], 2500) - gainDb(taps[1], 5)).toBeLessThan(6.8);
  for (const n of [0, 2]) {
    const left = logSpaced(20, 20000, 100).map((hz, point) => gains[n][point] + peaksDb(peaks[n], hz));
    expect(Math.max(...left) - Math.min(...left)).toBeLessThan(0.4);
  }
});

test("room leaves a missing reading out of its JSON, and says why", () => {
  const room = madeRoom(1);
  const { stdout, stderr } = run("room", wav(room, mix(room, noise(room.length, 5, 2e-4))), "--json");
  const [clean, noisy] = JSON.parse(stdout).channels.map(({ bands }) => bands[6]);
  expect(Object.keys(clean)).toEqual(["frequency", "edt", "t20", "t30", "c50", "c80", "d50", "ts"]);
  expect([noisy.t20, "t30" in noisy]).toEqual([expect.closeTo(1, 1), false]);
  expect(stderr).toMatch(/Channel 2: No T30 at .*4000.* Hz: the decay falls by less than 45 dB/);
});

const OLD = fileURLToPath(new URL("../fixtures/v1-transfer.earglass.json", import.meta.url));

test.each([
  [() => ["room", OLD], /has no impulse response/],
  [() => ["room", wav(noise(9000))], /a recording, not an impulse response/],
  [() => ["room", OLD, "--bands", "2"], /Give 1 for octaves/],
  [() => ["view", OLD, "--view", "distortion", "-o", fileNamed("x.svg")], /has no harmonics/],
  [() => ["view", OLD, "--view", "impulse", "--gate", "5ms", "-o", "x.svg"], /--gate does not apply/],
  [() => ["transfer", OLD, OLD, "--view", "phase"], /Add -o/],
  [() => ["correct", OLD, "--rate", "48000", "--speakers", "1,2", "-o", "x.wav"], /names 2 for 1 measurement/],
  [() => ["correct", OLD, "--rate", "48000", "--parametric", "5", "-o", "x.wav"], /End it in \.txt/],
])("bad input %# gets one line", (args, cause) => {
  const { status, stderr } = earglass(args());
  expect([status, stderr.trim().split("\n")]).toEqual([2, [expect.stringMatching(cause)]]);
});

test("a correction of the bass alone matches the bass, and leaves a matched treble as it is", () => {
  const folder = temporaryFolder();
  // The left speaker has 6 dB more below about 200 Hz: a first-order low-pass, added to it.
  const pole = Math.exp((-2 * Math.PI * 200) / 48000);
  const left = Float32Array.from({ length: 8192 }, (_, n) => Number(n === 0) + (1 - pole) * pole ** n);
  const pair = [left, new Float32Array(8192).fill(1, 0, 1)];
  const output = join(folder, "out.wav");
  earglass([
    "correct",
    temporaryFile("pair.wav", wavFile(pair)),
    "--each-channel",
    "--rate",
    "48000",
    "--to",
    "500",
    "-o",
    output,
  ]);
  const { channels } = readFloatWav(readFileSync(output));
  for (const hz of [40, 100, 300, 5000]) {
    const [l, r] = channels.map((taps, side) => gainDb(taps, hz) + gainDb(pair[side], hz));
    expect(Math.abs(l - r), `${hz} Hz`).toBeLessThan(0.2);
  }
});

test("--each-sweep writes one numbered file for each speaker that was swept in turn", () => {
  const turn = concat(sweepOf({ seconds: 0.5 }), silence(0.3));
  const reference = wav(concat(turn, silence(0.8)), concat(silence(0.8), turn));
  const heard = wav(
    throughRoom(
      concat(
        turn,
        turn.map((sample) => sample / 2),
      ),
      Float32Array.of(0.5),
      1e-6,
    ),
  );
  const folder = temporaryFolder();
  run("transfer", reference, heard, "--each-sweep", "-o", join(folder, "seat.earglass.json"));
  const saved = [1, 2].map((number) => JSON.parse(readFileSync(join(folder, `seat-${number}.earglass.json`))));
  expect(saved.map(({ speaker, channels }) => [speaker, channels[0].levels[1000]])).toEqual([
    [1, expect.closeTo(-6.02, 1)],
    [2, expect.closeTo(-12.04, 1)],
  ]);
});
