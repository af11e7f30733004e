/** An input is a ring and a format. Whatever fills the ring, everything after it is the same. */

import type { AudioFormat } from "../dsp/channels.ts";
import type { RingMemory } from "./ring/ring.ts";

/** Beside the input itself, a ring may carry the filter's output, and the reference that the speakers are playing. */
export const ROLES = ["input", "filtered", "reference"] as const;
export type ChannelRole = (typeof ROLES)[number];

/** How long the analysis may fall behind before samples are dropped. */
export const RING_SECONDS = 4;

export interface ChannelAddress {
  readonly role: ChannelRole;
  /** Counted among the channels of that role. */
  readonly index: number;
}

export interface Input {
  readonly ring: RingMemory;
  readonly sampleRate: number;
  /** One for each channel of the ring, in its order. */
  readonly channels: readonly { readonly name: string; readonly role: ChannelRole }[];
  readonly fullScale?: number;
  /** Whether the first sample is the first of a file. */
  readonly startsFile?: boolean;
  /**
   * For an input whose buffers pass a queue that may discard them or put zeros between them: the same buffers from
   * before that queue, or "missing" where they cannot be had.
   */
  readonly trackTap?: TrackTap | "missing";
}

export interface TrackTap {
  /** It has the channels whose role is "input". */
  readonly ring: RingMemory;
  /** Its one element is the length of a buffer, from the time that the first has come. */
  readonly bufferFrames: Int32Array;
}

export function formatOfRole({ sampleRate, channels, fullScale }: Input, role: ChannelRole = "input"): AudioFormat {
  const channelNames = channels.filter((channel) => channel.role === role).map(({ name }) => name);
  return { sampleRate, channelNames, fullScale: role === "input" ? fullScale : undefined };
}

/** What has become of an input's samples, in frames. A snapshot keeps these under the same names. */
export interface Losses {
  readonly droppedSamples: number;
  /** Those of the dropped ones whose place is not known. */
  readonly unplacedSamples: number;
  /** Zeros that the queue put in, and that were taken out again. */
  readonly paddingSamples: number;
  /** Samples that the queue discarded, and that were put back. */
  readonly restoredSamples: number;
  /** True where the queue's losses cannot be seen. */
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
