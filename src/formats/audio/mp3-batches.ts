/** Gathers MP3 frames into runs that give the same samples alone as they do in their place. */

import { type ByteReader, concatBytes, viewOf } from "./byte-reader.ts";
import type { FrameBatch } from "./decoders.ts";
import { mp3FrameCountOffset } from "./metadata.ts";
import { mp3Frames } from "./mp3-frames.ts";

/**
 * In MPEG-1, a frame's data may begin 511 bytes back, which is nine of the smallest frames, and its sound overlaps that
 * of the frame before. The counts are multiples of four: the decoder's filter bank then adds in the same order as ever.
 */
const PRE_ROLL_FRAMES = 12;
export const MP3_BATCH_FRAMES = { sequential: 32, pool: 224 };

/** `length` is in frames. One decoder that takes the runs in turn has no use for their pre-rolls. */
export async function* mp3Batches(reader: ByteReader, length: number): AsyncGenerator<FrameBatch> {
  /** The frame that states the length, which holds no sound. */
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

/** The frame that states the length, for a stream that lacks so many frames. By it the decoder finds the end's padding. */
function infoFrameAfterSkip(info: Uint8Array | undefined, skippedFrames: number): Uint8Array[] {
  if (info === undefined) return [];
  // The `slice` of one of Node's buffers would be no copy.
  const [copy, at] = [new Uint8Array(info), mp3FrameCountOffset(info) ?? 0];
  const remaining = viewOf(info).getUint32(at) - skippedFrames;
  viewOf(copy).setUint32(at, remaining);
  return remaining >= PRE_ROLL_FRAMES ? [copy] : [];
}
