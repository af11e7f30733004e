/**
 * Finds the frames of an MP3 stream (ISO/IEC 11172-3 and 13818-3). On its own, the decoder mistakes damaged bytes that
 * look like a header for a frame, and decodes them to a loud burst. Here a frame counts only if other frames adjoin it.
 */

import { ascii, type ByteReader, viewOf } from "./byte-reader.ts";
import { mp3FrameCountOffset, skipId3 } from "./metadata.ts";

const BIT_RATES_KBPS = {
  mpeg1: [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  mpeg2: [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
};
const RATES = [44100, 48000, 32000];
/** The factor on the sample rate for each version code: MPEG-2.5, reserved, MPEG-2 and MPEG-1. */
const RATE_FACTORS = [1 / 4, 0, 1 / 2, 1];
const MAX_FRAME_BYTES = 1441;
const HEADER_BYTES = 4;
/** Random data does not contain this many consecutive valid headers. */
const SYNC_FRAMES = 3;
const SYNC_BYTES = SYNC_FRAMES * MAX_FRAME_BYTES;
const SEARCH_BYTES = 1 << 14;
const TAG = { signature: /^(ID3|TAG|APETAGEX|LYRICSBEGIN)/, bytes: 11 };

const isLayer3 = (bytes: Uint8Array, at: number) => bytes[at] === 0xff && (bytes[at + 1] & 0xe6) === 0xe2;
const rateAt = (bytes: Uint8Array, at: number) =>
  RATES[(bytes[at + 2] >> 2) & 3] * RATE_FACTORS[(bytes[at + 1] >> 3) & 3];

/** The headers of a free-format stream state no bit rate, so the length of its frames is unknown. */
export const isFreeFormat = (start: Uint8Array): boolean => isLayer3(start, 0) && start[2] >> 4 === 0;

/** Returns the length in bytes of the frame that begins at `at`, or 0 if no frame begins there. */
function frameBytesAt(bytes: Uint8Array, at: number, rate = rateAt(bytes, at)): number {
  if (!isLayer3(bytes, at) || rateAt(bytes, at) !== rate) return 0;
  const code = bytes[at + 2] >> 4;
  const length = rate >= 32000 ? 144_000 * BIT_RATES_KBPS.mpeg1[code] : 72_000 * BIT_RATES_KBPS.mpeg2[code];
  return length && rate ? Math.floor(length / rate) + ((bytes[at + 2] >> 1) & 1) : 0;
}

/** Returns whether SYNC_FRAMES consecutive frames begin at `start`. At the end of the stream, fewer are enough. */
function isSyncPoint(bytes: Uint8Array, start: number): boolean {
  for (let [count, at] = [0, start]; count < SYNC_FRAMES && at !== bytes.length; count++) {
    const length = frameBytesAt(bytes, at, rateAt(bytes, start));
    if (length === 0) return false;
    at += length;
  }
  return true;
}

/** Skips to the next sync point, and returns whether there is one. */
async function resync(reader: ByteReader): Promise<boolean> {
  for (;;) {
    await skipId3(reader);
    const bytes = await reader.peek(SEARCH_BYTES + SYNC_BYTES);
    const end = Math.min(SEARCH_BYTES, bytes.length);
    let at = 0;
    while (at < end && !isSyncPoint(bytes, at)) at++;
    await reader.skip(at);
    if (at < end || end === 0) return at < end;
  }
}

/** Skips any zeros or junk before the first frame. */
export async function seekFirstFrame(reader: ByteReader): Promise<void> {
  const start = await reader.peek(HEADER_BYTES);
  if (frameBytesAt(start, 0) === 0 && !isFreeFormat(start)) await resync(reader);
}

/**
 * Yields each frame, or "gap" in place of a damaged one. It stops when another file begins, which shows as a different
 * sample rate or a new Xing or Info frame.
 */
export async function* mp3Frames(reader: ByteReader): AsyncGenerator<Uint8Array | "gap"> {
  const first = await reader.peek(MAX_FRAME_BYTES);
  const [rate, countAt] = [rateAt(first, 0), mp3FrameCountOffset(first)];
  const declared = countAt === undefined ? -1 : viewOf(first).getUint32(countAt);
  for (let index = 0; ; index++) {
    const length = frameBytesAt(await reader.peek(HEADER_BYTES), 0, rate);
    if (length === 0) return;
    const bytes = await reader.peek(length + TAG.bytes);
    if (bytes.length < length) return reader.skip(bytes.length);
    if (index > 0 && mp3FrameCountOffset(bytes) !== undefined) return;
    const frame = bytes.slice(0, length);
    const hasNextFrame = frameBytesAt(bytes, length) > 0;
    const isIntact = hasNextFrame || bytes.length === length || TAG.signature.test(ascii(bytes.subarray(length)));
    await reader.read(length);
    const hasMoreFrames = hasNextFrame || (await resync(reader));
    // Junk after a file's last frame is not damage. Some encoders include the first frame, which holds no audio, in
    // their count.
    const isDamaged = !isIntact && (index < declared - 1 || (hasMoreFrames && index !== declared));
    yield isDamaged ? "gap" : frame;
  }
}
