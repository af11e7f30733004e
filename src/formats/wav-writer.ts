/** Float32 WAV. */

import type { Block } from "../analysis/history.ts";
import { viewOf } from "./byte-reader.ts";

export const WAV_HEADER_BYTES = 94;
const UNKNOWN = 0xffffffff;
const FLOAT = 3;

/** Always of one length: a JUNK chunk keeps room for the sizes of RF64, which a file beyond 4 GiB becomes. */
export function wavHeader(sampleRate: number, channelCount: number, frames: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(WAV_HEADER_BYTES);
  const dataBytes = 4 * channelCount * frames;
  const riffBytes = WAV_HEADER_BYTES - 8 + dataBytes;
  const long = riffBytes >= UNKNOWN;
  let at = 0;
  const put = (width: number, ...values: number[]) => {
    for (const value of values) for (let byte = 0; byte < width; byte++) bytes[at++] = (value / 256 ** byte) % 256;
  };
  const tag = (text: string) => put(1, ...[...text].map((letter) => letter.charCodeAt(0)));

  tag(long ? "RF64" : "RIFF");
  put(4, long ? UNKNOWN : riffBytes);
  tag(long ? "WAVEds64" : "WAVEJUNK");
  put(4, 28);
  put(8, ...(long ? [riffBytes, dataBytes, frames] : [0, 0, 0]));
  put(4, 0);
  tag("fmt ");
  put(4, 18);
  put(2, FLOAT, channelCount);
  put(4, sampleRate, 4 * channelCount * sampleRate);
  put(2, 4 * channelCount, 32, 0);
  tag("fact");
  put(4, 4, long ? UNKNOWN : frames);
  tag("data");
  put(4, long ? UNKNOWN : dataBytes);
  return bytes;
}

/** The block's frames, interleaved, at the start of `bytes`. */
export function writeFrames(block: Block, bytes: Uint8Array): Uint8Array {
  const view = viewOf(bytes);
  const stride = 4 * block.length;
  for (const [channel, samples] of block.entries()) {
    for (let n = 0, at = 4 * channel; n < samples.length; n++, at += stride) view.setFloat32(at, samples[n], true);
  }
  return bytes.subarray(0, stride * block[0].length);
}

export function encodeWav(channels: Block, sampleRate: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(WAV_HEADER_BYTES + 4 * channels.length * channels[0].length);
  bytes.set(wavHeader(sampleRate, channels.length, channels[0].length));
  writeFrames(channels, bytes.subarray(WAV_HEADER_BYTES));
  return bytes;
}
