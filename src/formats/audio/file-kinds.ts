/** Identifies an audio file's format by its signature. */

import { InputError } from "../../input-error.ts";
import { refuseForeignFile } from "../foreign-files.ts";
import { ascii } from "./byte-reader.ts";

/** Every signature below fits in this many bytes. */
export const SIGNATURE_BYTES = 36;

export type Codec = "FLAC" | "MP3" | "Ogg Vorbis" | "Opus";
type NativeFormat = "WAV" | "Wave64" | "AIFF" | "CAF" | Codec;

/** The error for audio that only ffmpeg can decode. `reason` is the message without its remedy. */
export class NeedsFfmpegError extends InputError {
  readonly reason: string;

  constructor(name: string, description: string) {
    const reason = `${name} is ${description}, which Earglass reads only through ffmpeg`;
    super(`${reason}. Convert it to WAV or FLAC.`);
    this.reason = reason;
  }
}

const NATIVE_SIGNATURES: readonly [RegExp, NativeFormat][] = [
  [/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s, "WAV"],
  [/^riff\.\x91.{18}wave/s, "Wave64"],
  [/^caff/, "CAF"],
  [/^FORM.{4}AIF[FC]/s, "AIFF"],
  [/^(fLaC|OggS.{25}FLAC)/s, "FLAC"],
  [/^OggS.{25}vorbis/s, "Ogg Vorbis"],
  [/^OggS.{24}OpusHead/s, "Opus"],
  [/^(ID3[^ -~]|\xff[\xe2\xe3\xf2\xf3\xfa\xfb])/, "MP3"],
];

const FFMPEG_SIGNATURES: readonly [RegExp, string][] = [
  [/^OggS/, "Ogg audio with another codec"],
  [/^\xff[\xf0\xf1\xf8\xf9]/, "AAC audio"],
  [/^\xff[\xf4\xf5\xfc\xfd]/, "MP2 audio"],
  [/^.{4}(ftyp|moov)/s, "MP4, M4A or QuickTime audio"],
  [/^.E\xdf\xa3/s, "Matroska or WebM audio"],
  [/^0&\xb2u/, "WMA or WMV audio"],
  [/^RIFF.{4}AVI /s, "an AVI video"],
  [/^FLV[^ -~]/, "a Flash video"],
  [/^(\0\0.\xba|G[@A][^ -~]{2})/s, "an MPEG video"],
  [/^\vw[^ -~]?/, "AC-3 audio"],
  [/^\x7f\xfe\x80/, "DTS audio"],
  [/^wvpk/, "WavPack audio"],
  [/^MAC [^ -~]/, "Monkey's Audio"],
  [/^TTA1/, "True Audio"],
  [/^(MPCK|MP\+)/, "Musepack audio"],
  [/^(DSD [^ -~]|FRM8)/, "DSD audio"],
  [/^#!AMR/, "AMR audio"],
  [/^\.snd/, "AU audio"],
];

const match = <Kind>(signatures: readonly [RegExp, Kind][], start: Uint8Array) =>
  signatures.find(([signature]) => signature.test(ascii(start.subarray(0, SIGNATURE_BYTES))))?.[1];

export const isAudio = (start: Uint8Array): boolean =>
  (match(NATIVE_SIGNATURES, start) ?? match(FFMPEG_SIGNATURES, start)) !== undefined;

/**
 * Identifies the format from the file's first bytes, never from its name. Throws if Earglass cannot decode it itself.
 */
export function detectFormat(start: Uint8Array, name: string): NativeFormat {
  const kind = match(NATIVE_SIGNATURES, start);
  if (kind) return kind;
  if (start.length === 0) throw new InputError(`${name} is empty. Choose a file with sound in it.`);
  const other = match(FFMPEG_SIGNATURES, start);
  if (other) throw new NeedsFfmpegError(name, other);
  refuseForeignFile(start, name);
  throw new InputError(`${name} is not an audio file. Choose one such as WAV, FLAC or MP3.`);
}
