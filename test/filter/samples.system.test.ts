import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { earglass } from "../support/command.ts";
import { gainDb, logSpaced } from "../support/direct-convolution.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { hasSamples, sample } from "../support/samples.ts";
import { readFloatWav, wavFile } from "../support/wav.ts";

function design(path, ...flags) {
  const output = join(temporaryFolder(), "taps.wav");
  const { status, stderr } = earglass(["design", path, "--rate", "48000", "-o", output, ...flags]);
  expect(status, stderr).toBe(0);
  return { output, taps: readFloatWav(readFileSync(output)).channels[0] };
}

const throughSox = (path, ...effects) =>
  readFloatWav(execFileSync("sox", ["-V1", path, "-e", "float", "-b", "32", "-t", "wav", "-", ...effects])).channels[0];

test("every kind of band matches SoX's biquads, and SoX reads our WAV", () => {
  const lines = [
    "PK Fc 300 Hz Gain 5 dB BW Oct 0.5",
    "PK Fc 15000 Hz Gain -7 dB BW Oct 1",
    "LSC Fc 105 Hz Gain 6 dB Q 0.7",
    "HSC 6 dB Fc 5000 Hz Gain -4 dB",
    "HP Fc 30 Hz",
    "LPQ Fc 18000 Hz Q 1.2",
  ];
  const { output, taps } = design(
    temporaryFile("eq.txt", `Preamp: -12 dB\n${lines.map((line) => `Filter: ON ${line}`).join("\n")}`),
  );
  const effects =
    "gain -12 equalizer 300 0.5o 5 equalizer 15000 1o -7 bass 6 105 0.7q treble -4 5000 0.5s highpass 30 lowpass 18000 1.2q";
  const impulse = temporaryFile("impulse.wav", wavFile([new Float32Array(48000).fill(0.5, 0, 1)]));
  const expected = throughSox(impulse, ...effects.split(" ")).map((tap) => 2 * tap);
  for (const hz of logSpaced(10, 22000, 200))
    expect(Math.abs(gainDb(taps, hz) - gainDb(expected, hz))).toBeLessThan(0.1);
  expect(throughSox(output)).toHaveLength(taps.length);
});

test.skipIf(!hasSamples).each(["minimum", "linear"])(
  "the %s-phase FIR of a GraphicEQ follows AutoEq's own",
  (phase) => {
    const { taps } = design(sample("eq/autoeq-jbl720-GraphicEQ.txt"), "--phase", phase);
    const theirs = throughSox(sample("ir/autoeq-jbl720-minphase-48000.wav"));
    const differences = logSpaced(20, 10000, 500).map((hz) => gainDb(taps, hz) - gainDb(theirs, hz));
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    const deviation = Math.sqrt(mean(differences.map((value) => (value - mean(differences)) ** 2)));
    console.log(`Standard deviation from AutoEq's FIR: ${deviation.toFixed(3)} dB`);
    expect(deviation).toBeLessThanOrEqual(0.15);
  },
);
