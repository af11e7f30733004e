/** Audio of any kind that we read, from start to end. */

import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import type { Warn } from "../../input-error.ts";
import { readAiffHeader } from "./aiff-header.ts";
import { ByteReader } from "./byte-reader.ts";
import { readCafHeader } from "./caf-header.ts";
import { decodeStream } from "./compressed.ts";
import { flacFrames, skipId3 } from "./containers.ts";
import type { DecoderPool } from "./decoders.ts";
import type { Codec } from "./file-kinds.ts";
import { isAudio, kindOf, SIGNATURE_BYTES } from "./file-kinds.ts";
import { createPcmDecoder, formatOfPcm, frameBytes, type PcmHeader } from "./pcm.ts";
import { readWave64Header, readWavHeader } from "./wav-header.ts";

export interface AudioStream extends AudioFormat {
  /** What the header promises. Undefined for a stream of unknown length. */
  readonly frames: number | undefined;
  /** Each block is handed on as soon as its bytes arrive, and is lent until the next. It can be iterated once. */
  readonly blocks: AsyncIterable<Block>;
}

/** A PCM file's header, with the reader at its first sample. Of any other, the codec, with the reader after any ID3 tag. */
export async function readHeader(reader: ByteReader, name: string, warn: Warn): Promise<PcmHeader | Codec> {
  const isTagged = await skipId3(reader);
  const start = await reader.peek(SIGNATURE_BYTES);
  // Zeros or scraps may lie between an MP3 file's tag and its first frame.
  const kind = isTagged && !isAudio(start) ? "MP3" : kindOf(start, name);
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

/** `name` is what messages call the file. One that is cut short is read as far as it goes, with a warning. */
export async function openAudioStream(
  chunks: AsyncIterable<Uint8Array>,
  name: string,
  warn: Warn,
  shared?: DecoderPool,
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
        ? await compressedStream(reader, header, name, warn, shared)
        : pcmStream(reader, header, name, warn);
    return { ...stream, blocks: closing(stream.blocks) };
  } catch (error) {
    await reader.close();
    throw error;
  }
}

function pcmStream(reader: ByteReader, header: PcmHeader, name: string, warn: Warn): AudioStream {
  const unit = frameBytes(header);
  const frames = header.dataBytes === undefined ? undefined : Math.floor(header.dataBytes / unit);
  async function* blocks(): AsyncGenerator<Block> {
    const decode = createPcmDecoder(header);
    const end = header.dataOffset + (frames ?? Number.POSITIVE_INFINITY) * unit;
    let framesRead = 0;
    for (;;) {
      const bytes = await reader.readUnits(unit, end - reader.position);
      if (bytes.length === 0) break;
      framesRead += bytes.length / unit;
      yield decode(bytes);
    }
    if (frames !== undefined && framesRead < frames) warn(cutShortWarning(name, framesRead, frames));
  }
  return { ...formatOfPcm(header), frames, blocks: blocks() };
}

async function compressedStream(
  reader: ByteReader,
  codec: Codec,
  name: string,
  warn: Warn,
  shared?: DecoderPool,
): Promise<AudioStream> {
  const frames = flacFrames(await reader.peek(SIGNATURE_BYTES));
  const pieces = decodeStream(reader, codec, name, warn, shared);
  const { block, format } = (await pieces.next()).value;
  async function* blocks(): AsyncGenerator<Block> {
    yield block;
    for await (const piece of pieces) yield piece.block;
  }
  return { ...format, frames, blocks: blocks() };
}

export function cutShortWarning(name: string, frames: number, promised: number): string {
  return `${name} is cut short: it has ${frames} of the ${promised} samples that its header promises.`;
}
