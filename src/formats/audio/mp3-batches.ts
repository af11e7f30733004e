/** Groups MP3 frames into batches that decode to the same samples on their own as they do within the stream. */

import { type ByteReader, concatBytes, viewOf } from "./byte-reader.ts";
import type { FrameBatch } from "./decoders.ts";
import { mp3FrameCountOffset } from "./metadata.ts";
import { mp3Frames } from "./mp3-frames.ts";

/**
 * In MPEG-1, a frame's data may begin up to 511 bytes earlier, which is nine of the smallest frames, and its audio
 * overlaps that of the previous frame. All these counts are multiples of four, so that the decoder's filter bank adds
 * its terms in the same order as when it decodes the whole stream.
 */
const PRE_ROLL_FRAMES = 12;
export const MP3_BATCH_FRAMES = { sequential: 32, pool: 224 };

/**
 * `length` is the number of frames in a batch. A single decoder that takes the batches in order ignores their
 * pre-rolls.
 */
export async function* mp3Batches(reader: ByteReader, length: number): AsyncGenerator<FrameBatch> {
  /** The Xing or Info frame, which states the length and holds no audio. */
  let info: Uint8Array | undefined;
  let preRoll: Uint8Array | undefined;
  let frames: Uint8Array[] = [];
  let count = 0;
  const batch = (endsInGap = false): FrameBatch => ({
    codec: "MP3",
    preRoll,
    frames: [concatBytes(...frames)],
    endsInGap,
  });
  for await (const frame of mp3Frames(reader)) {
    if (frame === "gap") {
      yield batch(true);
      [info, preRoll, frames, count] = [undefined, undefined, [], 0];
      continue;
    }
    frames.push(frame);
    if (count === 0 && mp3FrameCountOffset(frame) !== undefined) info = frame;
    else if (++count % length === 0) {
      yield batch();
      preRoll = concatBytes(...infoFrameAfterSkip(info, count - PRE_ROLL_FRAMES), ...frames.slice(-PRE_ROLL_FRAMES));
      frames = [];
    }
  }
  yield batch();
}

/**
 * Returns a copy of the Xing or Info frame with `skippedFrames` subtracted from its count. The decoder uses that count
 * to find the padding at the end.
 */
function infoFrameAfterSkip(info: Uint8Array | undefined, skippedFrames: number): Uint8Array[] {
  if (info === undefined) return [];
  // The constructor makes the copy, because `slice` does not copy a Node Buffer.
  const [copy, at] = [new Uint8Array(info), mp3FrameCountOffset(info) ?? 0];
  const remaining = viewOf(info).getUint32(at) - skippedFrames;
  viewOf(copy).setUint32(at, remaining);
  return remaining >= PRE_ROLL_FRAMES ? [copy] : [];
}
