/** Which loudspeaker each channel of a file is for. */

import { defaultChannelNames } from "../../dsp/channels.ts";

/** By the bits of WAV's channel mask, lowest first. */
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

/** FLAC's layouts for 3 to 8 channels (RFC 9639, section 9.1.3). The decoders of Vorbis and Opus give this order too. */
export const FLAC_MASKS: Record<number, number | undefined> = { 3: 0x7, 4: 0x33, 5: 0x37, 6: 0x3f, 7: 0x70f, 8: 0x63f };

/** Channels beyond the mask's loudspeakers are numbered. Mono and stereo keep their plain names. */
export function channelNamesFromMask(count: number, mask = 0): string[] {
  const present = count > 2 ? SPEAKERS.filter((_, bit) => (mask >>> bit) & 1) : [];
  // With one pair behind the listener, writers disagree on its bits.
  const onePair = !present.includes("Left surround");
  const names = present.map((name) => (onePair ? name.replace(/^(Left|Right) back$/, "$1 surround") : name));
  return defaultChannelNames(count).map((plain, channel) => names[channel] ?? plain);
}
