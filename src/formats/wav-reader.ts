import type { Block } from "../analysis/history.ts";
import { ByteReader } from "./byte-reader.ts";
import { createPcmDecoder, frameBytes } from "./pcm.ts";
import { readWavHeader } from "./wav-header.ts";

export interface AudioStream {
  readonly sampleRate: number;
  readonly channelCount: number;
  /** What the header promises. Undefined for a stream of unknown length. */
  readonly frames: number | undefined;
  /** Each block is handed on as soon as its bytes arrive, and is lent until the next. It can be iterated once. */
  readonly blocks: AsyncIterable<Block>;
}

/** `name` is what messages call the file. One that is cut short is read as far as it goes, with a warning. */
export async function openWav(
  chunks: AsyncIterable<Uint8Array>,
  name: string,
  warn: (message: string) => void,
): Promise<AudioStream> {
  const reader = new ByteReader(chunks);
  const header = await readWavHeader(reader, name).catch(async (error) => {
    await reader.close();
    throw error;
  });
  const unit = frameBytes(header);
  const frames = header.dataBytes === undefined ? undefined : Math.floor(header.dataBytes / unit);

  async function* blocks(): AsyncGenerator<Block> {
    const decode = createPcmDecoder(header);
    let framesRead = 0;
    try {
      for (;;) {
        const bytes = await reader.readUnits(unit, ((frames ?? Number.POSITIVE_INFINITY) - framesRead) * unit);
        if (bytes.length === 0) break;
        framesRead += bytes.length / unit;
        yield decode(bytes);
      }
    } finally {
      await reader.close();
    }
    if (frames !== undefined && framesRead < frames) warn(cutShortWarning(name, framesRead, frames));
  }
  return { sampleRate: header.sampleRate, channelCount: header.channelCount, frames, blocks: blocks() };
}

export function cutShortWarning(name: string, frames: number, promised: number): string {
  return `${name} is cut short: it has ${frames} of the ${promised} samples that its header promises.`;
}
