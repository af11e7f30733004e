/** Injected disk errors. full-disk.system.test.ts fills a real disk. */

import { readdirSync, readFileSync } from "node:fs";
import fs from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";
import { dirname } from "node:path";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { writeWhole } from "../../src/devices/write-file.ts";
import { temporaryFile } from "../support/folders.ts";

const disk = {};
const systemError = (code) => Object.assign(new Error(code), { code, syscall: "write" });

// This disk accepts seven bytes per write, has `freeBytes` left, and refuses the next `refusals` renames.
beforeEach(() => {
  Object.assign(disk, { freeBytes: Number.POSITIVE_INFINITY, refusals: 0 });
  const { open, rename } = fs;
  fs.open = async (...args) => {
    const file = await open(...args);
    const write = file.write.bind(file);
    file.write = async (bytes, offset, length, position) => {
      if (disk.freeBytes === 0) throw systemError("ENOSPC");
      const count = Math.min(length, 7, disk.freeBytes);
      disk.freeBytes -= count;
      return write(bytes, offset, count, position);
    };
    return file;
  };
  fs.rename = (...args) => (disk.refusals-- > 0 ? Promise.reject(systemError("EPERM")) : rename(...args));
  syncBuiltinESMExports();
  return () => {
    Object.assign(fs, { open, rename });
    syncBuiltinESMExports();
  };
});

const TEXT = "Every byte of this text must arrive, in order: ±0.1 dB.";
const folderOf = (path) => [readdirSync(dirname(path)), readFileSync(path, "utf8")];

test("short writes are continued, also at a given position", async () => {
  const path = temporaryFile("a", "old");
  await writeWhole(path, async (append) => {
    await append(Buffer.from(TEXT.toUpperCase().slice(0, 20) + TEXT.slice(20)));
    await append(Buffer.from(TEXT.slice(0, 20)), 0);
  });
  expect(folderOf(path)).toEqual([["a"], TEXT]);
});

test("a disk that fills up leaves the old file, and nothing else", async () => {
  const path = temporaryFile("a", "old");
  disk.freeBytes = 30;
  await expect(writeWhole(path, TEXT)).rejects.toMatchObject({ code: "ENOSPC" });
  expect(folderOf(path)).toEqual([["a"], "old"]);
});

test("on Windows, a file that is held for a moment is still replaced", async () => {
  const path = temporaryFile("a", "old");
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  onTestFinished(() => platform.mockRestore());
  disk.refusals = 3;
  await writeWhole(path, TEXT);
  expect(disk.refusals).toBe(-1);
  expect(folderOf(path)).toEqual([["a"], TEXT]);
});
