/** A real file system of 40 KB, in a mount namespace of the test's own. It is skipped, visibly, where none is allowed. */

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { earglass, serve } from "../support/command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { noise } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const MOUNT = [
  "--mount",
  "--map-root-user",
  "sh",
  "-c",
  'mount -t tmpfs -o size=40k none "$0" && echo mounted && read line',
];
const canMount = `${spawnSync("unshare", [...MOUNT, tmpdir()]).stdout}`.includes("mounted");

async function smallDisk() {
  const folder = temporaryFolder();
  const holder = spawn("unshare", [...MOUNT, folder]);
  onTestFinished(() => void holder.kill());
  await once(holder.stdout, "data");
  return `/proc/${holder.pid}/root${folder}`;
}

const contentsOf = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

describe.skipIf(!canMount)("on a nearly full disk", () => {
  test("commands fail without damaging any file", async () => {
    const disk = await smallDisk();
    const input = temporaryFile("noise.wav", wavFile([noise(96000)]));
    const before = { "old.csv": "kept", "old.wav": "kept" };
    for (const [name, text] of Object.entries(before)) writeFileSync(join(disk, name), text);
    for (const args of [
      ["record", input, "--every", "2s", "--library", disk],
      ["analyze", input, "-o", join(disk, "old.csv")],
      ["filter", input, join(disk, "old.wav"), "--with", "lowpass:1000"],
    ]) {
      expect(earglass(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(/disk is full/) });
      expect(contentsOf(disk)).toEqual(before);
    }
  });

  test("the window's saves fail, and the settings stay", async () => {
    const library = await smallDisk();
    const { url } = await serve({ library });
    const save = (size) =>
      fetch(`${url}settings`, {
        method: "PUT",
        body: JSON.stringify({ format: "earglass-settings", version: 1, size }),
      });
    expect((await save(1024)).ok).toBe(true);
    expect(() => writeFileSync(join(library, "filler"), "x".repeat(1e5))).toThrow(/ENOSPC/);
    const before = contentsOf(library);
    expect(await (await save(2048)).text()).toMatch(/disk is full/);
    expect(contentsOf(library)).toEqual(before);
  });
});
