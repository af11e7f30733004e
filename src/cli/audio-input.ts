import type { Block } from "../analysis/history.ts";
import { type AudioStream, openWav } from "../formats/wav-reader.ts";
import { InputError } from "../input-error.ts";
import { chunksOfFile, unreadable } from "./input-file.ts";
import { warn } from "./terminal.ts";

export interface AudioInput extends AudioStream {
  /** What messages call it. */
  readonly name: string;
}

/** A file, or standard input for "-". */
export async function openAudioInput(path: string): Promise<AudioInput> {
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
  const stream = await openWav(chunks(), name, warn);
  return { ...stream, name, blocks: notEmpty(stream.blocks, name) };
}

async function* notEmpty(blocks: AsyncIterable<Block>, name: string): AsyncGenerator<Block> {
  let empty = true;
  for await (const block of blocks) {
    empty = false;
    yield block;
  }
  if (empty) throw new InputError(`${name} holds no samples. Record or export it again.`);
}
