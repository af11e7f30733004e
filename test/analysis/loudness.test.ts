/** The cases of EBU Tech 3341 and 3342, and of ITU-R BS.1770. */

import { expect, test } from "vitest";
import { kWeighting } from "../../src/analysis/meters/k-weighting.ts";
import { gainDb, logSpaced } from "../support/direct-convolution.ts";
import { readingsOf, within } from "../support/meters.ts";
import { concat, silence, sine, toneOf } from "../support/signals.ts";

/** A 1 kHz sine, as pairs of dBFS and seconds. A low rate keeps the long ones quick. */
const steps = (parts, rate) => concat(...parts.map(([db, seconds]) => toneOf(1000, db, seconds, rate)));
const stereo = (samples, rate) => readingsOf([samples, samples], { loudness: {} }, { rate }).loudness;

const STANDARD = [
  { b: [1.53512485958697, -2.69169618940638, 1.19839281085285], a: [1, -1.69065929318241, 0.73248077421585] },
  { b: [1, -2, 1], a: [1, -1.99004745483398, 0.99007225036621] },
];

test("the filters at 48 kHz are the standard's", () => {
  const near = (terms) => terms.map((term) => expect.closeTo(term, 9));
  expect(kWeighting(48000)).toEqual(STANDARD.map(({ a, b }) => ({ a: near(a), b: near(b) })));
});

test.each([
  [8000, 0.1],
  [11025, 0.03],
  [16000, 0.01],
  [44100, 0.01],
  [768000, 0.01],
])("at %i Hz, tones have the loudness that the standard's filters give them, within %d LU", (rate, most) => {
  for (const hz of logSpaced(40, Math.min(20000, 0.49 * rate), 9).map((each) => 10 * Math.round(each / 10))) {
    const tone = toneOf(hz, -20, 2, rate);
    const weighting = STANDARD.reduce((db, { a, b }) => db + gainDb(b, hz) - gainDb(a, hz), 0);
    expect(stereo(tone, rate).value.momentary, `${hz} Hz`).toEqual(within(-20 - 0.691 + weighting, most));
  }
});

test.each([44100, 48000, 192000])("a steady −23 dBFS reads −23 LUFS at %i Hz", (rate) => {
  const level = within(-23, 0.1);
  expect(stereo(steps([[-23, 4]], rate), rate).value).toMatchObject({
    integrated: level,
    momentary: level,
    shortTerm: level,
    maxMomentary: level,
    maxShortTerm: level,
    range: within(0, 0.1),
  });
});

test.each([
  [
    [
      [-72, 10],
      [-36, 10],
      [-23, 60],
      [-36, 10],
      [-72, 10],
    ],
  ],
  [
    [
      [-26, 20],
      [-20, 20.1],
      [-26, 20],
    ],
  ],
])("the gated loudness of %j is −23 LUFS", (parts) => {
  expect(stereo(steps(parts, 48000), 48000).value.integrated).toEqual(within(-23, 0.1));
});

test.each([
  [[-20, -30], 10],
  [[-20, -15], 5],
  [[-40, -20], 20],
  [[-50, -35, -20, -35, -50], 15],
])("20 s each of %j have a range of %i LU", (levels, range) => {
  expect(
    stereo(
      steps(
        levels.map((db) => [db, 20]),
        16000,
      ),
      16000,
    ).value.range,
  ).toEqual(within(range, 0.1));
});

test.each([
  [["Left", "Right", "Centre", "Left surround", "Right surround"], [-28, -28, -24, -30, -30], undefined],
  [["Left", "Right", "Centre", "LFE", "Left surround", "Right surround"], [-28, -28, -24, -6, -30, -30], undefined],
  [undefined, [-28, -28, -24, -6, -30, -30], expect.stringContaining("taken to be 5.1")],
])("surround channels %j are weighted by their position", (names, levels, reason) => {
  const { loudness } = readingsOf(
    levels.map((db) => toneOf(1000, db, 3)),
    { loudness: {} },
    { names },
  );
  expect([loudness.value.integrated, loudness.reason]).toEqual([within(-23, 0.1), reason]);
});

// BS.1770-4, Annex 3: the weight is 1.41 at azimuths from 60° to 120°, and 1 elsewhere. The back pair is at 135°.
test.each([
  ["back", 4, -23.01],
  ["side", 6, -23.01 + 10 * Math.log10(1.41)],
])("a tone in a %s channel of 7.1 has the standard's weight", (_, channel, lufs) => {
  const channels = Array.from({ length: 8 }, (_, each) => (each === channel ? toneOf(997, -20, 1) : silence(1)));
  const named = ["Left", "Right", "Centre", "LFE", "Left back", "Right back", "Left surround", "Right surround"];
  for (const names of [named, undefined])
    expect(readingsOf(channels, { loudness: {} }, { names }).loudness.value.integrated).toEqual(within(lufs, 0.02));
});

test("997 Hz at full scale in one channel is −3.01 LUFS", () => {
  expect(readingsOf([toneOf(997, 0, 3), silence(3)], { loudness: {} }).loudness.value.integrated).toEqual(
    within(-3.01, 0.01),
  );
});

test.each([0, 0.02, 0.055, 0.137, 0.38])(
  "a burst of 0.4 s after %f s of silence has its full momentary loudness",
  (wait) => {
    expect(stereo(concat(silence(wait), toneOf(1000, -23, 0.4), silence(1))).value.maxMomentary).toEqual(
      within(-23, 0.1),
    );
  },
);

test("input that is too short or too quiet gets a reason instead of a loudness", () => {
  expect(stereo(toneOf(1000, -23, 0.39))).toEqual({ reason: expect.stringContaining("0.4 s") });
  expect(stereo(toneOf(1000, -23, 2))).toMatchObject({
    value: { integrated: within(-23, 0.1), range: undefined, maxShortTerm: undefined },
    reason: expect.stringContaining("3 s"),
  });
  expect(stereo(toneOf(1000, -80, 4))).toMatchObject({
    value: { integrated: undefined, range: undefined, maxMomentary: within(-80, 0.1) },
    reason: expect.stringContaining("under −70 LUFS"),
  });
});

const faded = (samples) => samples.map((sample, n) => sample * Math.min(1, n / 480, (samples.length - 1 - n) / 480));

test.each([
  [0.5, 4, 45],
  [0.5, 6, 60],
  [0.5, 8, 67.5],
  [1.41, 4, 45],
  [0.5, 3, 30],
  [0.5, 2.4, 10],
])("a sine of amplitude %f at 1/%f of the rate and %f° has that true peak", (amplitude, period, degrees) => {
  const db = 20 * Math.log10(amplitude);
  const samples = faded(sine(4800, 1 / period, db, (degrees * Math.PI) / 180));
  const { truePeak, level } = readingsOf([samples], { truePeak: true, level: true }, { blocks: [1, 7, 500] });
  expect([truePeak[0].value, level[0].over]).toEqual([within(db, 0.05), amplitude > 1]);
});

test("the true peak is never under the sample peak, also at the first and the last sample", () => {
  for (const place of [0, 50, 99])
    expect(
      readingsOf([new Float32Array(100).fill(0.5, place, place + 1)], { truePeak: true }).truePeak[0].value,
    ).toEqual(within(-6.02, 0.01));
});

test("a burst in a file's last 8 ms counts towards the highest momentary loudness", () => {
  const { maxMomentary } = stereo(concat(silence(1), toneOf(1000, -3, 0.008)), 48000).value;
  expect(maxMomentary).toEqual(within(-3 + 10 * Math.log10(0.008 / 0.4), 0.1));
});
