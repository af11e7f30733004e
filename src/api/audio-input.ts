/** The stream of blocks that the functions in this folder read. */

import type { MeterOptions } from "../analysis/meters/meters.ts";
import { formatCount } from "../charts/readouts.ts";
import type { AudioFormat } from "../dsp/channels.ts";
import type { AudioStream } from "../formats/audio/audio-stream.ts";
import { InputError, type Warn } from "../input-error.ts";

/** The limit on the FFT size times the number of channels. */
const MAX_FRAME_SAMPLES = 2 ** 23;
/** The limit on the sample rate times the number of channels, for meters that hold about a second of sound. */
const MAX_METER_SAMPLES = 2 ** 27;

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

/** Refuses meters that need too much memory, which depends on the header's rate and not on the input's length. */
export function checkMeterMemory(
  name: string,
  { sampleRate, channelNames: { length } }: AudioFormat,
  meters: MeterOptions,
): void {
  if (!(meters.soundLevel ?? meters.loudness ?? meters.distortion) || length * sampleRate <= MAX_METER_SAMPLES) return;
  throw new InputError(
    `${name} has ${length} channels at ${sampleRate} Hz. With that many channels, sound level, loudness and distortion can be measured up to ${Math.floor(MAX_METER_SAMPLES / length)} Hz. Resample it, or split its channels.`,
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
