import type { AudioInput } from "../api/audio-input.ts";
import type { Block } from "../dsp/block.ts";
import { openAudioStream } from "../formats/audio/audio-stream.ts";
import type { DecoderPool } from "../formats/audio/decoders.ts";
import { NeedsFfmpegError } from "../formats/audio/file-kinds.ts";
import { InputError, type Warn } from "../input-error.ts";
import { decodeWithFfmpeg } from "./ffmpeg.ts";
import { chunksOfFile, isOrdinaryFile, unreadable } from "./input-file.ts";

/** Opens an audio file, or standard input if `path` is "-". */
export async function openAudioInput(path: string, warn: Warn, shared?: DecoderPool): Promise<AudioInput> {
  const name = path === "-" ? "standard input" : path;
  if (path === "-" && process.stdin.isTTY) {
    throw new InputError("Standard input is a terminal. Pipe a WAV stream in, or name a file.");
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      yield* path === "-" ? process.stdin : chunksOfFile(path);
    } catch (error) {
      throw unreadable(name, error);
    }
  }
  const stream = await openAudioStream(chunks(), name, warn, shared).catch((error) => {
    if (!(error instanceof NeedsFfmpegError)) throw error;
    if (path === "-" || !isOrdinaryFile(path))
      throw new InputError(`${error.reason}, and only from a file. Name the file, or pipe WAV.`);
    return openAudioStream(decodeWithFfmpeg(path, error, warn), name, warn);
  });
  return { ...stream, name, blocks: notEmpty(stream.blocks, `${name} holds no samples. Record or export it again.`) };
}

export async function* notEmpty(blocks: AsyncIterable<Block>, message: string): AsyncGenerator<Block> {
  let empty = true;
  for await (const block of blocks) {
    empty = false;
    yield block;
  }
  if (empty) throw new InputError(message);
}
