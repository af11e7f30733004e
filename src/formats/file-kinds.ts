import { ascii } from "./byte-reader.ts";

/** Enough for every signature below. */
export const SIGNATURE_BYTES = 12;

const SIGNATURES: readonly [RegExp, string][] = [
  [/^fLaC/, "FLAC"],
  [/^OggS/, "Ogg"],
  [/^FORM.{4}AIF[FC]/s, "AIFF"],
  [/^\xff[\xf0\xf1\xf8\xf9]/, "AAC"],
  [/^(ID3|\xff[\xe2\xe3\xf2\xf3\xfa\xfb])/, "MP3"],
  [/^.{4}ftyp/s, "MP4"],
  [/^caff/, "CAF"],
  [/^riff/, "Wave64"],
  [/^wvpk/, "WavPack"],
  [/^\.snd/, "AU"],
];

/** Names an audio container from its first bytes, so that a refusal can say what the file is. */
export function containerOf(start: Uint8Array): string | undefined {
  const text = ascii(start);
  return SIGNATURES.find(([signature]) => signature.test(text))?.[1];
}

export const isWav = (start: Uint8Array): boolean => /^(RIFF|RIFX|RF64|BW64).{4}WAVE/s.test(ascii(start));
export const isAudio = (start: Uint8Array): boolean => isWav(start) || containerOf(start) !== undefined;
