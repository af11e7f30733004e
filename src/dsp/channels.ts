/** A signal's channels: their names, and sums of them. */

import type { Block } from "./block.ts";

export interface AudioFormat {
  readonly sampleRate: number;
  readonly channelNames: readonly string[];
  /** The largest sample that the encoding can hold, where that is less than 16-bit audio's. */
  readonly fullScale?: number;
}

export const MID_SIDE_NAMES = ["Mid", "Side"] as const;

/** For channels whose loudspeakers are not stated. */
export function defaultChannelNames(count: number): string[] {
  if (count <= 2) return count === 1 ? ["Input"] : ["Left", "Right"];
  return Array.from({ length: count }, (_, channel) => `Channel ${channel + 1}`);
}

/** (L + R)/2 and (L − R)/2, so that a sound in the middle reads in mid as it does on either side. */
export function toMidSide([left, right]: Block): Block {
  return [1, -1].map((sign) => {
    const samples = new Float32Array(left.length);
    for (let n = 0; n < samples.length; n++) samples[n] = (left[n] + sign * right[n]) / 2;
    return samples;
  });
}

/** A channel's gains into the left and the right of a stereo mix, as in ITU-R BS.775. Unnamed channels take turns. */
export function stereoGains(name: string, channel: number): [left: number, right: number] {
  if (name === "LFE") return [0, 0];
  const gain = channel < 2 ? 1 : Math.SQRT1_2;
  if (/^Left/.test(name)) return [gain, 0];
  if (/^Right/.test(name)) return [0, gain];
  if (/^Channel/.test(name)) return channel % 2 === 0 ? [gain, 0] : [0, gain];
  return [Math.SQRT1_2, Math.SQRT1_2];
}

/** Which of a device's channels are used, counted from 0. An empty list is the usual ones. */
export interface ChannelSelection {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/** For each side of a mono or stereo feed, the gain of each channel: the chosen ones in turn, or else a mix of all. */
export function stereoMix(names: readonly string[], selected: readonly number[]): number[][] {
  const present = selected.filter((channel) => channel < names.length);
  return names.slice(0, 2).map((_, side) =>
    names.map((name, channel) => {
      if (present.length > 0) return Number(channel === present[side % present.length]);
      return names.length > 2 ? stereoGains(name, channel)[side] : Number(channel === side);
    }),
  );
}
