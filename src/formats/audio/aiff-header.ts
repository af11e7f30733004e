import { ascii, type ByteReader, viewOf } from "./byte-reader.ts";
import { NeedsFfmpegError } from "./file-kinds.ts";
import type { PcmFormat, PcmHeader, PcmStreamFormat } from "./pcm-header.ts";
import { checkChannelsAndRate, damagedHeaderError, readHeaderBytes } from "./pcm-header.ts";

/**
 * The AIFF-C compression types that hold plain samples. A `sampleBytes` here overrides the header's, which is
 * unreliable for that type.
 */
const TYPES: Record<string, Partial<PcmFormat> | undefined> = {
  none: {},
  twos: {},
  sowt: { littleEndian: true },
  in24: { sampleBytes: 3 },
  in32: { sampleBytes: 4 },
  "raw ": { encoding: "unsigned", sampleBytes: 1 },
  fl32: { encoding: "float", sampleBytes: 4 },
  fl64: { encoding: "float", sampleBytes: 8 },
  alaw: { encoding: "a-law", sampleBytes: 1 },
  ulaw: { encoding: "mu-law", sampleBytes: 1 },
};

/** Reads the header, and leaves the reader at the first sample. */
export async function readAiffHeader(reader: ByteReader, name: string): Promise<PcmHeader> {
  const compressed = ascii(await reader.read(12)).endsWith("AIFC");
  let common: (PcmStreamFormat & { frames: number }) | undefined;
  for (;;) {
    const chunkHeader = await readHeaderBytes(reader, 8, name);
    const [id, size] = [ascii(chunkHeader.subarray(0, 4)), viewOf(chunkHeader).getUint32(4)];
    if (id === "SSND") {
      if (!common) throw new NeedsFfmpegError(name, 'AIFF with its sound before its "COMM" chunk');
      const start = await readHeaderBytes(reader, 8, name);
      await reader.skip(viewOf(start).getUint32(0));
      // A program that writes to a pipe leaves both the frame count and the chunk size at zero.
      const dataBytes =
        common.frames === 0 && size === 0 ? undefined : common.frames * common.sampleBytes * common.channelCount;
      return { ...common, dataOffset: reader.position, dataBytes };
    }
    if (id === "COMM") common = parseCommon(await reader.peek(Math.min(size, 22)), compressed, name);
    await reader.skip(size + (size % 2));
  }
}

function parseCommon(bytes: Uint8Array, compressed: boolean, name: string) {
  if (bytes.length < (compressed ? 22 : 18)) throw damagedHeaderError(name, 'its "COMM" chunk is cut short');
  const chunk = viewOf(bytes);
  const code = compressed ? ascii(bytes.subarray(18)) : "none";
  const type = TYPES[code.toLowerCase()];
  if (!type) throw new NeedsFfmpegError(name, `compressed with "${code}"`);
  // The rate is an 80-bit float, whose mantissa has an explicit leading one.
  const sampleRate = Math.round(Number(chunk.getBigUint64(10)) * 2 ** (chunk.getUint16(8) - 16383 - 63));
  const format = {
    encoding: "signed",
    littleEndian: false,
    sampleBytes: Math.ceil(chunk.getUint16(6) / 8),
    channelCount: chunk.getUint16(0),
    ...type,
  } as const;
  checkChannelsAndRate(name, format.channelCount, sampleRate);
  if (format.sampleBytes < 1 || format.sampleBytes > 8)
    throw damagedHeaderError(name, `it claims samples of ${chunk.getUint16(6)} bits`);
  return { ...format, sampleRate, frames: chunk.getUint32(2) };
}
