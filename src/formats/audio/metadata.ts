/** Reads the metadata of compressed files: their length, their channel layout and their tags. */

import { ascii, type ByteReader, viewOf } from "./byte-reader.ts";

/** This many bytes at the end of a file always include the last Ogg page. */
export const TAIL_BYTES = 1 << 16;

/** An MP3 decoder trims the encoder's delay and padding, which come to fewer MP3 frames than this. */
const MP3_MAX_TRIMMED_FRAMES = 5;

const isFlac = (start: Uint8Array) => start.length >= 26 && ascii(start.subarray(0, 4)) === "fLaC";

/** Returns the length in samples per channel that a FLAC file's header states, or undefined if it states none. */
export function flacLength(start: Uint8Array): number | undefined {
  if (!isFlac(start)) return undefined;
  return (start[21] & 15) * 2 ** 32 + viewOf(start).getUint32(22) || undefined;
}

/** Returns the channel mask from a FLAC file's comments. A file has one only if its layout is not the default. */
export function flacChannelMask(start: Uint8Array): number | undefined {
  const digits = /WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x([\da-f]{1,8})/i.exec(ascii(start))?.[1];
  return digits === undefined ? undefined : Number.parseInt(digits, 16);
}

/** Skips any ID3v2 tags, and returns whether there were any. */
export async function skipId3(reader: ByteReader): Promise<boolean> {
  for (let found = false; ; found = true) {
    const tag = await reader.peek(10);
    if (!/^ID3[^ -~]/.test(ascii(tag))) return found;
    const footer = tag[5] & 0x10 ? 10 : 0;
    await reader.skip(10 + footer + tag.subarray(6).reduce((size, byte) => 128 * size + (byte & 127), 0));
  }
}

const isMp3 = (frame: Uint8Array) => frame.length >= 48 && frame[0] === 0xff && frame[1] >= 0xe0;
const isMono = (frame: Uint8Array) => frame[3] >> 6 === 3;
export const isMpeg1 = (frame: Uint8Array) => (frame[1] & 0x18) === 0x18;

/**
 * Returns the offset of the 32-bit frame count in a Xing or Info frame, or undefined for any other frame. An MP3 file
 * without such a frame does not state its length.
 */
export function mp3FrameCountOffset(frame: Uint8Array): number | undefined {
  // The tag follows the header and the side information.
  const tag = 4 + (isMpeg1(frame) ? (isMono(frame) ? 17 : 32) : isMono(frame) ? 9 : 17);
  const isCounted =
    isMp3(frame) &&
    frame[tag + 4] === 0 &&
    frame[tag + 7] & 1 &&
    /^(Xing|Info)$/.test(ascii(frame.subarray(tag, tag + 4)));
  return isCounted ? tag + 8 : undefined;
}

export function readMp3Info(frame: Uint8Array): { mono: boolean; minFrames?: number } {
  const at = mp3FrameCountOffset(frame);
  return {
    mono: isMp3(frame) && isMono(frame),
    minFrames: at && (viewOf(frame).getUint32(at) - MP3_MAX_TRIMMED_FRAMES) * (isMpeg1(frame) ? 1152 : 576),
  };
}
