/** FLAC, MP3, Ogg Vorbis and Opus. Each decoder is loaded when it is first needed. */

import type { Block } from "../../analysis/history.ts";
import { InputError } from "../../input-error.ts";
import { ascii, type ByteReader, viewOf } from "./byte-reader.ts";
import type { ReadableKind } from "./file-kinds.ts";

export type Codec = Exclude<ReadableKind, "WAV" | "AIFF">;

interface Decoded {
  readonly channelData: Block;
  readonly sampleRate: number;
}

interface Decoder {
  decode(bytes: Uint8Array): Decoded;
  flush?(): Decoded;
  free(): void;
}

const DECODERS: Record<Codec, () => Promise<{ decoder(): Promise<Decoder> }>> = {
  FLAC: () => import("@audio/decode-flac"),
  MP3: () => import("@audio/decode-mp3"),
  "Ogg Vorbis": () => import("@audio/decode-vorbis"),
  Opus: () => import("@audio/decode-opus"),
};

/** Small, because a few bytes of silence can decode to a great deal. */
const FEED_BYTES = 1 << 14;
const FLAC_HEADER_BYTES = 16;
/** Enough to hold the last Ogg page. */
export const TAIL_BYTES = 1 << 16;

/** Every piece has samples, and all have the rate and the channels of the first. */
export async function* decodeStream(reader: ByteReader, codec: Codec, name: string): AsyncGenerator<Decoded> {
  const decoder = await (await DECODERS[codec]()).decoder();
  const damaged = () => new InputError(`${name} is damaged, or is not ${codec} after all. Copy or export it again.`);
  let first: Decoded | undefined;
  try {
    for (let ended = false; !ended; ) {
      const most = codec === "FLAC" ? beforeLastHeader(await reader.peek(FEED_BYTES)) : FEED_BYTES;
      const bytes = (await reader.readUnits(1, most)).slice();
      ended = bytes.length === 0;
      let piece: Decoded | undefined;
      try {
        piece = ended ? decoder.flush?.() : decoder.decode(bytes);
      } catch {
        throw damaged();
      }
      if (!piece?.channelData[0]?.length) continue;
      first ??= piece;
      if (piece.sampleRate !== first.sampleRate || piece.channelData.length !== first.channelData.length) {
        throw new InputError(`${name} changes its rate or its channels on the way. Split it, or convert it to WAV.`);
      }
      yield piece;
    }
    if (first === undefined) throw damaged();
  } finally {
    decoder.free();
  }
}

/** The FLAC decoder loses a frame whose header is split between two feeds, so a feed ends before any that might be. */
function beforeLastHeader(bytes: Uint8Array): number {
  if (bytes.length < FEED_BYTES) return FEED_BYTES;
  for (let at = FEED_BYTES - 2; at >= FEED_BYTES - FLAC_HEADER_BYTES; at--) {
    if (bytes[at] === 0xff && (bytes[at + 1] & 0xfe) === 0xf8) return at;
  }
  return bytes[FEED_BYTES - 1] === 0xff ? FEED_BYTES - 1 : FEED_BYTES;
}

/** The length that a FLAC file states in its first bytes. */
export function flacFrames(start: Uint8Array): number | undefined {
  if (start.length < 26 || ascii(start.subarray(0, 4)) !== "fLaC") return undefined;
  return (start[21] & 15) * 2 ** 32 + viewOf(start).getUint32(22) || undefined;
}

/** The position of the last Ogg page. */
export function oggFrames(tail: Uint8Array): number | undefined {
  for (let at = tail.length - 14; at >= 0; at--) {
    if (tail[at] === 0x4f && ascii(tail.subarray(at, at + 5)) === "OggS\0") {
      const frames = Number(viewOf(tail).getBigInt64(at + 6, true));
      if (frames > 0) return frames;
    }
  }
  return undefined;
}
