import { viewOf } from "./byte-reader.ts";

export interface PcmFormat {
  readonly encoding: "signed" | "unsigned" | "float" | "a-law" | "mu-law";
  /** Bytes that one sample takes. An integer with fewer valid bits stands at the top of them. */
  readonly sampleBytes: number;
  readonly littleEndian: boolean;
  readonly channelCount: number;
}

export const frameBytes = (format: PcmFormat): number => format.sampleBytes * format.channelCount;

/** Whole interleaved frames to one array a channel, with full scale at 1. */
export function decodePcm(bytes: Uint8Array, format: PcmFormat): Float32Array[] {
  const view = viewOf(bytes);
  const read = sampleReader(format);
  const stride = frameBytes(format);
  return Array.from({ length: format.channelCount }, (_, channel) => {
    const samples = new Float32Array(Math.floor(bytes.length / stride));
    for (let n = 0, at = channel * format.sampleBytes; n < samples.length; n++, at += stride)
      samples[n] = read(view, at);
    return samples;
  });
}

type SampleReader = (view: DataView, at: number) => number;

function sampleReader({ encoding, sampleBytes, littleEndian }: PcmFormat): SampleReader {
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
      return integerReader(sampleBytes, littleEndian);
  }
}

function integerReader(sampleBytes: number, littleEndian: boolean): SampleReader {
  if (sampleBytes === 2) return (view, at) => view.getInt16(at, littleEndian) / 2 ** 15;
  if (sampleBytes === 4) return (view, at) => view.getInt32(at, littleEndian) / 2 ** 31;
  if (sampleBytes === 3 && littleEndian) {
    return (view, at) => ((view.getInt8(at + 2) << 16) | view.getUint16(at, true)) / 2 ** 23;
  }
  const [top, step] = littleEndian ? [sampleBytes - 1, -1] : [0, 1];
  const fullScale = 2 ** (8 * sampleBytes - 1);
  return (view, at) => {
    let value = view.getInt8(at + top);
    for (let byte = 1; byte < sampleBytes; byte++) value = value * 256 + view.getUint8(at + top + byte * step);
    return value / fullScale;
  };
}

/** ITU-T G.711: a sign, three bits of segment and four of step, sent with the even bits inverted. */
function expandALaw(byte: number): number {
  const code = byte ^ 0x55;
  const segment = (code >> 4) & 7;
  const step = 2 * (code & 15) + 1;
  const magnitude = segment === 0 ? step : (step + 32) << (segment - 1);
  return (code & 0x80 ? magnitude : -magnitude) / 4096;
}

/** ITU-T G.711: the same fields, with a bias of 33, sent with all bits inverted. */
function expandMuLaw(byte: number): number {
  const code = ~byte;
  const magnitude = ((2 * (code & 15) + 33) << ((code >> 4) & 7)) - 33;
  return (code & 0x80 ? -magnitude : magnitude) / 8192;
}
