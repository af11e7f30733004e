import type { Warn } from "../../input-error.ts";
import type { ByteSource } from "../audio/audio-file.ts";
import { decodeText, MAX_TEXT_BYTES, readText, textTooLarge } from "../text/lines.ts";
import { parseSnapshot, type Snapshot } from "./schema.ts";
import { readResponse } from "./tables.ts";

/** Reads a snapshot file, or reads a response curve and returns it as a snapshot. */
export async function readSnapshotFile({ name, size, read }: ByteSource, note: Warn = () => {}): Promise<Snapshot> {
  if (size > MAX_TEXT_BYTES) throw textTooLarge(name);
  const bytes = await read(0, size);
  const text = decodeText(bytes, name);
  return /^\s*\{/.test(text) ? parseSnapshot(text, name) : readResponse(readText(bytes, name), note);
}
