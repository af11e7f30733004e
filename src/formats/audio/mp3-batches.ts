/** Gathers MP3 frames into runs that give the same samples alone as they do in their place. */

import { type ByteReader, join, viewOf } from "./byte-reader.ts";
import { mp3CountAt } from "./containers.ts";
import type { FrameBatch } from "./decoders.ts";
import { mp3Frames } from "./mp3-frames.ts";

/**
 * In MPEG-1, a frame's data may begin 511 bytes back, which is nine of the smallest frames, and its sound overlaps that
 * of the frame before. The counts are multiples of four: the decoder's filter bank then adds in the same order as ever.
 */
const PRE_ROLL_FRAMES = 12;
export const MP3_BATCH_FRAMES = { inTurn: 32, shared: 224 };

/** `length` is in frames. One decoder that takes the runs in turn has no use for their pre-rolls. */
export async function* mp3Batches(reader: ByteReader, length: number): AsyncGenerator<FrameBatch> {
  /** The frame that states the length, which holds no sound. */
  let info: Uint8Array | undefined;
  let preRoll: Uint8Array | undefined;
  let frames: Uint8Array[] = [];
  let count = 0;
  const run = (endsInGap = false): FrameBatch => ({ codec: "MP3", preRoll, frames: [join(...frames)], endsInGap });
  for await (const frame of mp3Frames(reader)) {
    if (frame === "gap") {
      yield run(true);
      [info, preRoll, frames, count] = [undefined, undefined, [], 0];
      continue;
    }
    frames.push(frame);
    if (count === 0 && mp3CountAt(frame) !== undefined) info = frame;
    else if (++count % length === 0) {
      yield run();
      preRoll = join(...infoAfter(info, count - PRE_ROLL_FRAMES), ...frames.slice(-PRE_ROLL_FRAMES));
      frames = [];
    }
  }
  yield run();
}

/** The frame that states the length, for a stream that lacks so many frames. By it the decoder finds the end's padding. */
function infoAfter(info: Uint8Array | undefined, skippedFrames: number): Uint8Array[] {
  if (info === undefined) return [];
  // The `slice` of one of Node's buffers would be no copy.
  const [copy, at] = [new Uint8Array(info), mp3CountAt(info) ?? 0];
  const left = viewOf(info).getUint32(at) - skippedFrames;
  viewOf(copy).setUint32(at, left);
  return left >= PRE_ROLL_FRAMES ? [copy] : [];
}
