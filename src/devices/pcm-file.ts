/** An uncompressed file that several threads can read at once, each where it likes. */

import { closeSync, openSync, readSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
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

/** So much stays in the second-level cache, with its samples. */
const CHUNK_BYTES = 1 << 18;

/** Undefined for any other file, and for one with a flaw, of which reading it as a stream tells. */
export async function pcmFileOf(path: string): Promise<PcmFile | undefined> {
  const source = await fileSource(path);
  const flaws: unknown[] = [];
  const header = await readHeader(readerOf(source), path, (flaw) => flaws.push(flaw)).catch(() => undefined);
  if (typeof header !== "object" || flaws.length > 0) return undefined;
  const present = source.size - header.dataOffset;
  const { dataBytes = present } = header;
  return dataBytes > present ? undefined : { path, header, frames: Math.floor(dataBytes / frameBytes(header)) };
}

/** The result gives the frames from `start` up to `end`. Each block is lent until the next, of any call. */
export function pcmReader({ path, header }: PcmFile): (start: number, end: number) => AsyncGenerator<Block> {
  const unit = frameBytes(header);
  const step = Math.floor(CHUNK_BYTES / unit);
  const [bytes, decode] = [new Uint8Array(step * unit), createPcmDecoder(header)];
  function read(frame: number, length: number): Uint8Array {
    let [file, count] = [-1, 0];
    try {
      file = openSync(path, "r");
      for (let added = 1; count < length && added > 0; count += added)
        added = readSync(file, bytes, count, length - count, header.dataOffset + frame * unit + count);
    } catch (error) {
      throw unreadable(path, error);
    } finally {
      if (file >= 0) closeSync(file);
    }
    if (count < length) throw new InputError(`${path} became shorter while it was read. Try again.`);
    return bytes.subarray(0, length);
  }
  return async function* (start, end) {
    for (let frame = start; frame < end; frame += step) {
      yield decode(read(frame, Math.min(step, end - frame) * unit));
      // The thread may have other threads to answer.
      await nextTurn();
    }
  };
}
