/** Converts uncompressed samples of any encoding to float32. */

import type { AudioFormat } from "../../dsp/channels.ts";
import { viewOf } from "./byte-reader.ts";
import { channelLayout } from "./channel-layouts.ts";
import { frameBytes, type PcmFormat, type PcmHeader } from "./pcm-header.ts";
import { MAX_UNPACKED_BYTES, simdUnpacker } from "./unpack-kernel.ts";

/** The SIMD kernel is compiled only after this many bytes, since a shorter file would not repay the time. */
const BYTES_BEFORE_KERNEL = 1 << 18;

export function formatOfPcm({ sampleRate, channelCount, channelMask, encoding, sampleBytes }: PcmHeader): AudioFormat {
  const oneByte = { "a-law": expandALaw(0xaa), "mu-law": expandMuLaw(0x80) }[encoding as string] ?? 127 / 128;
  return {
    sampleRate,
    ...channelLayout(channelCount, channelMask),
    fullScale: sampleBytes === 1 ? oneByte : undefined,
  };
}

/**
 * Returns a function that converts whole interleaved frames to one array for each channel, with full scale at 1. Each
 * call overwrites the previous result.
 */
export function createPcmDecoder(format: PcmFormat): (bytes: Uint8Array) => Float32Array[] {
  const { channelCount, sampleBytes } = format;
  const stride = frameBytes(format);
  const read = sampleReader(format);
  const anyFormat: ChannelDecoder = (view, first, _, samples) => {
    for (let n = 0; n < samples.length; n++) samples[n] = read(view, first + n * stride);
  };
  const decode =
    (format.littleEndian && !format.padBytes && COMMON_FORMATS[`${format.encoding} ${sampleBytes}`]) || anyFormat;
  let storage = new Float32Array(0);
  let unpack: ReturnType<typeof simdUnpacker>;
  let bytesSoFar = 0;
  return (bytes) => {
    if (bytesSoFar < BYTES_BEFORE_KERNEL && bytesSoFar + bytes.length >= BYTES_BEFORE_KERNEL)
      unpack = simdUnpacker(format);
    bytesSoFar += bytes.length;
    if (unpack && bytes.length <= MAX_UNPACKED_BYTES) return unpack(bytes);
    const length = Math.floor(bytes.length / stride);
    if (storage.length < length * channelCount) storage = new Float32Array(length * channelCount);
    return Array.from({ length: channelCount }, (_, channel) => {
      const samples = storage.subarray(channel * length, (channel + 1) * length);
      decode(viewOf(bytes), channel * sampleBytes, stride, samples);
      return samples;
    });
  };
}

type ChannelDecoder = (view: DataView, first: number, stride: number, samples: Float32Array) => void;

const readSigned3 = integerReader(3, true);

/** The common formats have specialised loops, which decode several times as fast as the general one. */
const COMMON_FORMATS: Record<string, ChannelDecoder | undefined> = {
  "signed 2"(view, first, stride, samples) {
    for (let n = 0, at = first; n < samples.length; n++, at += stride) samples[n] = view.getInt16(at, true) * 2 ** -15;
  },
  "signed 3"(view, first, stride, samples) {
    // Each read takes four bytes and shifts the extra byte out. The last sample is read separately, since no byte may
    // follow it.
    const last = samples.length - 1;
    if (last >= 0) samples[last] = readSigned3(view, first + last * stride);
    for (let n = 0, at = first; n < last; n++, at += stride) samples[n] = (view.getInt32(at, true) << 8) * 2 ** -31;
  },
  "float 4"(view, first, stride, samples) {
    for (let n = 0, at = first; n < samples.length; n++, at += stride) samples[n] = view.getFloat32(at, true);
  },
};

type SampleReader = (view: DataView, at: number) => number;

function sampleReader({ encoding, sampleBytes, padBytes = 0, littleEndian }: PcmFormat): SampleReader {
  switch (encoding) {
    case "float":
      return sampleBytes === 4
        ? (view, at) => view.getFloat32(at, littleEndian)
        : (view, at) => view.getFloat64(at, littleEndian);
    case "unsigned":
      return (view, at) => (view.getUint8(at) - 128) / 128;
    case "a-law":
      return (view, at) => expandALaw(view.getUint8(at));
    case "mu-law":
      return (view, at) => expandMuLaw(view.getUint8(at));
    case "signed":
      return integerReader(sampleBytes - padBytes, littleEndian);
  }
}

function integerReader(sampleBytes: number, littleEndian: boolean): SampleReader {
  const [top, step] = littleEndian ? [sampleBytes - 1, -1] : [0, 1];
  const fullScale = 2 ** (8 * sampleBytes - 1);
  return (view, at) => {
    let value = view.getInt8(at + top);
    for (let byte = 1; byte < sampleBytes; byte++) value = value * 256 + view.getUint8(at + top + byte * step);
    return value / fullScale;
  };
}

/**
 * Decodes A-law (ITU-T G.711): a sign bit, three bits of segment and four bits of step, stored with the even bits
 * inverted.
 */
function expandALaw(byte: number): number {
  const code = byte ^ 0x55;
  const segment = (code >> 4) & 7;
  const step = 2 * (code & 15) + 1;
  const magnitude = segment === 0 ? step : (step + 32) << (segment - 1);
  return (code & 0x80 ? magnitude : -magnitude) / 4096;
}

/** Decodes µ-law (ITU-T G.711): the same fields as A-law but with a bias of 33, stored with all bits inverted. */
function expandMuLaw(byte: number): number {
  const code = ~byte;
  const magnitude = ((2 * (code & 15) + 33) << ((code >> 4) & 7)) - 33;
  return (code & 0x80 ? -magnitude : magnitude) / 8192;
}
