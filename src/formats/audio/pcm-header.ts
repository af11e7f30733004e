/** What the header of an uncompressed file describes, and the checks that the readers of all such headers share. */

import { InputError } from "../../input-error.ts";
import type { ByteReader } from "./byte-reader.ts";

export interface PcmFormat {
  readonly encoding: "signed" | "unsigned" | "float" | "a-law" | "mu-law";
  /** The bytes that one sample occupies. An integer with fewer valid bits uses the most significant ones. */
  readonly sampleBytes: number;
  /** How many of a sample's most significant bytes are only padding. */
  readonly padBytes?: number;
  readonly littleEndian: boolean;
  readonly channelCount: number;
}

export interface PcmStreamFormat extends PcmFormat {
  readonly sampleRate: number;
  /** Which loudspeakers the channels are for, in the bits of WAV's channel mask. */
  readonly channelMask?: number;
}

export interface PcmHeader extends PcmStreamFormat {
  readonly dataOffset: number;
  /** Undefined if the writer did not know the length, as in a pipe. The data then runs to the end of the stream. */
  readonly dataBytes: number | undefined;
}

const MAX_CHANNELS = 256;
const MAX_SAMPLE_RATE = 100_000_000;

export const frameBytes = (format: PcmFormat): number => format.sampleBytes * format.channelCount;

/** Reads `count` bytes of a header. Throws if the file ends first. */
export async function readHeaderBytes(reader: ByteReader, count: number, name: string): Promise<Uint8Array> {
  const bytes = await reader.read(count);
  if (bytes.length < count) throw new InputError(`${name} ends before its audio data begins. Copy or export it again.`);
  return bytes;
}

export const damagedHeaderError = (name: string, problem: string) =>
  new InputError(`${name} has a damaged header: ${problem}. Copy or export it again.`);

export function checkChannelsAndRate(name: string, channelCount: number, sampleRate: number): void {
  if (channelCount < 1 || channelCount > MAX_CHANNELS)
    throw damagedHeaderError(name, `it claims ${channelCount} channels, but only 1 to ${MAX_CHANNELS} can be read`);
  if (!(sampleRate >= 1 && sampleRate <= MAX_SAMPLE_RATE))
    throw damagedHeaderError(name, `it claims a sample rate of ${sampleRate} Hz`);
}
