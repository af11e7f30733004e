import { describe, expect, test } from "vitest";
import { memorySource } from "../../src/formats/audio/audio-file.ts";
import { readFilterFile } from "../../src/formats/filters/filter-file.ts";
import { wavFile } from "../support/wav.ts";

const load = (content) => readFilterFile(memorySource("f.txt", Buffer.from(content)));
const shapeOf = async (content) => (await load(content)).filter.shape;
const bandOf = async (line) => (await shapeOf(`Filter 1: ON ${line}`)).bands[0];

const utf16 = (text) => Buffer.from(text, "utf16le");
const SPELLINGS = {
  "as it is": (text) => text,
  "with a byte-order mark and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "with CR and empty lines": (text) => text.replaceAll("\n", " \r\r  "),
  "in UTF-16": (text) => utf16(`\ufeff${text}`),
  "in big-endian UTF-16 with no mark": (text) => utf16(text).swap16(),
  "in a Windows code page, under a title": (text) => Buffer.from(`Kopfhörer, août\n${text}`, "latin1"),
  "with decimal commas and a true minus": (text) => text.replaceAll(".", ",").replaceAll("-", "−"),
};

describe.each(Object.entries(SPELLINGS))("%s", (_, spell) => {
  test("EQ text", async () => {
    const text =
      "Preamp: -6.1 dB\nPreamp: 1 dB\nFilter 1: ON PK Fc 62.500 Hz Gain -3.2 dB Q 0.70\nFilter 2: OFF PK Fc 9 Hz\nFilter 3: ON None\n";
    const { filter } = await load(spell(text));
    expect(filter.gainDb).toBeCloseTo(-5.1, 9);
    expect(filter.shape.bands).toEqual([{ type: "peak", frequencyHz: 62.5, gainDb: -3.2, q: 0.7 }]);
  });

  test("GraphicEQ and a curve", async () => {
    const curve = { frequencies: [20, 31.5, 1000], levels: [-1.5, 0, 2.25] };
    expect((await shapeOf(spell("GraphicEQ: 20 -1.5; 31.5 0; 1000 2.25"))).curve).toEqual(curve);
    for (const gap of [";", "\t", " ", "; "]) {
      expect((await shapeOf(spell("Hz|dB\n20|-1.5\n31.5|0\n1000|2.25\n".replaceAll("|", gap)))).curve).toEqual(curve);
    }
    expect((await shapeOf(spell('"20";"-1.5"\n;\n"31.5";"0"\n"1000";"2.25"\n'))).curve).toEqual(curve);
  });

  test("a list of taps, MATLAB's and REW's", async () => {
    const taps = [Float32Array.of(0.5, -0.25, 0, 0.00125)];
    const list = "0.5\n-0.25\n0\n1.25e-3\n";
    expect(await shapeOf(spell(list))).toEqual({ kind: "impulse", channels: taps });
    expect((await shapeOf(spell(`% Filter Length : 4\n\nNumerator:\n${list}`))).channels).toEqual(taps);
    const rew = `* Impulse Response data\n0.5 // Peak value\n4 // Response length\n1.0416666666666666E-5 // Sample interval (seconds)\n* Data start\n${list}`;
    expect(await shapeOf(spell(rew))).toMatchObject({ channels: taps, sampleRate: 96000 });
  });
});

test("taps and curves may be separated by commas", async () => {
  for (const text of ["0.5, -0.25, 1", "0.5,-0.25,1", "{ 0.5, -0.25,\n 1 };", "[0.5 -0.25 1]"]) {
    expect((await shapeOf(text)).channels).toEqual([Float32Array.of(0.5, -0.25, 1)]);
  }
  for (const text of ["20,1\n100,2", "20,1.0\n100,2.0", '"20,0","1"\n"100,0","2"', "100, 2\n20, 1"]) {
    expect((await shapeOf(text)).curve).toEqual({ frequencies: [20, 100], levels: [1, 2] });
  }
});

test("with decimal commas, a point or a fixed space groups thousands", async () => {
  for (const hz of ["8.000", "8\xa0000"]) {
    const line = Buffer.from(`Filter  1: ON  PK  Fc ${hz} Hz  Gain  10,4 dB  Q  2,00`, "latin1");
    expect((await shapeOf(line)).bands[0].frequencyHz).toBe(8000);
  }
});

test("widths are Equalizer APO's", async () => {
  expect((await bandOf("LP Fc 100 Hz")).q).toBeCloseTo(Math.SQRT1_2, 4);
  expect((await bandOf("NO Fc 100 Hz")).q).toBe(30);
  expect(await bandOf("PK Fc 100 Hz Gain 1 dB BW Oct 1")).toMatchObject({
    octaves: 1,
    q: expect.closeTo(Math.SQRT2, 6),
  });
  // A slope of 12 dB is S = 1, which is a Q of √½ at any gain.
  expect(await bandOf("LSC 12 dB Fc 100 Hz Gain 8 dB")).toMatchObject({
    frequencyHz: 100,
    q: expect.closeTo(Math.SQRT1_2, 6),
  });
  expect((await bandOf("LS 12dB Fc 100 Hz Gain 8 dB")).frequencyHz).toBeCloseTo(100 * 10 ** 0.1, 6);
  expect((await bandOf("HS Fc 1000 Hz Gain -8 dB Q 0.70710678")).frequencyHz).toBeCloseTo(1000 / 10 ** 0.1, 3);
  expect((await bandOf("HS Fc 1000 Hz Gain -8 dB")).frequencyHz).toBe(1000);
  expect((await load("Filter: ON LS Fc 105 Hz Gain 7 dB Q 0.7")).notes).toEqual([
    expect.stringContaining("Older AutoEq"),
  ]);
});

test("REW's table, raw coefficients, and a WAV under any name", async () => {
  const table =
    "Number\tEnabled\tControl\tType\tFrequency(Hz)\tGain(dB)\tQ\n1\tTrue\tAuto\tLS_Q\t50.0\t-1.0\t0.7\n2\tFalse\tAuto\tPK\t9\t1\t1\n3\tTrue\tAuto\tNone\t";
  expect((await shapeOf(table)).bands).toEqual([{ type: "low-shelf", frequencyHz: 50, gainDb: -1, q: 0.7 }]);
  expect((await shapeOf("Filter: ON IIR Order 1 Coefficients 1 0 2 -1")).sections).toEqual([
    { b: [0.5, 0], a: [1, -0.5] },
  ]);
  expect(await shapeOf(wavFile([[2, 3]], 44100))).toEqual({
    kind: "impulse",
    channels: [Float32Array.of(2, 3)],
    sampleRate: 44100,
  });
});

test.each([
  ["Preamp: 0 dB\nFilter 1: ON PK Fc 1.2.3 Hz Gain 1 dB Q 1", /line 2: "1\.2\.3" is not a number/],
  ["Filter 1: ON PK Fc 100 Hz Gain 1 dB", /line 1: PK needs its Q/],
  ["Filter 1: ON PK Fc 100 Hz Gain 1 dB Q 0", /line 1: the Q of 0 /],
  [
    "Number\tEnabled\tControl\tType\tFrequency(Hz)\tGain(dB)\tQ\tBandwidth(Hz)\n1\tTrue\tAuto\tPK\t50\t\t2\t25",
    /line 2: PK needs its Gain/,
  ],
  ["Filter 1: ON XY Fc 100 Hz", /line 1: "XY" is not a filter type/],
  ["Preamp: 0 dB\n\nCopy: L=R", /line 3: "Copy" changes the result/],
  ["Preamp: 0 dB\nReverb: 3", /line 2: .* could change the sound/],
  ["Include: other.txt", /line 1: .* cannot refer to other files/],
  ["Convolution: room.wav", /line 1: .* cannot refer to other files/],
  ["# Preamp: -3 dB\n# Filter 1: ON PK Fc 200 Hz Gain -3 dB Q 2", /Every line of f\.txt is a comment/],
  ["Preamp: 0 dB\nFilter 2 ON PK Fc 100 Hz", /line 2: a colon is missing/],
  ["Filter: ON IIR Order 1 Coefficients 1 0 1 -1.5", /unstable/],
  ["GraphicEQ: 20 1; 30", /"30" is not a frequency and a gain/],
  ["% x\nSOS Matrix:\n1 2 1 1 0 0", /line 2: this is an IIR filter/],
  ["biquad1,\nb0=1,", /line 1: this biquad needs all of/],
  ["0.5\n0.25\nNaN", /line 3: "NaN" is not a number/],
  ["0.5\n0.25\n0,125", /line 3: "0,125" is not a number/],
  ["0.1 0.2 0.3\n".repeat(5), /could be channels or one list/],
  ["20 1\n30 1\n40 1\n35 2\n50 1\n60 1", /line 4: 35 Hz is out of order/],
  ["Hz,dB\n20,\n30,1.5\n40,2.5\n50,1.5", /line 2: column 2 is empty/],
  ["20,about 7.1\n30,1.5\n40,2.5", /line 1: "about 7.1" is not a number/],
  ["O.25\n0.5\n0.25", /line 1: "O\.25" is not a number/],
  ["Dear diary", /holds no numbers/],
  ["Dear diary, it is 9 o'clock", /is not a filter/],
  ["", /is empty/],
  [wavFile([[1, Number.NaN]]), /tap 1 is not a finite number/],
])("refusal %# names the line or the value", (content, message) => expect(load(content)).rejects.toThrow(message));
