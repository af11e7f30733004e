/** Gives several threads random access to one uncompressed audio file. */

import { closeSync, openSync, readSync } from "node:fs";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { Block } from "../dsp/block.ts";
import { readerOf } from "../formats/audio/audio-file.ts";
import { readHeader } from "../formats/audio/audio-stream.ts";
import { createPcmDecoder } from "../formats/audio/pcm.ts";
import { frameBytes, type PcmHeader } from "../formats/audio/pcm-header.ts";
import { InputError } from "../input-error.ts";
import { fileSource, unreadable } from "./input-file.ts";

export interface PcmFile {
  readonly path: string;
  readonly header: PcmHeader;
  readonly frames: number;
}

/** A chunk of this size fits in the L2 cache together with its decoded samples. */
const CHUNK_BYTES = 1 << 18;

/**
 * Returns undefined if the file is not PCM, or if it has a flaw. Reading the file as a stream then reports the flaw.
 */
export async function pcmFileOf(path: string): Promise<PcmFile | undefined> {
  const source = await fileSource(path);
  const flaws: unknown[] = [];
  const header = await readHeader(readerOf(source), path, (flaw) => flaws.push(flaw)).catch(() => undefined);
  if (typeof header !== "object" || flaws.length > 0) return undefined;
  const present = source.size - header.dataOffset;
  const { dataBytes = present } = header;
  return dataBytes > present ? undefined : { path, header, frames: Math.floor(dataBytes / frameBytes(header)) };
}

/**
 * Returns a function that yields the frames from `start` up to `end`. All its calls share one buffer, so a block is
 * valid only until the next is read.
 */
export function pcmReader({ path, header }: PcmFile): (start: number, end: number) => AsyncGenerator<Block> {
  const bytesPerFrame = frameBytes(header);
  const chunkFrames = Math.floor(CHUNK_BYTES / bytesPerFrame);
  const [bytes, decode] = [new Uint8Array(chunkFrames * bytesPerFrame), createPcmDecoder(header)];
  function read(frame: number, length: number): Uint8Array {
    let [file, count] = [-1, 0];
    try {
      file = openSync(path, "r");
      for (let added = 1; count < length && added > 0; count += added)
        added = readSync(file, bytes, count, length - count, header.dataOffset + frame * bytesPerFrame + count);
    } catch (error) {
      throw unreadable(path, error);
    } finally {
      if (file >= 0) closeSync(file);
    }
    if (count < length) throw new InputError(`${path} became shorter while it was read. Try again.`);
    return bytes.subarray(0, length);
  }
  return async function* (start, end) {
    for (let frame = start; frame < end; frame += chunkFrames) {
      yield decode(read(frame, Math.min(chunkFrames, end - frame) * bytesPerFrame));
      // This pause lets the thread answer messages from other threads.
      await yieldToEventLoop();
    }
  };
}
