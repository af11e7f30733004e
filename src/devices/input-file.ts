import { statSync } from "node:fs";
import { open, stat } from "node:fs/promises";
import type { ByteSource } from "../formats/audio/audio-file.ts";
import { InputError } from "../input-error.ts";
import { causeOf } from "./system-errors.ts";

const CHUNK_BYTES = 1 << 19;

export const unreadable = (name: string, error: unknown) =>
  new InputError(`${name} cannot be read: ${causeOf(error)}. Check the path.`);

/** Returns random access to a file. The file is open only during each read. */
export async function fileSource(path: string): Promise<ByteSource> {
  const fail = (error: unknown) => Promise.reject(unreadable(path, error));
  const stats = await stat(path).catch(fail);
  if (!stats.isFile())
    throw new InputError(`${path} is ${stats.isDirectory() ? "a folder" : "not an ordinary file"}. Name a file.`);
  return {
    name: path,
    size: stats.size,
    async read(start, end) {
      const file = await open(path).catch(fail);
      const bytes = new Uint8Array(end - start);
      const { bytesRead } = await file
        .read(bytes, 0, bytes.length, start)
        .catch(fail)
        .finally(() => file.close());
      return bytes.subarray(0, bytesRead);
    },
  };
}

/**
 * Reads a file or a named pipe from start to end. The next chunk is read while the current one is in use, and each
 * chunk stays valid until the following one has been yielded. Three buffers are used in rotation, because allocating
 * new ones is slow.
 */
export async function* chunksOfFile(path: string): AsyncGenerator<Uint8Array> {
  const file = await open(path);
  const buffers = [0, 1, 2].map(() => new Uint8Array(CHUNK_BYTES));
  const read = (index: number) => Promise.allSettled([file.read(buffers[index % 3], 0, CHUNK_BYTES, null)]);
  try {
    for (let index = 0, reading = read(0); ; ) {
      const [result] = await reading;
      if (result.status === "rejected") throw result.reason;
      if (result.value.bytesRead === 0) return;
      reading = read(++index);
      yield result.value.buffer.subarray(0, result.value.bytesRead);
    }
  } finally {
    await file.close();
  }
}

export function isOrdinaryFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
