/**
 * Writes files atomically: into a temporary file, with every byte count checked, and then renamed. A failure damages no
 * file.
 */

import { rmSync } from "node:fs";
import { type FileHandle, open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "./system-errors.ts";

/** Resolves once all the bytes are written. Without a `position`, the bytes follow the previous ones. */
export type Append = (bytes: Uint8Array, position?: number) => Promise<void>;
export type Content = string | Uint8Array | ((append: Append) => Promise<void>);

/** On Windows, a virus scanner or the search index may lock a file for a moment. */
const TRANSIENT_ERRORS = ["EPERM", "EBUSY", "EACCES"];
const RENAME_WAITS_MS = [10, 30, 100, 300, 600, 1000];

const unfinished = new Set<string>();

/**
 * With `durable`, the file survives a power cut once the promise resolves. Rejects with the operating system's own
 * error.
 */
export async function writeWhole(path: string, content: Content, { durable = false } = {}): Promise<void> {
  const target = await realpath(path).catch(() => path);
  // The name need not be secret, because the flag "wx" never opens an existing file.
  const tag = Math.floor(2 ** 32 * Math.random())
    .toString(16)
    .padStart(8, "0");
  const temporary = join(dirname(target), `.${basename(target).slice(0, 60)}.${tag}.part`);
  const existing = await stat(target).catch(() => undefined);
  unfinished.add(temporary);
  try {
    const file = await open(temporary, "wx", existing?.mode);
    try {
      if (typeof content === "function") await content((bytes, position) => writeAll(file, bytes, position));
      else await writeAll(file, typeof content === "string" ? Buffer.from(content) : content);
      if (durable) await file.sync();
    } finally {
      await file.close();
    }
    await renamePatiently(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw error;
  } finally {
    unfinished.delete(temporary);
  }
  if (durable) await flushFolder(dirname(target));
}

/** Deletes the temporary files. Call it when the process is about to be killed. */
export function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

export async function renamePatiently(from: string, to: string): Promise<void> {
  for (const ms of process.platform === "win32" ? RENAME_WAITS_MS : []) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!TRANSIENT_ERRORS.includes(codeOf(error) ?? "")) throw error;
      await sleep(ms);
    }
  }
  await rename(from, to);
}

/** A nearly full disk accepts the bytes that fit and reports no error. Only the next write fails. */
async function writeAll(file: FileHandle, bytes: Uint8Array, position?: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    const { bytesWritten } = await file.write(
      bytes,
      done,
      bytes.length - done,
      position === undefined ? null : position + done,
    );
    if (bytesWritten === 0)
      throw Object.assign(new Error("Nothing was written."), { code: "ENOSPC", syscall: "write" });
    done += bytesWritten;
  }
}

/**
 * A rename is stored in the folder, so the folder is flushed too. Windows cannot flush a folder, and does not need to.
 */
async function flushFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}
