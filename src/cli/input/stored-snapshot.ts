import { fileSource, isOrdinaryFile } from "../../devices/input-file.ts";
import { isAudio, SIGNATURE_BYTES } from "../../formats/audio/file-kinds.ts";
import { isDevice } from "../../formats/devices.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { say } from "../process/terminal.ts";

/** Checks for a file that can be read twice, unlike standard input, a device or a named pipe. */
export const isStoredFile = (path: string): boolean => path !== "-" && !isDevice(path) && isOrdinaryFile(path);

/** Checks whether a file starts like a snapshot or a response curve. */
export async function isTextFile(path: string): Promise<boolean> {
  if (!isStoredFile(path)) return false;
  const source = await fileSource(path);
  const start = await source.read(0, Math.min(source.size, 4096));
  // With its zero bytes removed, UTF-16 looks like any other text.
  const text = Buffer.from(start.filter((byte) => byte !== 0));
  const isBinary = text.some((byte) => byte < 9);
  return !isBinary && !isAudio(start.subarray(0, SIGNATURE_BYTES)) && /[{*\d]/.test(text.toString("latin1"));
}

/** Reads the snapshot or the response curve in a file. Returns undefined for audio and for any other input. */
export async function storedSnapshot(path: string): Promise<Snapshot | undefined> {
  if (!(await isTextFile(path))) return undefined;
  const { readSnapshotFile } = await import("../../formats/snapshot/snapshot-file.ts");
  return readSnapshotFile(await fileSource(path), say);
}
