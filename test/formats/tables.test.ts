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
  ["units in its cells", "Frequency,Level\n20 Hz,-3 dB\n100 Hz,1.5 dB\n1 kHz,0 dB"],
  ["units in its cells and its titles", 'f (kHz);Level\n"0,02 kHz";"-3 dB"\n"0,1 kHz";"1,5 dB"\n"1 kHz";"0 dB"'],
  ["units and no titles", "-3dB 20Hz\n1.5dB 100Hz\n0dB 1k"],
  ["a heading with units", "94 dB at 1 kHz\n20 -3\n100 1.5\n1000 0"],
  ["a heading that starts with an estimate", "About 20 measurements\n20 -3\n100 1.5\n1000 0"],
  ["a Markdown fence", "Here it is:\n```csv\nHz,dB\n20,-3\n100,1.5\n1000,0\n```\nThanks"],
  ["Markdown's bars", "| Frequency (Hz) | Level (dB) |\n|:--|--:|\n| 20 | -3 |\n| 100 | 1.5 |\n| 1000 | 0 |"],
  ["harmonics", "* Freq (Hz) Fundamental (dB) THD (dBr) H2 (dBr)\n20 -3 -30 -31\n100 1.5 -50 -51\n1000 0 -50 -51"],
  ["harmonics in front", "Hz,Noise (dB),2nd harmonic (dB),Fundamental (dB)\n20,-9,-9,-3\n100,-9,-9,1.5\n1000,-9,-9,0"],
  ["an impedance among its remarks", "* DT 770, 250 ohms\n* Impedance (ohms): 250\n20 -3\n100 1.5\n1000 0"],
  ["a column of ohms", "Hz,Impedance (ohms),SPL (dB)\n20,8,-3\n100,9,1.5\n1000,7,0"],
  ["a repeated frequency", "20,-3\n100,1\n100,2\n1000,0.0"],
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
  ["Frequency (Hz),Level (%)\n20,1\n40,2", /line 1: no column holds levels in dB/],
  ["Frequency (rad/s),dB\n20,1\n40,2", /line 1: .* is not in Hz or kHz/],
  ["2O\t-3\n100\t1\n1000\t0", /line 1: "2O" is not a number/],
  ["Hz,dB\n20,N/A\n40,1.5\n80,2.5", /line 2: "N\/A" is not a number/],
  ["f (rad/s),dB\n20,1\n40,2", /line 1: .* is not in Hz or kHz/],
  ["Frequency (Hz),Level (dB)\n20 Hz,-3.5 dB\n40,2.5\n80,1.5", /line 2: "20 Hz" is not a number/],
  ["Frequency (Hz),Level (dB)\n~20,70\n50,78\n1000,80", /line 2: "~20" is not a number/],
  ["Frequency (Hz),Level (dB)\nabout 20,70.5\n50,78.5\n1000,80.5", /line 2: "about 20" is not a number/],
  ["about 20 70.5\n50 78.5\n1000 80.5", /line 1: "about" is not a number/],
  ["20,70.5\n50,78.5\nca. 1000,80.5", /line 3: "ca. 1000" is not a number/],
  ["<20 70\n50 78\n1000 80", /line 1: "<20" is not a number/],
  ["20 1\n1000 2\n20 3\n1000 4", /line 3: 20 Hz is out of order/],
  ["Hz,dB\n20,1\n40,#N/A\n80,2", /line 3: "#N\/A" is not a number/],
])("an ambiguous table is refused with its line number: %j", (text, message) =>
  expect(curvesOf(text)).rejects.toThrow(message),
);

test("Open Sound Meter's table gives its phase and coherence, without the bins that have no reading", async () => {
  const notes = [];
  const text = "0\t*\t*\t0\n20\t-3.5\t10\t0.9\n1000\t0\t-30\t0.99\n";
  expect(await readSnapshotFile(source(text), (note) => notes.push(note))).toMatchObject({
    frequencies: [20, 1000],
    channels: [{ levels: [-3.5, 0], phase: [10, -30], coherence: [0.9, 0.99] }],
  });
  expect(notes).toEqual([expect.stringContaining("left out: 1 of 3")]);
});

test("a traced curve is sorted and its equal frequencies are averaged, with a note", async () => {
  const text = "100,80\n1961.67,85\n1961.67,85.2\n1958,85.4\n8000,80\n";
  const curve = { frequencies: [100, 1958, 1961.67, 8000], levels: [80, 85.4, expect.closeTo(85.1, 9), 80] };
  expect(await curvesOf(text)).toEqual([curve.frequencies, curve.levels]);
  const { filter, notes } = await readFilterFile(source(text));
  expect([filter.shape.curve, notes[0]]).toEqual([curve, expect.stringMatching(/line 4\. The rows are sorted/)]);
  const { channels } = await readSnapshotFile(source("Hz,dB,Phase\n20,1,170\n20,1,-160\n40,2,0"));
  expect(channels[0].phase).toEqual([-175, 0]);
  await expect(readFilterFile(source("Hz,dB\n20,0\n100,0\n100,-60"))).rejects.toThrow(/line 4: 100 Hz has two/);
});

test("the order of titled columns does not matter", async () => {
  expect(await tapsOf("Right,Left\n0.25,0.5\n0.75,0.125")).toEqual([
    [0.5, 0.125],
    [0.25, 0.75],
  ]);
  expect(await curvesOf("Hz,Right (dB),Left (dB)\n20,1,3\n40,2,4")).toEqual([
    [20, 40],
    [3, 4],
    [1, 2],
  ]);
  const { channels } = await readSnapshotFile(source("Phase (degrees),Level (dB),Hz\n10,1,20\n30,2,40"));
  expect(channels).toMatchObject([{ levels: [1, 2], phase: [10, 30] }]);
});

test("a microphone's sensitivity may have an exponent", async () =>
  expect((await readCalibration(source("*1000Hz\t-4.11E+01\n20\t1\n40\t0"))).calibration.sensitivity).toBe("-41.1 dB"));
