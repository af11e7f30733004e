import { createReadStream } from "node:fs";
import { type AudioStream, openWav } from "../formats/wav-reader.ts";
import { causeOf } from "../host/system-errors.ts";
import { InputError } from "../input-error.ts";
import { warn } from "./terminal.ts";

const CHUNK_BYTES = 1 << 18;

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
      yield* path === "-" ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
    } catch (error) {
      throw new InputError(`${name} cannot be read: ${causeOf(error)}. Check the path.`);
    }
  }
  return { name, ...(await openWav(chunks(), name, warn)) };
}
