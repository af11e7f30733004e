/** Reads an audio file from any position, without loading the whole file. */

import { allocateBlock, type Block, concatBlocks, sliceBlock } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { Resampler } from "../../dsp/resampler.ts";
import { InputError, type Warn } from "../../input-error.ts";
import { readHeader, truncationWarning } from "./audio-stream.ts";
import { ByteReader } from "./byte-reader.ts";
import { decodeStream } from "./compressed.ts";
import { type Codec, NeedsFfmpegError } from "./file-kinds.ts";
import { flacLength, TAIL_BYTES } from "./metadata.ts";
import { oggLength } from "./ogg.ts";
import { createPcmDecoder, formatOfPcm } from "./pcm.ts";
import { frameBytes } from "./pcm-header.ts";

export interface ByteSource {
  readonly name: string;
  readonly size: number;
  read(start: number, end: number): Promise<Uint8Array>;
}

export interface AudioFileInfo extends AudioFormat {
  /** The length in frames. For a long MP3 file or a chained Ogg file it is an estimate. */
  readonly frames: number;
}

export interface AudioFile {
  readonly info: AudioFileInfo;
  /**
   * Yields the blocks from this frame to the end. A block may be empty, and is valid only until the next is requested.
   */
  readFrom(frame: number): AsyncIterable<Block>;
}

const CHUNK_BYTES = 1 << 17;
/** If a file does not state its length, the length is estimated by decoding this many bytes. */
const ESTIMATE_BYTES = 1 << 21;

export const readerOf = (source: ByteSource): ByteReader =>
  new ByteReader(chunksOf(source, 0, source.size, CHUNK_BYTES));

/**
 * Damage in a compressed file may only be found while decoding, so `warn` can be called each time the file is read to
 * its end.
 */
export async function openAudioFile(source: ByteSource, warn: Warn = () => {}): Promise<AudioFile> {
  const reader = readerOf(source);
  const header = await readHeader(reader, source.name, warn);
  if (typeof header === "string") return openCompressed(skipBytes(source, reader.position), header, warn);
  const bytesPerFrame = frameBytes(header);
  const presentFrames = Math.floor((source.size - header.dataOffset) / bytesPerFrame);
  const declaredFrames = header.dataBytes === undefined ? presentFrames : Math.floor(header.dataBytes / bytesPerFrame);
  const frames = Math.min(presentFrames, declaredFrames);
  if (frames === 0) throw new InputError(`${source.name} holds no samples. Record or export it again.`);
  if (frames < declaredFrames) warn(truncationWarning(source.name, frames, declaredFrames));
  return {
    info: { ...formatOfPcm(header), frames },
    async *readFrom(frame) {
      const [start, end] = [frame, frames].map((each) => header.dataOffset + each * bytesPerFrame);
      const decode = createPcmDecoder(header);
      const step = Math.ceil(CHUNK_BYTES / bytesPerFrame) * bytesPerFrame;
      for await (const bytes of chunksOf(source, start, end, step)) yield decode(bytes);
    },
  };
}

const skipBytes = ({ name, size, read }: ByteSource, skipped: number): ByteSource => ({
  name,
  size: Math.max(0, size - skipped),
  read: (start, end) => read(skipped + start, skipped + end),
});

/** Seeking in a compressed file decodes from the start. That is exact, but it takes seconds far into a long file. */
async function openCompressed(source: ByteSource, codec: Codec, warn: Warn): Promise<AudioFile> {
  const { name, size } = source;
  const start = await source.read(0, Math.min(size, TAIL_BYTES));
  const declared = flacLength(start) ?? oggLength(start, await source.read(Math.max(0, size - TAIL_BYTES), size));
  const reader = readerOf(source);
  const info = { sampleRate: 0, channelNames: [], frames: 0 };
  // Tags and pictures may come before the audio.
  let soundStart: number | undefined;
  for await (const { block, format } of decodeStream(reader, codec, name, warn)) {
    Object.assign(info, format, { frames: declared ?? info.frames + block[0].length });
    soundStart ??= reader.position;
    if (declared) break;
    if (reader.position - soundStart < ESTIMATE_BYTES) continue;
    info.frames = Math.round((info.frames * (size - soundStart)) / (reader.position - soundStart));
    break;
  }
  return {
    info,
    async *readFrom(frame) {
      let skip = frame;
      for await (const { block } of decodeStream(readerOf(source), codec, name, warn)) {
        yield sliceBlock(block, skip);
        skip = Math.max(0, skip - block[0].length);
      }
    },
  };
}

/**
 * Returns an error that says why the file needs ffmpeg, or undefined if it does not. Other errors are left for
 * `openAudioFile` to report.
 */
export function needsFfmpeg(source: ByteSource): Promise<NeedsFfmpegError | undefined> {
  return readHeader(readerOf(source), source.name, () => {}).then(
    () => undefined,
    (error) => (error instanceof NeedsFfmpegError ? error : undefined),
  );
}

export function resampleFile(file: AudioFile, sampleRate: number): AudioFile {
  const { info } = file;
  if (sampleRate === info.sampleRate) return file;
  return {
    info: { ...info, sampleRate, frames: Math.round((info.frames * sampleRate) / info.sampleRate) },
    async *readFrom(frame) {
      const resampler = new Resampler(info.channelNames.length, info.sampleRate, sampleRate);
      for await (const block of file.readFrom(Math.floor((frame * info.sampleRate) / sampleRate)))
        yield resampler.push(block);
      yield resampler.finish();
    },
  };
}

export function readAllChannels(file: AudioFile, maxFrames = Number.POSITIVE_INFINITY): Promise<Float32Array[]> {
  return collectChannels(file.readFrom(0), [...file.info.channelNames.keys()], maxFrames);
}

/**
 * Reads the given channels of a stream into one array each. It stops soon after `maxFrames`, and allocates memory only
 * for the samples that it has actually read.
 */
export async function collectChannels(
  stream: AsyncIterable<Block>,
  channels: readonly number[],
  maxFrames: number,
): Promise<Float32Array[]> {
  const blocks = [allocateBlock(channels.length, 0)];
  let frames = 0;
  for await (const block of stream) {
    blocks.push(channels.map((channel) => block[channel].slice()));
    frames += block[0].length;
    if (frames > maxFrames) break;
  }
  return concatBlocks(blocks);
}

export function memorySource(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
}

async function* chunksOf(source: ByteSource, start: number, end: number, step: number): AsyncGenerator<Uint8Array> {
  for (let at = start; at < end; at += step) yield await source.read(at, Math.min(end, at + step));
}
