/** The stream of blocks that the functions in this folder read. */

import { formatCount } from "../charts/readouts.ts";
import type { AudioStream } from "../formats/audio/audio-stream.ts";
import { InputError, type Warn } from "../input-error.ts";

/** The limit on the FFT size times the number of channels. */
const MAX_FRAME_SAMPLES = 2 ** 23;

export interface AudioInput extends AudioStream {
  /** The name that messages and snapshots use. */
  readonly name: string;
  /**
   * A device's running count of lost frames. `unplaced` counts those whose position is unknown. The others were lost
   * just before the newest block.
   */
  readonly losses?: { readonly dropped: number; readonly unplaced: number };
}

/** Refuses an analysis that needs too much memory. A tiny file's header can claim thousands of channels. */
export function checkMemory({ name, channelNames: { length } }: Omit<AudioInput, "blocks">, fftSize: number): void {
  if (length * fftSize <= MAX_FRAME_SAMPLES) return;
  const maxSize = 2 ** Math.floor(Math.log2(MAX_FRAME_SAMPLES / length));
  throw new InputError(
    `${name} has too many channels (${length}) for a size of ${fftSize}. Use --size ${maxSize} or less.`,
  );
}

/** Returns a function that counts the frames lost since its last call. `gap` counts those just before the newest block. */
export function lossCounter({ losses }: Pick<AudioInput, "losses">): () => { gap: number; unplaced: number } {
  let previous = { dropped: 0, unplaced: 0 };
  return () => {
    const current = { ...(losses ?? previous) };
    const [dropped, unplaced] = [current.dropped - previous.dropped, current.unplaced - previous.unplaced];
    previous = current;
    return { gap: dropped - unplaced, unplaced };
  };
}

export function warnOfLosses({ name, losses }: Omit<AudioInput, "blocks">, warn: Warn): void {
  if (losses?.dropped) warn(`${formatCount(losses.dropped, "sample")} of ${name} did not arrive.`);
}
