import type { Warn } from "../../input-error.ts";
import { ascii, type ByteReader, viewOf } from "./byte-reader.ts";
import { NeedsFfmpegError } from "./file-kinds.ts";
import type { PcmFormat, PcmHeader, PcmStreamFormat } from "./pcm-header.ts";
import { checkChannelsAndRate, damagedHeaderError, readHeaderBytes } from "./pcm-header.ts";

/** No field that is read from a chunk lies beyond this offset, whatever size the chunk claims. */
const LONGEST_FORMAT_CHUNK = 40;
const EXTENSIBLE = 0xfffe;
const MAX_EXAMINED_BYTES = 1 << 22;

interface FormatChunk extends PcmStreamFormat {
  /** True for 24 bits in four bytes without an extensible header, which leaves open which three bytes are used. */
  readonly alignmentUnknown: boolean;
}

const ENCODINGS: Record<number, PcmFormat["encoding"]> = { 1: "signed", 3: "float", 6: "a-law", 7: "mu-law" };
const OTHER_CODECS: Record<number, string> = {
  2: "Microsoft ADPCM",
  17: "IMA ADPCM",
  49: "GSM 6.10",
  80: "MPEG",
  85: "MP3",
  146: "AC-3",
  255: "AAC",
  8192: "AC-3",
};

/** Reads the header, and leaves the reader at the first sample. `name` is the file's name in messages. */
export async function readWavHeader(reader: ByteReader, name: string, warn: Warn): Promise<PcmHeader> {
  const littleEndian = !ascii(await reader.read(12)).startsWith("RIFX");
  let format: FormatChunk | undefined;
  let rf64DataBytes = 0;

  for (;;) {
    const chunkHeader = await readHeaderBytes(reader, 8, name);
    const id = ascii(chunkHeader.subarray(0, 4));
    const size = viewOf(chunkHeader).getUint32(4, littleEndian);
    if (id === "data") {
      if (!format) throw damagedHeaderError(name, 'it has no "fmt " chunk before its data');
      const declared = size === 0xffffffff ? rf64DataBytes : isPlaceholderSize(size, format) ? 0 : size;
      const isEmpty = size === 0 && isChunkId(await reader.peek(4));
      const dataBytes = declared === 0 && !isEmpty ? undefined : declared;
      const isLowAligned = format.alignmentUnknown && (await detectLowAlignment(reader, dataBytes));
      if (isLowAligned === undefined)
        warn(
          `${name} stores 24-bit samples in four bytes, but neither its header nor its first samples show which three bytes are used. Earglass assumes the high three. If that is wrong, every level reads 48.2 dB too low.`,
        );
      return { ...format, padBytes: isLowAligned ? 1 : 0, dataOffset: reader.position, dataBytes };
    }

    const body = viewOf(await reader.peek(Math.min(size, LONGEST_FORMAT_CHUNK)));
    if (id === "fmt ") format = parseFormat(body, littleEndian, name);
    if (id === "ds64" && body.byteLength >= 16) rf64DataBytes = Number(body.getBigUint64(8, true));
    await reader.skip(size);
    // A chunk of odd size should be followed by a pad byte, but some writers leave it out.
    if (size % 2 === 1 && !isChunkId(await reader.peek(4))) await reader.skip(1);
  }
}

/** Sony's Wave64 is WAV with a GUID as each chunk's ID, and with 64-bit sizes that include the chunk's own header. */
export async function readWave64Header(reader: ByteReader, name: string): Promise<PcmHeader> {
  await reader.skip(40);
  let format: FormatChunk | undefined;
  for (;;) {
    const chunkHeader = await readHeaderBytes(reader, 24, name);
    const [id, size] = [ascii(chunkHeader.subarray(0, 4)), Number(viewOf(chunkHeader).getBigInt64(16, true)) - 24];
    if (id === "data" && format)
      return { ...format, dataOffset: reader.position, dataBytes: size > 0 && size < 2 ** 53 ? size : undefined };
    if (size < 0) throw damagedHeaderError(name, "a chunk is shorter than its own header");
    if (id === "fmt ")
      format = parseFormat(viewOf(await reader.peek(Math.min(size, LONGEST_FORMAT_CHUNK))), true, name);
    await reader.skip(8 * Math.ceil(size / 8));
  }
}

/**
 * Returns whether 24-bit samples are in the low three bytes of four, as arecord writes them. Other programs use the
 * high three bytes. Returns undefined if the samples fit both alignments.
 */
async function detectLowAlignment(reader: ByteReader, dataBytes = MAX_EXAMINED_BYTES): Promise<boolean | undefined> {
  for (let count = 1 << 14; ; count *= 2) {
    const bytes = await reader.peek(Math.min(count, dataBytes));
    let [hasLowBits, hasHighBits, dropsSign, keepsSign] = [false, false, false, false];
    for (let at = 0; at + 4 <= bytes.length; at += 4) {
      const [top, negative] = [bytes[at + 3], bytes[at + 2] >= 128];
      hasLowBits ||= bytes[at] !== 0;
      hasHighBits ||= top !== 0 && !(top === 255 && negative);
      dropsSign ||= top === 0 && negative;
      keepsSign ||= top === 255;
    }
    if (hasHighBits || (dropsSign && keepsSign)) return false;
    if (hasLowBits || (dropsSign && bytes.length >= 1 << 14)) return true;
    if (bytes.length < count || count >= MAX_EXAMINED_BYTES)
      return bytes.length < count && !bytes.some(Boolean) ? false : undefined;
  }
}

function parseFormat(chunk: DataView, littleEndian: boolean, name: string): FormatChunk {
  const damaged = (problem: string) => damagedHeaderError(name, problem);
  const word = (offset: number) => chunk.getUint16(offset, littleEndian);
  if (chunk.byteLength < 16 || (word(0) === EXTENSIBLE && chunk.byteLength < 28)) {
    throw damaged('its "fmt " chunk is cut short');
  }
  // The first field of the sub-format's GUID is the codec. Big-endian writers put it in either half.
  const codec = word(0) === EXTENSIBLE ? word(24) || word(26) : word(0);
  const [channelCount, blockBytes, bits] = [word(2), word(12), word(14)];
  const sampleRate = chunk.getUint32(4, littleEndian);

  const encoding = ENCODINGS[codec];
  if (encoding === undefined) {
    const codecName = OTHER_CODECS[codec] ?? `codec 0x${codec.toString(16).padStart(4, "0")}`;
    throw new NeedsFfmpegError(name, `compressed with ${codecName}`);
  }
  checkChannelsAndRate(name, channelCount, sampleRate);

  const sampleBytes = blockBytes / channelCount;
  const widths = { signed: [1, 2, 3, 4, 5, 6, 7, 8], unsigned: [1], float: [4, 8], "a-law": [1], "mu-law": [1] };
  if (!widths[encoding].includes(sampleBytes) || bits < 1 || bits > 8 * sampleBytes) {
    throw damaged(`${channelCount} channels of ${bits} bits do not make frames of ${blockBytes} bytes`);
  }
  // In WAV, 8-bit samples are unsigned and all wider integers are signed.
  const stored = encoding === "signed" && sampleBytes === 1 ? "unsigned" : encoding;
  const channelMask = word(0) === EXTENSIBLE ? chunk.getUint32(20, littleEndian) : undefined;
  const alignmentUnknown = word(0) === 1 && littleEndian && bits === 24 && sampleBytes === 4;
  return { encoding: stored, sampleBytes, littleEndian, channelCount, channelMask, sampleRate, alignmentUnknown };
}

/**
 * Recognises the sizes that SoX and arecord write when they cannot know the length, which may be rounded down to whole
 * frames.
 */
function isPlaceholderSize(size: number, { sampleBytes, channelCount }: PcmFormat): boolean {
  const frame = sampleBytes * channelCount;
  return [0x7ffff000, 0x7fffffff, 0x80000000].some(
    (placeholder) => size === placeholder || size === placeholder - (placeholder % frame),
  );
}

function isChunkId(bytes: Uint8Array): boolean {
  return /^[A-Za-z_][\w ]{3}$/.test(ascii(bytes));
}
