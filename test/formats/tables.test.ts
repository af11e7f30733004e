import { expect, test } from "vitest";
import { memorySource } from "../../src/formats/audio/audio-file.ts";
import { readCalibration } from "../../src/formats/calibration.ts";
import { readFilterFile } from "../../src/formats/filters/filter-file.ts";
import { readSnapshotFile } from "../../src/formats/snapshot/snapshot-file.ts";

/** Tables are read by their titles, whatever they are used for. */

const source = (text) => memorySource("f.csv", Buffer.from(text));
const tapsOf = async (text) => (await readFilterFile(source(text))).filter.shape.channels.map((taps) => [...taps]);

async function curvesOf(text) {
  const { frequencies, channels } = await readSnapshotFile(source(text));
  return [frequencies, ...channels.map(({ levels }) => levels)];
}

const AUTOEQ = `frequency,raw,error,smoothed,error_smoothed,equalization,parametric_eq,equalized_raw,target
20.00,-6,-6,-6,-6,6,5,0,0
1000.00,0,0,0,0,0,0,0,0
20000.00,4,4,4,4,-4,-3,0,0`;

test("AutoEq's result is its equalization as a filter, and its raw curve as a measurement", async () => {
  const { filter, notes } = await readFilterFile(source(AUTOEQ));
  expect(filter.shape.curve.levels).toEqual([6, 0, -4]);
  expect(notes).toEqual([expect.stringMatching(/^Columns read: "frequency", "equalization"\. Left out: "raw"/)]);
  expect(await curvesOf(AUTOEQ)).toEqual([
    [20, 1000, 20000],
    [-6, 0, 4],
  ]);
});

test.each([
  ["kHz", "Frequency (kHz),Level (dB)\n0.02,-3\n0.1,1.5\n1,0"],
  ["an index with no title", ",frequency,raw\n0,20,-3\n1,100,1.5\n2,1000,0"],
  ["a row of units", "Frequency;Level\nkHz;dB\n0,02;-3\n0,1;1,5\n1;0"],
  [
    "a footer",
    "Frequency\tdB\tUnweighted\n20\t-3\n100\t1.5\n1000\t0\noverall dB\t90.0 dB\ndecay\tAverage\n\npeak\t1000.0Hz",
  ],
  ["decimal commas between commas", "Hz, dB\n20,0, -3,0\n100,0, 1,5\n1000,0, 0,0"],
  [
    "a comment above its titles",
    "* Start Frequency: 20.000 Hz\n* Freq(Hz) SPL(dB) Phase(degrees)\n20 -3 0\n100 1.5 0\n1000 0 0",
  ],
  ["the level first", "SPL (dB),Frequency (Hz)\n-3,20\n1.5,100\n0,1000"],
  ["the phase before the level", "Freq(Hz) Phase(degrees) SPL(dB)\n20 9 -3\n100 8 1.5\n1000 7 0"],
  ["remarks in the middle", 'Hz,Remark,dB\n20,"low, noisy",-3\n100,,1.5\n1000,ok,0'],
])("a curve with %s is the same as a measurement, a calibration and a filter", async (_, text) => {
  const curve = { frequencies: [20, 100, 1000], levels: [-3, 1.5, 0] };
  expect(await curvesOf(text)).toEqual([curve.frequencies, curve.levels]);
  expect((await readCalibration(source(text))).calibration).toMatchObject(curve);
  expect((await readFilterFile(source(text))).filter.shape.curve).toEqual(curve);
});

test("a column of remarks does not hide a channel", async () => {
  expect(await curvesOf("Frequency (Hz),Left (dBFS),Right (dBFS),Remarks\n100,-30,-50,ok\n1000,-20,-40,ok")).toEqual([
    [100, 1000],
    [-30, -20],
    [-50, -40],
  ]);
});

test("an index column is not read as taps, and two columns are two channels", async () => {
  expect(await tapsOf(",tap\n0,0.25\n1,0.5\n2,0.25")).toEqual([[0.25, 0.5, 0.25]]);
  expect(await tapsOf("0.5 0.25\n0.25 0.5\n0.125 0.75")).toEqual([
    [0.5, 0.25, 0.125],
    [0.25, 0.5, 0.75],
  ]);
});

test("a column of times gives the taps their rate", async () => {
  const { filter } = await readFilterFile(source("Time (ms),Amplitude\n0,1\n0.0208333,0.5\n0.0416667,0.25"));
  expect(filter.shape).toMatchObject({ sampleRate: 48000, channels: [Float32Array.of(1, 0.5, 0.25)] });
});

test.each([
  ["Hz,dB,Hz,dB\n20,1,30,2\n40,1,50,2", /line 1: two columns hold frequencies/],
  ["Frequency (Hz),Level (Pa)\n20,1\n40,2", /line 1: no column holds levels in dB/],
  ["Frequency (rad/s),dB\n20,1\n40,2", /line 1: .* is not in Hz or kHz/],
  ["2O\t-3\n100\t1\n1000\t0", /line 1: "2O" is not a number/],
  ["Hz,dB\n20,N/A\n40,1.5\n80,2.5", /line 2: "N\/A" is not a number/],
  ["f (rad/s),dB\n20,1\n40,2", /line 1: .* is not in Hz or kHz/],
  ["Frequency (Hz),Level (dB)\n20 Hz,-3.5\n40 Hz,2.5", /line 2: /],
  ["Hz,dB\n20,1\n40,#N/A\n80,2", /line 3: "#N\/A" is not a number/],
])("an ambiguous table is refused with its line number: %j", (text, message) =>
  expect(curvesOf(text)).rejects.toThrow(message),
);
