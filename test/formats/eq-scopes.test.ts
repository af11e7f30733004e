import { expect, test } from "vitest";
import { defaultChannelNames } from "../../src/dsp/channels.ts";
import { chainsOf } from "../../src/filter/filter.ts";
import { memorySource } from "../../src/formats/audio/audio-file.ts";
import { readFilterFile } from "../../src/formats/filters/filter-file.ts";
import { wavFile } from "../support/wav.ts";

/** Which lines of Equalizer APO's text apply. Each line's gain is a power of two, so the sum tells which lines did. */

const FILES = { "stereo.wav": wavFile([[0.5], [0.25]]), "inner.txt": "Preamp: 1 dB\nDevice: USB\nPreamp: 2 dB" };
const open = async (name) => memorySource(name, Buffer.from(FILES[name]));
const load = (text, ...section) => readFilterFile(memorySource("eq.txt", Buffer.from(text)), { open, section });

const DEVICES =
  "Device: Speakers\nPreamp: 1 dB\nDevice: realtek speakers\nPreamp: 2 dB\nDevice: Phones; USB\nPreamp: 4 dB";
const STAGES = "Preamp: 1 dB\nStage: pre-mix\nPreamp: 2 dB\nStage: post-mix\nPreamp: 4 dB";

test.each([
  [DEVICES, ["Speakers (Realtek Audio)"], 3],
  [DEVICES, ["realtek"], 3],
  [DEVICES, ["speakers"], 1],
  [DEVICES, ["USB Speakers"], 5],
  [DEVICES, ["Phones; USB"], 4],
  ["Device: Speakers\nInclude: inner.txt", ["USB Speakers"], 3],
  ["Preamp: 4 dB\nDevice: Speakers\nInclude: inner.txt", ["USB"], 4],
  [STAGES, [], 7],
  [STAGES, ["post-mix"], 5],
  ["Stage: pre-mix post-mix\nPreamp: 1 dB", [], 2],
  [`${STAGES}\nStage: capture\nPreamp: 8 dB`, ["playback"], 7],
  [`${STAGES}\nStage: capture\nPreamp: 8 dB`, ["capture"], 9],
])("%j with the sections %j has a gain of %d dB", async (text, sections, gainDb) =>
  expect((await load(text, ...sections)).filter.gainDb).toBe(gainDb),
);

test("an unknown device or stage is refused", async () => {
  await expect(load(DEVICES, "HDMI")).rejects.toThrow(/a section for each device/);
  await expect(load("Stage: premix\nPreamp: 1 dB")).rejects.toThrow(/line 1: "premix" is not a stage/);
});

test.each([
  ["L", 8, [1, 0, 0, 0, 0, 0, 0, 0]],
  ["L R", 6, [1, 1, 0, 0, 0, 0]],
  ["SL", 6, [0, 0, 0, 0, 1, 0]],
  ["SL", 8, [0, 0, 0, 0, 0, 0, 1, 0]],
  ["RR", 4, [0, 0, 0, 1]],
  ["R SUB", 2, [0, 1]],
])("Channel: %s on %d channels", async (names, count, gains) => {
  const { filter } = (await load(`Channel: ${names}\nPreamp: 1 dB`)).forChannels(defaultChannelNames(count));
  expect(chainsOf(filter.shape).map(({ gainDb = 0 }) => filter.gainDb + gainDb)).toEqual(gains);
});

test("a convolution's channels go to the selected channels in the signal's order", async () => {
  const { filter } = await load("Channel: R L\nConvolution: stereo.wav");
  expect(chainsOf(filter.shape).map(({ impulses }) => impulses[0].channels[0][0])).toEqual([0.5, 0.25]);
});
