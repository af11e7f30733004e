/** Writes WAV files with float32 samples. */

import type { Block } from "../../dsp/block.ts";
import { interleaveStereo } from "./interleave-kernel.ts";

export interface WavFormat {
  readonly sampleRate: number;
  readonly channelCount: number;
  /** Which loudspeakers the channels are for. A file with a mask gets the extensible header, which has room for it. */
  readonly channelMask?: number;
}

const PLAIN_HEADER_BYTES = 94;
const EXTENSION_BYTES = 22;
const EXTENSIBLE = 0xfffe;
/** The bytes of the sub-format's GUID that follow the codec. */
const GUID_TAIL = [0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];
const UNKNOWN = 0xffffffff;
const FLOAT = 3;
/** Blocks of live audio are shorter than this, so they never wait for the kernel to be compiled. */
const MIN_KERNEL_SAMPLES = 4096;

/**
 * Returns a header, whose length does not depend on `frames`. A JUNK chunk reserves room for the 64-bit sizes of RF64, the
 * format of a file larger than 4 GiB. For a stream of unknown length, omit `frames`.
 */
export function wavHeader(
  { sampleRate, channelCount, channelMask }: WavFormat,
  frames?: number,
): Uint8Array<ArrayBuffer> {
  const extensionBytes = channelMask ? EXTENSION_BYTES : 0;
  const bytes = new Uint8Array(PLAIN_HEADER_BYTES + extensionBytes);
  const dataBytes = 4 * channelCount * (frames ?? 0);
  const riffBytes = bytes.length - 8 + dataBytes;
  const isRf64 = riffBytes >= UNKNOWN;
  const size = (value = 0) => (isRf64 || frames === undefined ? UNKNOWN : value);
  let at = 0;
  const put = (width: number, ...values: number[]) => {
    for (const value of values) for (let byte = 0; byte < width; byte++) bytes[at++] = (value / 256 ** byte) % 256;
  };
  const tag = (text: string) => put(1, ...[...text].map((letter) => letter.charCodeAt(0)));

  tag(isRf64 ? "RF64" : "RIFF");
  put(4, size(riffBytes));
  tag(isRf64 ? "WAVEds64" : "WAVEJUNK");
  put(4, 28);
  put(8, ...(isRf64 ? [riffBytes, dataBytes, frames ?? 0] : [0, 0, 0]));
  put(4, 0);
  tag("fmt ");
  put(4, 18 + extensionBytes);
  put(2, channelMask ? EXTENSIBLE : FLOAT, channelCount);
  put(4, sampleRate, 4 * channelCount * sampleRate);
  put(2, 4 * channelCount, 32, extensionBytes);
  if (channelMask) {
    put(2, 32);
    put(4, channelMask, FLOAT);
    put(1, ...GUID_TAIL);
  }
  tag("fact");
  put(4, 4, size(frames));
  tag("data");
  put(4, size(dataBytes));
  return bytes;
}

/**
 * Interleaves the block into `frames`, and returns its peak magnitude. Like WebAssembly, this code assumes that the
 * machine is little-endian.
 */
export function interleave(block: Block, frames: Float32Array): number {
  const stride = block.length;
  const { length } = block[0];
  const done = stride === 2 && length >= MIN_KERNEL_SAMPLES ? length - (length % 4) : 0;
  let peak = done > 0 ? interleaveStereo(block, frames, done) : 0;
  for (let channel = 0; channel < stride; channel++) {
    const samples = block[channel];
    for (let n = done, at = done * stride + channel; n < length; n++, at += stride) {
      const sample = samples[n];
      frames[at] = sample;
      if (Math.abs(sample) > peak) peak = Math.abs(sample);
    }
  }
  return peak;
}

export function encodeWav(channels: Block, sampleRate: number): Uint8Array<ArrayBuffer> {
  const frames = new Uint8Array(4 * channels.length * channels[0].length);
  interleave(channels, new Float32Array(frames.buffer));
  const header = wavHeader({ sampleRate, channelCount: channels.length }, channels[0].length);
  const bytes = new Uint8Array(header.length + frames.length);
  bytes.set(header);
  bytes.set(frames, header.length);
  return bytes;
}
