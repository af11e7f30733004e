import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newId } from "../../src/formats/snapshot/listing.ts";
import { serve } from "../support/command.ts";
import { temporaryFolder } from "../support/folders.ts";
import { put, snapshotOf } from "../support/stored-snapshots.ts";

test("the host is killed during saves 100 times, and every confirmed snapshot is whole", {
  timeout: 240_000,
}, async () => {
  const library = temporaryFolder();
  const confirmed = [];
  const refusals = [];
  // Two copies share the folder.
  const copy = async () => {
    for (let round = 0; round < 50; round++) {
      const { url, stop } = await serve({ library });
      const first = {};
      first.promise = new Promise((resolve) => Object.assign(first, { resolve }));
      const savers = [0, 1, 2].map(async () => {
        // Only the kill may end this loop, by cutting off a request.
        for (let id = newId(); ; id = newId()) {
          const response = await put(url, id, { name: id }).catch(() => undefined);
          if (!response) return;
          first.resolve(response.ok ? confirmed.push(id) : refusals.push(response.status));
        }
      });
      await first.promise;
      await new Promise((go) => setTimeout(go, round % 12));
      await Promise.all([stop("SIGKILL"), ...savers]);
    }
  };
  await Promise.all([copy(), copy()]);
  expect([refusals, new Set(confirmed).size]).toEqual([[], confirmed.length]);
  const files = readdirSync(library).filter((name) => name.endsWith(".earglass.json"));
  expect(files).toEqual(expect.arrayContaining(confirmed.map((id) => `${id}.earglass.json`)));
  for (const file of files)
    expect(readFileSync(join(library, file), "utf8")).toBe(
      `${JSON.stringify(snapshotOf({ name: file.split(".")[0] }))}\n`,
    );
});
