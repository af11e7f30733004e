import { InputError } from "../../input-error.ts";
import { ascii } from "./byte-reader.ts";
import { CONVERT } from "./pcm.ts";

/** Enough for every signature below. */
export const SIGNATURE_BYTES = 36;

export type ReadableKind = "WAV" | "AIFF" | "FLAC" | "MP3" | "Ogg Vorbis" | "Opus";

const READABLE: readonly [RegExp, ReadableKind][] = [
  [/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s, "WAV"],
  [/^FORM.{4}AIF[FC]/s, "AIFF"],
  [/^(fLaC|OggS.{25}FLAC)/s, "FLAC"],
  [/^OggS.{25}vorbis/s, "Ogg Vorbis"],
  [/^OggS.{24}OpusHead/s, "Opus"],
  [/^(ID3[^ -~]|\xff[\xe2\xe3\xf2\xf3\xfa\xfb])/, "MP3"],
];

/** Known only so that a refusal can say what the file is. */
const OTHERS: readonly [RegExp, string][] = [
  [/^OggS/, "Ogg with another codec"],
  [/^\xff[\xf0\xf1\xf8\xf9]/, "AAC"],
  [/^.{4}ftyp/s, "MP4"],
  [/^.E\xdf\xa3/s, "Matroska or WebM"],
  [/^caff/, "CAF"],
  [/^riff\./, "Wave64"],
  [/^wvpk/, "WavPack"],
  [/^\.snd/, "AU"],
];

const match = <Kind>(signatures: readonly [RegExp, Kind][], start: Uint8Array) =>
  signatures.find(([signature]) => signature.test(ascii(start.subarray(0, SIGNATURE_BYTES))))?.[1];

export const isAudio = (start: Uint8Array): boolean => (match(READABLE, start) ?? match(OTHERS, start)) !== undefined;

/** Judged by the first bytes, never by the name. */
export function kindOf(start: Uint8Array, name: string): ReadableKind {
  const kind = match(READABLE, start);
  if (kind) return kind;
  if (start.length === 0) throw new InputError(`${name} is empty. Choose a file with sound in it.`);
  const other = match(OTHERS, start);
  if (other) throw new InputError(`${name} is ${other}, which Earglass does not read. ${CONVERT}`);
  throw new InputError(`${name} is not an audio file. Choose WAV, AIFF, FLAC, MP3, Ogg Vorbis or Opus.`);
}
