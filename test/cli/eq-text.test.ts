import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { earglass } from "../support/command.ts";
import { temporaryFolder } from "../support/folders.ts";
import { readFloatWav, wavFile } from "../support/wav.ts";

/** EQ text as people keep it, judged by the response of the taps that `design` writes. */

/** The first file is the filter. `gainAt` is by a direct Fourier sum. */
function design(files, ...options) {
  const folder = temporaryFolder();
  const entries = Object.entries(typeof files === "string" ? { "eq.txt": files } : files);
  for (const [name, content] of entries) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  const out = join(folder, "out.wav");
  const { status, stderr } = earglass([
    "design",
    join(folder, entries[0][0]),
    "--rate",
    "48000",
    "-o",
    out,
    ...options,
  ]);
  const channels = status === 0 ? readFloatWav(readFileSync(out)).channels : [];
  const gainAt = (hz) =>
    channels.map((taps) => {
      const sum = (wave) => taps.reduce((total, tap, n) => total + tap * wave((2 * Math.PI * hz * n) / 48000), 0);
      return 20 * Math.log10(Math.hypot(sum(Math.cos), sum(Math.sin)));
    });
  return { status, stderr, channels, gainAt };
}

/** Designs are promised to 0.1 dB. */
const near = (...gains) => gains.map((gain) => expect.toSatisfy((actual) => Math.abs(actual - gain) < 0.1));
const peak = (hz, db) => `Filter: ON PK Fc ${hz} Hz Gain ${db} dB Q 2\n`;

test.each([
  ["Filter 1: ON PK Fc 1.000 Hz Gain -6.0 dB Q 1.00", 1000, -6],
  ["Filter 1: ON PK Fc 200H z Gain -3.0 dB Q 2.0", 200, -3],
  ["Filter 1: ON HP1 Fc 100.0 Hz", 100, -3.01],
  ["Filter 1: ON HP1 Fc 100.0 Hz", 50, -6.99],
  ["Filter 1: ON LP1 Fc 100.0 Hz", 200, -6.99],
  ["Filter 1: ON HP Q Fc 100.0 Hz Q 2", 100, 6.02],
  ["Room EQ V5.31\nFilter 1: ON LS Q Fc 100.0 Hz Gain 12.00 dB Q 0.707", 100, 6],
  [
    "Generic\nNumber\tEnabled\tControl\tType\tFrequency(Hz)\tGain(dB)\tQ\n1\tTrue\tManual\tLS_Q\t100.0\t12.0\t0.707",
    100,
    6,
  ],
])("%j at %d Hz is %d dB", (text, hz, db) => expect(design(text).gainAt(hz)).toEqual(near(db)));

test.each([
  ["Notch Fc 800.0 Hz", "NO Fc 800 Hz"],
  ["All pass Fc 800.0 Hz Q 0.707", "AP Fc 800 Hz Q 0.707"],
])("REW's %s is %s", (...lines) => {
  const [rew, apo] = lines.map((line) => design(`Filter 1: ON ${line}`).channels);
  expect([rew.length, rew]).toEqual([1, apo]);
});

test("each ear has its own filter, beside what both share", () => {
  const { gainAt } = design(
    `Preamp: -1 dB\nChannel: L\n${peak(100, -6)}Channel: R\n${peak(1000, -4)}Channel: all\nPreamp: -1 dB`,
  );
  expect([gainAt(100), gainAt(1000)]).toEqual([near(-8, -2), near(-2, -6)]);
});

test("Include, Convolution and Delay are followed, from the folder of the file that names them", () => {
  const { channels } = design({
    "config.txt": "Include: parts\\room.txt\nChannel: R\nDelay: 1 ms",
    "parts/room.txt": "Convolution: room.wav\nChannel: L\nDelay: 3 samples",
    "parts/room.wav": wavFile([[0.5], [0.25]]),
  });
  const heard = channels.map((taps) => [...taps.entries()].filter(([, tap]) => Math.abs(tap) > 1e-5));
  expect(heard).toEqual([[[3, expect.closeTo(0.5, 5)]], [[48, expect.closeTo(0.25, 5)]]]);
});

test("a file that is missing, or includes itself, is named with its line", () => {
  expect(design("Preamp: 1 dB\nInclude: gone.txt").stderr).toMatch(/eq\.txt, line 2: .*gone\.txt/);
  expect(design("Include: eq.txt").stderr).toMatch(/line 1: the files include each other/);
});

test("a file with several devices, or with playback and capture, needs a choice", () => {
  const devices = `Preamp: -1 dB\nDevice: Speakers\n${peak(1000, -6)}Device: Headphones\n${peak(1000, -4)}`;
  expect(design(devices)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/"Speakers", "Headphones".*--section/),
  });
  expect(design(devices, "--section", "head").gainAt(1000)).toEqual(near(-5));
  const stages = `Stage: capture\n${peak(1000, -6)}Stage: post-mix\n${peak(1000, -4)}`;
  expect(design(stages).status).toBe(2);
  expect(design(stages, "--section", "capture").gainAt(1000)).toEqual(near(-6));
});

test("miniDSP's biquads keep the frequencies that they have at their own rate", () => {
  // y = 0.1 x + 0.9 y[−1], with miniDSP's sign for a1.
  const text = "biquad1,\nb0=0.1,\nb1=0,\nb2=0,\na1=0.9,\na2=0";
  const gain = 10 * Math.log10(0.01 / (1.81 - 1.8 * Math.cos((2 * Math.PI * 3000) / 96000)));
  expect(design(text).stderr).toMatch(/no sample rate.*--biquad-rate/);
  expect(design(text, "--biquad-rate", "96k").gainAt(3000)).toEqual(near(gain));
});

test("filter finds a channel in its input's layout, passes the others, and keeps the layout", () => {
  const folder = temporaryFolder();
  const [input, text, output] = ["2.1.wav", "eq.txt", "out.wav"].map((name) => join(folder, name));
  writeFileSync(input, wavFile([[0.5], [0.5], [0.5]], 48000, 32, 0xb));
  writeFileSync(text, "Channel: SUB\nPreamp: -20 dB");
  expect(earglass(["filter", input, output, "--with", text]).status).toBe(0);
  const { mask, channels } = readFloatWav(readFileSync(output));
  expect([mask, ...channels.map(([first]) => first)]).toEqual([
    0xb,
    ...[0.5, 0.5, 0.05].map((each) => expect.closeTo(each, 5)),
  ]);
});
