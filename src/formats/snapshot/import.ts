import type { Warn } from "../../input-error.ts";
import type { ByteSource } from "../audio/audio-file.ts";
import { isAudio, SIGNATURE_BYTES } from "../audio/file-kinds.ts";
import { importImpulseResponse } from "./impulse-response.ts";
import type { Snapshot } from "./schema.ts";
import { readSnapshotFile } from "./snapshot-file.ts";

/** Reads a file that the user imports: a snapshot, a curve, or an impulse response with one snapshot for each channel. */
export async function importSnapshots(source: ByteSource, note: Warn): Promise<Snapshot[]> {
  const start = await source.read(0, Math.min(source.size, SIGNATURE_BYTES));
  return isAudio(start) ? importImpulseResponse(source, note) : [await readSnapshotFile(source, note)];
}
