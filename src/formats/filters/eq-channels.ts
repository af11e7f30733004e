/** Finds the channels of a signal that Equalizer APO's `Channel` command selects. */

import { channelNamesFromMask, FLAC_MASKS } from "../audio/channel-layouts.ts";
import { lineError, quoted, type TextLine } from "../text/lines.ts";

/**
 * The loudspeakers that each name may stand for, in order of preference. 5.1 has only one surround pair, which may be
 * called either SL and SR or RL and RR.
 */
const SPEAKERS = new Map(
  Object.entries({
    L: ["Left"],
    R: ["Right"],
    C: ["Centre"],
    SUB: ["LFE"],
    LFE: ["LFE"],
    RL: ["Left back", "Left surround"],
    RR: ["Right back", "Right surround"],
    SL: ["Left surround"],
    SR: ["Right surround"],
  }),
);
const CHANNEL_NUMBER = /^[1-9]\d?$/;

/** Throws an InputError for a word that is neither a loudspeaker's name nor a channel's number. */
export function checkChannelWords(line: TextLine, words: readonly string[]): void {
  const unknown = words.find((word) => !CHANNEL_NUMBER.test(word) && !SPEAKERS.has(word));
  if (unknown !== undefined)
    throw lineError(
      line,
      `this line is for the unknown channel ${quoted(unknown)}. Use ${[...SPEAKERS.keys()].join(", ")}, a number, or all.`,
    );
}

/** Returns the loudspeakers that this many channels usually have. */
const usualSpeakers = (count: number) => channelNamesFromMask(count, FLAC_MASKS[Math.min(count, 8)]);

/** Returns the smallest layout (stereo, 5.1, 7.1 or larger) that has every channel that the words name. */
export function smallestLayout(words: readonly string[]): string[] {
  const has = (pattern: RegExp) => words.some((word) => pattern.test(word));
  const needed = Math.max(
    has(/^R[LR]$/) && has(/^S[LR]$/) ? 8 : has(/^(C|SUB|LFE|[RS][LR])$/) ? 6 : 2,
    ...words.filter((word) => CHANNEL_NUMBER.test(word)).map(Number),
  );
  return usualSpeakers([2, 6, 8].find((count) => count >= needed) ?? needed);
}

/** Returns the index of the channel that a word names, or −1 if the signal has no such channel. */
export function channelIndexOf(word: string, channelNames: readonly string[]): number {
  if (CHANNEL_NUMBER.test(word)) return Number(word) <= channelNames.length ? Number(word) - 1 : -1;
  const hasLayout = channelNames.length > 2 && channelNames.some((name) => /^(Left|Right|Centre|LFE)/.test(name));
  const speakers = hasLayout ? channelNames : usualSpeakers(channelNames.length);
  return (
    SPEAKERS.get(word)
      ?.map((name) => speakers.indexOf(name))
      .find((index) => index >= 0) ?? -1
  );
}
