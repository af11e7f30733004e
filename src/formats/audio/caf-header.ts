/** Reads the header of Apple's Core Audio Format. */

import { ascii, type ByteReader, viewOf } from "./byte-reader.ts";
import { NeedsFfmpegError } from "./file-kinds.ts";
import type { PcmHeader, PcmStreamFormat } from "./pcm-header.ts";
import { checkChannelsAndRate, damagedHeaderError, readHeaderBytes } from "./pcm-header.ts";

const FLOAT = 1;
const LITTLE_ENDIAN = 2;
const BY_BITMAP = 1;
/**
 * WAV's channel masks for the CAF layouts that have WAV's channel order: quadraphonic, and MPEG 3.0, 4.0, 5.0 and 5.1.
 */
const MASKS: Record<number, number | undefined> = { 108: 0x33, 113: 0x7, 115: 0x107, 117: 0x37, 121: 0x3f };

/** Reads the header, and leaves the reader at the first sample. */
export async function readCafHeader(reader: ByteReader, name: string): Promise<PcmHeader> {
  await reader.skip(8);
  let format: PcmStreamFormat | undefined;
  let channelMask: number | undefined;
  for (;;) {
    const chunkHeader = await readHeaderBytes(reader, 12, name);
    const [id, size] = [ascii(chunkHeader.subarray(0, 4)), Number(viewOf(chunkHeader).getBigInt64(4))];
    if (id === "data" && format) {
      // The chunk starts with an edit count. A size of −1 means that the length is unknown.
      await reader.skip(4);
      return { ...format, channelMask, dataOffset: reader.position, dataBytes: size < 4 ? undefined : size - 4 };
    }
    if (size < 0) throw damagedHeaderError(name, "a chunk has no size");
    const body = await reader.peek(Math.min(size, 32));
    if (id === "desc") format = parseDescription(body, name);
    if (id === "chan" && body.length >= 8) {
      const layout = viewOf(body).getUint16(0);
      channelMask = layout === BY_BITMAP ? viewOf(body).getUint32(4) : MASKS[layout];
    }
    await reader.skip(size);
  }
}

function parseDescription(bytes: Uint8Array, name: string): PcmStreamFormat {
  if (bytes.length < 32) throw damagedHeaderError(name, 'its "desc" chunk is cut short');
  const chunk = viewOf(bytes);
  const [sampleRate, code, flags] = [chunk.getFloat64(0), ascii(bytes.subarray(8, 12)), chunk.getUint32(12)];
  const [frameBytes, channelCount, bits] = [16, 24, 28].map((at) => chunk.getUint32(at));
  const sampleBytes = frameBytes / channelCount;
  const isPlain =
    code === "lpcm" && bits === 8 * sampleBytes && (flags & FLOAT ? [4, 8] : [1, 2, 3, 4]).includes(sampleBytes);
  if (!isPlain) throw new NeedsFfmpegError(name, `CAF audio with the codec "${code}"`);
  checkChannelsAndRate(name, channelCount, sampleRate);
  return {
    encoding: flags & FLOAT ? "float" : "signed",
    sampleBytes,
    littleEndian: (flags & LITTLE_ENDIAN) !== 0,
    channelCount,
    sampleRate,
  };
}
