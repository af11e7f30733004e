/** An input is a ring buffer and a format. The code that reads the ring does not depend on what fills it. */

import type { AudioFormat } from "../dsp/channels.ts";
import type { RingMemory } from "./ring/ring.ts";

/** Besides the input itself, a ring may carry the filter's output and the reference that the speakers are playing. */
export const ROLES = ["input", "filtered", "reference"] as const;
export type ChannelRole = (typeof ROLES)[number];

/** How long the analysis may fall behind before samples are dropped. */
export const RING_SECONDS = 4;

export interface ChannelAddress {
  readonly role: ChannelRole;
  /** The index among the channels that have this role. */
  readonly index: number;
}

export interface Input {
  readonly ring: RingMemory;
  readonly sampleRate: number;
  /** The name and the role of each of the ring's channels, in order. */
  readonly channels: readonly { readonly name: string; readonly role: ChannelRole }[];
  readonly fullScale?: number;
  /** Whether the first sample is the start of a file. */
  readonly beginsAtFileStart?: boolean;
  /**
   * Present if the input passes through the browser's capture queue, which may discard buffers or insert zeros. The tap
   * has the same buffers from before that queue. It is "missing" if the browser cannot provide them.
   */
  readonly trackTap?: TrackTap | "missing";
}

export interface TrackTap {
  /** This ring has only the channels whose role is "input". */
  readonly ring: RingMemory;
  /** Its one element is the length of the track's buffers. It is 0 until the first buffer has arrived. */
  readonly bufferFrames: Int32Array;
}

export function formatOfRole({ sampleRate, channels, fullScale }: Input, role: ChannelRole = "input"): AudioFormat {
  const channelNames = channels.filter((channel) => channel.role === role).map(({ name }) => name);
  return { sampleRate, channelNames, fullScale: role === "input" ? fullScale : undefined };
}

/** Counts of what has happened to an input's samples, in frames. A snapshot stores them under the same names. */
export interface Losses {
  readonly droppedSamples: number;
  /** The part of `droppedSamples` whose position is unknown. */
  readonly unplacedSamples: number;
  /** Zeros that the browser's capture queue inserted, and that Earglass removed again. */
  readonly paddingSamples: number;
  /** Samples that the browser's capture queue discarded, and that Earglass restored. */
  readonly restoredSamples: number;
  /** True if the capture queue's losses cannot be detected. */
  readonly lossesUnknown?: boolean;
}

export const NO_LOSSES: Losses = { droppedSamples: 0, unplacedSamples: 0, paddingSamples: 0, restoredSamples: 0 };

export function lossesSince(before: Losses, now: Losses): Losses {
  return {
    ...now,
    droppedSamples: now.droppedSamples - before.droppedSamples,
    unplacedSamples: now.unplacedSamples - before.unplacedSamples,
    paddingSamples: now.paddingSamples - before.paddingSamples,
    restoredSamples: now.restoredSamples - before.restoredSamples,
  };
}
