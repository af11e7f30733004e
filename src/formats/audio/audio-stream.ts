/** Reads audio in any supported format sequentially, from a file or a pipe. */

import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import type { Warn } from "../../input-error.ts";
import { readAiffHeader } from "./aiff-header.ts";
import { ByteReader } from "./byte-reader.ts";
import { readCafHeader } from "./caf-header.ts";
import { type DecodedBlock, decodeStream } from "./compressed.ts";
import type { DecoderPool } from "./decoders.ts";
import { type Codec, detectFormat, isAudio, SIGNATURE_BYTES } from "./file-kinds.ts";
import { flacLength, skipId3 } from "./metadata.ts";
import { createPcmDecoder, formatOfPcm } from "./pcm.ts";
import { frameBytes, type PcmHeader } from "./pcm-header.ts";
import { readWave64Header, readWavHeader } from "./wav-header.ts";

export interface AudioStream extends AudioFormat {
  /** The length that the header states, or undefined if the length is unknown. */
  readonly frames: number | undefined;
  /**
   * Yields each block as soon as its bytes arrive. A block is valid only until the next is requested. The stream can be
   * iterated once.
   */
  readonly blocks: AsyncIterable<Block>;
}

/**
 * For an uncompressed file, returns its header and leaves the reader at the first sample. For a compressed file,
 * returns its codec and leaves the reader after any ID3 tag.
 */
export async function readHeader(reader: ByteReader, name: string, warn: Warn): Promise<PcmHeader | Codec> {
  const isTagged = await skipId3(reader);
  const start = await reader.peek(SIGNATURE_BYTES);
  // Zeros or junk may lie between an MP3 file's tag and its first frame.
  const kind = isTagged && !isAudio(start) ? "MP3" : detectFormat(start, name);
  switch (kind) {
    case "WAV":
      return readWavHeader(reader, name, warn);
    case "Wave64":
      return readWave64Header(reader, name);
    case "AIFF":
      return readAiffHeader(reader, name);
    case "CAF":
      return readCafHeader(reader, name);
    default:
      return kind;
  }
}

/** `name` is the file's name in messages. A truncated file is read as far as it goes, with a warning. */
export async function openAudioStream(
  chunks: AsyncIterable<Uint8Array>,
  name: string,
  warn: Warn,
  pool?: DecoderPool,
): Promise<AudioStream> {
  const reader = new ByteReader(chunks);
  async function* closing(blocks: AsyncIterable<Block>): AsyncGenerator<Block> {
    try {
      yield* blocks;
    } finally {
      await reader.close();
    }
  }
  try {
    const header = await readHeader(reader, name, warn);
    const stream =
      typeof header === "string"
        ? await compressedStream(reader, decodeStream(reader, header, name, warn, pool))
        : pcmStream(reader, header, name, warn);
    return { ...stream, blocks: closing(stream.blocks) };
  } catch (error) {
    await reader.close();
    throw error;
  }
}

function pcmStream(reader: ByteReader, header: PcmHeader, name: string, warn: Warn): AudioStream {
  const bytesPerFrame = frameBytes(header);
  const frames = header.dataBytes === undefined ? undefined : Math.floor(header.dataBytes / bytesPerFrame);
  async function* blocks(): AsyncGenerator<Block> {
    const decode = createPcmDecoder(header);
    const end = header.dataOffset + (frames ?? Number.POSITIVE_INFINITY) * bytesPerFrame;
    let framesRead = 0;
    for (;;) {
      const bytes = await reader.readUnits(bytesPerFrame, end - reader.position);
      if (bytes.length === 0) break;
      framesRead += bytes.length / bytesPerFrame;
      yield decode(bytes);
    }
    if (frames !== undefined && framesRead < frames) warn(truncationWarning(name, framesRead, frames));
  }
  return { ...formatOfPcm(header), frames, blocks: blocks() };
}

async function compressedStream(reader: ByteReader, chunks: AsyncGenerator<DecodedBlock>): Promise<AudioStream> {
  const frames = flacLength(await reader.peek(SIGNATURE_BYTES));

  const { block, format } = (await chunks.next()).value;
  async function* blocks(): AsyncGenerator<Block> {
    yield block;
    for await (const chunk of chunks) yield chunk.block;
  }
  return { ...format, frames, blocks: blocks() };
}

export function truncationWarning(name: string, frames: number, declaredFrames: number): string {
  return `${name} is cut short: it has ${frames} of the ${declaredFrames} samples that its header states.`;
}
