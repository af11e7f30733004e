/** An audio file that can be entered anywhere, and is never loaded whole. */

import type { Block } from "../analysis/history.ts";
import { InputError } from "../input-error.ts";
import { ByteReader } from "./byte-reader.ts";
import { createPcmDecoder, frameBytes } from "./pcm.ts";
import { readWavHeader } from "./wav-header.ts";
import { cutShortWarning } from "./wav-reader.ts";

export interface ByteSource {
  readonly name: string;
  readonly size: number;
  read(start: number, end: number): Promise<Uint8Array>;
}

export interface AudioFileInfo {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly frames: number;
  readonly warning?: string;
}

export interface AudioFile {
  readonly info: AudioFileInfo;
  /** The blocks from this frame to the end. Each is lent until the next. */
  from(frame: number): AsyncIterable<Block>;
}

const CHUNK_BYTES = 1 << 17;

export async function openAudioFile(source: ByteSource): Promise<AudioFile> {
  const header = await readWavHeader(new ByteReader(chunksOf(source, 0, source.size, CHUNK_BYTES)), source.name);
  const unit = frameBytes(header);
  const present = Math.floor((source.size - header.dataOffset) / unit);
  const promised = header.dataBytes === undefined ? present : Math.floor(header.dataBytes / unit);
  const frames = Math.min(present, promised);
  if (frames === 0) throw new InputError(`${source.name} holds no samples. Record or export it again.`);
  const warning = frames < promised ? cutShortWarning(source.name, frames, promised) : undefined;
  return {
    info: { sampleRate: header.sampleRate, channelCount: header.channelCount, frames, warning },
    async *from(frame) {
      const [start, end] = [frame, frames].map((each) => header.dataOffset + each * unit);
      const decode = createPcmDecoder(header);
      const step = Math.ceil(CHUNK_BYTES / unit) * unit;
      for await (const bytes of chunksOf(source, start, end, step)) yield decode(bytes);
    },
  };
}

export async function readWhole({ info, from }: AudioFile): Promise<Float32Array[]> {
  const channels = Array.from({ length: info.channelCount }, () => new Float32Array(info.frames));
  let start = 0;
  for await (const block of from(0)) {
    for (const [channel, samples] of channels.entries()) samples.set(block[channel], start);
    start += block[0].length;
  }
  return channels;
}

export function memorySource(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
}

async function* chunksOf(source: ByteSource, start: number, end: number, step: number): AsyncGenerator<Uint8Array> {
  for (let at = start; at < end; at += step) yield await source.read(at, Math.min(end, at + step));
}
