import { expect, test } from "vitest";
import { routeChannels, virtualChannelCount } from "../../src/cli/live-filter/channel-routing.ts";

const ALSA_5_1 = ["Left", "Right", "Left surround", "Right surround", "Centre", "LFE"];
const OUTPUT = { id: "card", label: "Card", channels: 6, channelNames: ALSA_5_1 };
const channelsFor = (channelNames, flags = {}) =>
  routeChannels({ name: "Film", format: { channelNames } }, [Float32Array.of(1)], OUTPUT, flags).channels;
const speakersFor = (...args) => channelsFor(...args).map(({ speaker }) => speaker);

test("the live filter sends each channel to the loudspeaker of its name, and mono or chosen inputs to the front pair", () => {
  const film = ["Left", "Right", "Centre", "LFE", "Left surround", "Right surround"];
  expect(speakersFor(film)).toEqual(film);
  expect(speakersFor(["Input"])).toEqual(["Left", "Right"]);
  expect(speakersFor(film, { inputChannels: ["3", "4"] })).toEqual(["Left", "Right"]);
});

test("output channels are chosen by loudspeaker or by number, and each only once", () => {
  expect(channelsFor(["Left", "Right"], { outputChannels: ["LFE", "3"] })).toEqual([
    { from: 0, to: 5 },
    { from: 1, to: 2 },
  ]);
  expect(() => channelsFor(["Left", "Right"], { outputChannels: ["LFE", "6"] })).toThrow("names a channel twice");
});

test("a filter with more channels than the output is refused before a virtual output is made", () => {
  const countFor = (length) => {
    const shape = { kind: "impulse", channels: Array.from({ length }, () => Float32Array.of(1)) };
    return virtualChannelCount({ name: "wide.wav", shape, gainDb: 0 }, { ...OUTPUT, sampleRate: 48000 }, {});
  };
  expect([1, 2, 4, 6].map(countFor)).toEqual([6, 2, 2, 6]);
  expect(() => countFor(256)).toThrow("wide.wav needs 256 channels, but Card has only 6.");
});
