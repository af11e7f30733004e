/** What compressed files say of themselves, apart from their sound. */

import { ascii, type ByteReader, viewOf } from "./byte-reader.ts";

/** Enough to hold the last Ogg page. */
export const TAIL_BYTES = 1 << 16;

/** In frames. An MP3 decoder leaves out the encoder's delay and padding, which are less than this. */
const MP3_MAX_TRIMMED_FRAMES = 5;

const isFlac = (start: Uint8Array) => start.length >= 26 && ascii(start.subarray(0, 4)) === "fLaC";

/** The length that a FLAC file states in its first bytes. */
export function flacLength(start: Uint8Array): number | undefined {
  if (!isFlac(start)) return undefined;
  return (start[21] & 15) * 2 ** 32 + viewOf(start).getUint32(22) || undefined;
}

/** The loudspeakers that a FLAC file's comments name, where they are not the usual ones. */
export function flacChannelMask(start: Uint8Array): number | undefined {
  const digits = /WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x([\da-f]{1,8})/i.exec(ascii(start))?.[1];
  return digits === undefined ? undefined : Number.parseInt(digits, 16);
}

/** Skips any ID3v2 tags, and tells whether there was one. */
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

/** Where a Xing or Info frame has the count of frames, as 32 bits. No other MP3 file states its length. */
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
