import { open, stat } from "node:fs/promises";
import type { ByteSource } from "../formats/audio-file.ts";
import { causeOf } from "../host/system-errors.ts";
import { InputError } from "../input-error.ts";

export const unreadable = (name: string, error: unknown) =>
  new InputError(`${name} cannot be read: ${causeOf(error)}. Check the path.`);

/** A file that is read in pieces. It is open only while one is read. */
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
