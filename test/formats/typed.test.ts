import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { canonicalWindowName, parseQuantity } from "../../src/formats/text/typed.ts";
import { earglass, earglassJson } from "../support/command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { peakNear } from "../support/scripted-app.ts";
import { toneOf } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

test.each([
  ["44.1k", "rate", 44100],
  ["44,1 kHz", "rate", 44100],
  ["48,000", "rate", 48000],
  ["1kHz", "Hz", 1000],
  ["1 000 HZ", "Hz", 1000],
  ["31,5", "Hz", 31.5],
  ["1,5", "dB", 1.5],
  ["1.5dB", "dB", 1.5],
  ["−20 dBFS", "dB", -20],
  ["75%", "fraction", 0.75],
  ["8k", "count", 8192],
  ["48k", "count", 48000],
  ["250 ms", "s", 0.25],
  ["1,5h", "s", 5400],
  ["62,500", "Hz", undefined],
  ["10.000", "Hz", 10],
  ["3 dB", "Hz", undefined],
  ["1.2.3", "number", undefined],
  ["0x10", "number", undefined],
  ["", "dB", undefined],
  ["1constructor", "dB", undefined],
])("%j as %s is %s", (text, quantity, value) => expect(parseQuantity(text, quantity)).toBe(value));

test("windows go by their usual names", () => {
  expect(["Hanning", "BOXCAR", "Blackman Harris", "Kaiser(8,6)"].map(canonicalWindowName)).toEqual([
    "hann",
    "rectangular",
    "blackman-harris",
    "kaiser:8.6",
  ]);
});

test("the options take what people type", () => {
  const folder = temporaryFolder();
  const [tone, table] = [join(folder, "tone.wav"), join(folder, "left.csv")];
  earglass([
    "generate",
    "Sine",
    "--rate",
    "44.1k",
    "--frequency",
    "1kHz",
    "--level",
    "−20",
    "--duration",
    "500ms",
    "-o",
    tone,
  ]);
  const options = ["--window", "Hanning", "--weighting", "a", "--overlap", "75%", "--from", "0,1 kHz"];
  expect(earglassJson(["analyze", tone, ...options])).toMatchObject({
    sampleRate: 44100,
    frames: 22050,
    analysis: { window: "hann", overlap: 0.75 },
    channels: [{ peaks: expect.arrayContaining([peakNear(1000, -20)]) }],
  });

  const stereo = (db) => temporaryFile("a.wav", wavFile([toneOf(1000, db, 0.5), toneOf(1000, -40, 0.5)]));
  const statusAt = (tolerance) =>
    earglass([
      "compare",
      stereo(-20),
      stereo(-21.2),
      "--bands",
      "1",
      "--from",
      "900",
      "--to",
      "1100",
      "--tolerance",
      tolerance,
    ]).status;
  expect(["1,5", "1.5dB", "1,1"].map(statusAt)).toEqual([0, 0, 1]);
  earglass(["analyze", stereo(-20), "--channel", "left", "-o", table]);
  expect(readFileSync(table, "utf8").split("\n")[0]).toMatch(/^[^,]+,[^,]*Left[^,]*$/);
});
