import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { writeWhole } from "../devices/write-file.ts";

/** Writes a file atomically, and creates its folder if necessary. Once the promise resolves, the file survives a power cut. */
export async function saveFile(path: string, content: string | Uint8Array): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeWhole(path, content, { durable: true });
}
