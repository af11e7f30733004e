import type { Warn } from "../../input-error.ts";
import type { ByteSource } from "../audio/audio-file.ts";
import { decodeText, readText, readTextBytes } from "../text/lines.ts";
import { namesFormat } from "../text/own-files.ts";
import { parseSnapshot, type Snapshot } from "./schema.ts";
import { readResponse } from "./tables.ts";

/** Reads a snapshot file, or reads a response curve and returns it as a snapshot. */
export async function readSnapshotFile(source: ByteSource, note: Warn = () => {}): Promise<Snapshot> {
  const { name } = source;
  const bytes = await readTextBytes(source);
  const text = decodeText(bytes, name);
  const isSnapshot = /^\s*\{/.test(text) && !namesFormat(text, "filter");
  return isSnapshot ? parseSnapshot(text, name) : readResponse(readText(bytes, name), note);
}
