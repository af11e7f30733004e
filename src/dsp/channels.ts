/** Names a signal's channels, and mixes them to mid and side or to stereo. */

import type { Block } from "./block.ts";

export interface AudioFormat {
  readonly sampleRate: number;
  readonly channelNames: readonly string[];
  /** Which loudspeakers a file's channels are for, in the bits of WAV's channel mask. It is set only beyond stereo. */
  readonly channelMask?: number;
  /** The largest sample value that the encoding can hold. It is set only if that is lower than in 16-bit audio. */
  readonly fullScale?: number;
}

export const MID_SIDE_NAMES = ["Mid", "Side"] as const;

/** Returns names for channels whose loudspeakers are unknown. */
export function defaultChannelNames(count: number): string[] {
  if (count <= 2) return count === 1 ? ["Input"] : ["Left", "Right"];
  return Array.from({ length: count }, (_, channel) => `Channel ${channel + 1}`);
}

/**
 * Returns (L + R)/2 and (L − R)/2. With this scaling, a centred sound has the same level in mid as in left and right.
 */
export function toMidSide([left, right]: Block): Block {
  return [1, -1].map((sign) => {
    const samples = new Float32Array(left.length);
    for (let n = 0; n < samples.length; n++) samples[n] = (left[n] + sign * right[n]) / 2;
    return samples;
  });
}

/**
 * Returns a channel's gains into a stereo downmix, as in ITU-R BS.775. Channels that have only a number go to the left
 * and the right alternately.
 */
export function stereoGains(name: string, channel: number): [left: number, right: number] {
  if (name === "LFE") return [0, 0];
  const gain = channel < 2 ? 1 : Math.SQRT1_2;
  if (/^Left/.test(name)) return [gain, 0];
  if (/^Right/.test(name)) return [0, gain];
  if (/^Channel/.test(name)) return channel % 2 === 0 ? [gain, 0] : [0, gain];
  return [Math.SQRT1_2, Math.SQRT1_2];
}

/** The channels of a device that are used, counted from 0. An empty list selects the default channels. */
export interface ChannelSelection {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/**
 * Returns the matrix gains[output][input] for a mono or stereo feed. The outputs take the selected channels in order.
 * If no channel is selected, they take a downmix of all channels.
 */
export function stereoMix(names: readonly string[], selected: readonly number[]): number[][] {
  const present = selected.filter((channel) => channel < names.length);
  return names.slice(0, 2).map((_, side) =>
    names.map((name, channel) => {
      if (present.length > 0) return Number(channel === present[side % present.length]);
      return names.length > 2 ? stereoGains(name, channel)[side] : Number(channel === side);
    }),
  );
}
