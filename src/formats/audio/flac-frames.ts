/**
 * Splits a FLAC stream into its frames (RFC 9639, section 9). A frame does not state its length, so it ends where the
 * next header begins. The decoder checks each frame's CRC, so this code does not need the CRC to find the end.
 */

import { ascii, type ByteReader } from "./byte-reader.ts";
import type { FrameBatch } from "./decoders.ts";

interface FlacFrameHeader {
  readonly at: number;
  /** The header bits that are the same in every frame of a stream. */
  readonly streamBits: number;
  /**
   * The number of this frame, and the number that the next frame should have. If the frame length is variable, they
   * count samples.
   */
  readonly number: number;
  readonly next: number;
  /** The number of samples, summed over all channels. */
  readonly samples: number;
}

/** A frame of 65535 samples on eight channels takes a little over 2 MB. */
const MAX_SEARCHED_BYTES = 1 << 23;

/**
 * Yields batches of about `size` bytes or `size` samples, whichever limit is reached first. Each batch has its own
 * buffer.
 */
export async function* flacBatches(reader: ByteReader, size: number): AsyncGenerator<FrameBatch> {
  await skipMetadata(reader);
  for (let wanted = size; ; ) {
    const bytes = await reader.peek(wanted);
    const { starts, endsInGap, isFull } = frameStarts(bytes, size);
    const nextFile = isFull ? undefined : findNextFile(bytes, starts[starts.length - (endsInGap ? 2 : 1)]);
    const isLast = nextFile !== undefined || (bytes.length < wanted && !isFull && !endsInGap);
    const edges = isLast ? [...starts.slice(0, endsInGap ? -1 : undefined), nextFile ?? bytes.length] : starts;
    if (edges.length > 1) {
      const batch = (await reader.read(edges[edges.length - 1])).slice();
      const frames = edges.slice(1).map((end, index) => batch.subarray(edges[index], end));
      yield { codec: "FLAC", frames, endsInGap: endsInGap && !isLast };
    } else if (wanted < MAX_SEARCHED_BYTES) wanted *= 2;
    else await reader.skip(wanted / 2);
    if (isLast) return reader.skip(nextFile === undefined ? Number.POSITIVE_INFINITY : 0);
  }
}

/**
 * Returns the offset at which a concatenated file begins, inside what appears to be the last frame. Such a file starts
 * with "fLaC" and a metadata block of 34 bytes.
 */
function findNextFile(bytes: Uint8Array, lastFrame = bytes.length): number | undefined {
  for (let at = bytes.indexOf(0x66, lastFrame); at >= 0; at = bytes.indexOf(0x66, at + 1))
    if (bytes[at + 7] === 34 && /^fLaC[\0\x80]\0\0/.test(ascii(bytes.subarray(at, at + 7)))) return at;
  return undefined;
}

async function skipMetadata(reader: ByteReader): Promise<void> {
  await reader.skip("fLaC".length);
  for (let isLast = false; !isLast; ) {
    const [type = 0x80, ...length] = await reader.read(4);
    await reader.skip(length.reduce((sum, byte) => 256 * sum + byte, 0));
    isLast = type >= 0x80;
  }
}

const follows = (header: FlacFrameHeader | undefined, previous: FlacFrameHeader) =>
  header?.streamBits === previous.streamBits && header.number === previous.next;

/**
 * Finds the offsets of the frames. Audio data happens to look like a header once in a few tens of megabytes, so a
 * header counts only if its number is consecutive with a neighbouring header's.
 */
function frameStarts(bytes: Uint8Array, maxSamples: number) {
  const starts: number[] = [];
  let samples = 0;
  for (let last = findHeader(bytes, 0), found = last; last && found; found = findHeader(bytes, found.at + 1)) {
    const isConsecutive = found === last || follows(found, last);
    if (!isConsecutive && !follows(findHeader(bytes, found.at + 1), found)) continue;
    starts.push(found.at);
    if (!isConsecutive || samples >= maxSamples) return { starts, endsInGap: !isConsecutive, isFull: isConsecutive };
    samples += found.samples;
    last = found;
  }
  return { starts, endsInGap: false, isFull: false };
}

function findHeader(bytes: Uint8Array, start: number): FlacFrameHeader | undefined {
  for (let at = bytes.indexOf(0xff, start); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const header = (bytes[at + 1] & 0xfe) === 0xf8 && readHeader(bytes, at);
    if (header) return header;
  }
  return undefined;
}

function readHeader(bytes: Uint8Array, at: number): FlacFrameHeader | undefined {
  const [lengthCode, rateCode] = [bytes[at + 2] >> 4, bytes[at + 2] & 15];
  const [channelCode, depthCode] = [bytes[at + 3] >> 4, bytes[at + 3] & 15];
  if (lengthCode === 0 || rateCode === 15 || channelCode > 10 || depthCode & 1) return undefined;

  // The frame number is encoded like a UTF-8 character.
  let end = at + 4;
  const leadingOnes = Math.clz32(~(bytes[end] << 24));
  let number = bytes[end++] & (0x7f >> leadingOnes);
  for (let byte = 1; byte < leadingOnes; byte++) number = 64 * number + (bytes[end++] & 63);

  let length = lengthCode === 1 ? 192 : (lengthCode < 6 ? 144 : 1) << lengthCode;
  if (lengthCode === 6) length = bytes[end++] + 1;
  if (lengthCode === 7) length = 256 * bytes[end++] + bytes[end++] + 1;
  if (rateCode >= 12) end += rateCode === 12 ? 1 : 2;
  if (crc8(bytes.subarray(at, end)) !== bytes[end]) return undefined;

  const channels = channelCode < 8 ? channelCode + 1 : 2;
  const isVariableLength = bytes[at + 1] & 1;
  const streamBits = (isVariableLength << 12) | (rateCode << 8) | (channels << 4) | depthCode;
  return { at, streamBits, number, next: number + (isVariableLength ? length : 1), samples: length * channels };
}

/** Returns the CRC with the polynomial x⁸ + x² + x + 1. */
function crc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x80 ? 0x107 : 0);
  }
  return crc;
}
