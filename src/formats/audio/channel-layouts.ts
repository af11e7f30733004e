/** Names the channels of a file after their loudspeakers. */

import { type AudioFormat, defaultChannelNames } from "../../dsp/channels.ts";

/** The loudspeakers in the order of the bits of WAV's channel mask, lowest bit first. */
const SPEAKERS = [
  "Left",
  "Right",
  "Centre",
  "LFE",
  "Left back",
  "Right back",
  "Left of centre",
  "Right of centre",
  "Back",
  "Left surround",
  "Right surround",
  "Top",
  "Left top front",
  "Top front",
  "Right top front",
  "Left top back",
  "Top back",
  "Right top back",
];

/**
 * FLAC's layouts for 3 to 8 channels (RFC 9639, section 9.1.3). The Vorbis and Opus decoders use the same channel
 * order.
 */
export const FLAC_MASKS: Record<number, number | undefined> = { 3: 0x7, 4: 0x33, 5: 0x37, 6: 0x3f, 7: 0x70f, 8: 0x63f };

/**
 * Returns the channels' names. Channels that the mask does not cover are numbered, and mono and stereo keep their
 * default names.
 */
export function channelNamesFromMask(count: number, mask = 0): string[] {
  const present = count > 2 ? SPEAKERS.filter((_, bit) => (mask >>> bit) & 1) : [];
  // If there is only one rear pair, programs disagree on which bits it gets, so it is always named "surround".
  const onePair = !present.includes("Left surround");
  const names = present.map((name) => (onePair ? name.replace(/^(Left|Right) back$/, "$1 surround") : name));
  return defaultChannelNames(count).map((plain, channel) => names[channel] ?? plain);
}

/** Returns the part of an audio format that describes the channels. */
export function channelLayout(count: number, mask = 0): Pick<AudioFormat, "channelNames" | "channelMask"> {
  return { channelNames: channelNamesFromMask(count, mask), ...(count > 2 && mask !== 0 && { channelMask: mask }) };
}
