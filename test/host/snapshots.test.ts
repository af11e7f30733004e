import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { serve } from "../support/command.ts";
import { temporaryFolder } from "../support/folders.ts";
import { put, snapshotOf } from "../support/stored-snapshots.ts";

const list = async (url, query = "") => (await fetch(`${url}snapshots?${query}`)).json();
const names = async (...args) => (await list(...args)).entries.map(({ summary, fault }) => summary?.name ?? fault);

test("the list is newest first, has a series once, is searched, and reports what it cannot open", async () => {
  const { url, library } = await serve();
  for (const [id, name] of Object.entries({
    a: "Old speaker",
    "b.0000000": "Night",
    "b.0000001": "Night",
    c: "New speaker",
  }))
    await put(url, id, { name });
  const strange = { d: JSON.stringify(snapshotOf({})).slice(0, 9000), e: JSON.stringify(snapshotOf({ version: 2 })) };
  for (const [id, text] of Object.entries(strange)) writeFileSync(join(library, `${id}.earglass.json`), text);

  expect(await names(url)).toEqual([
    expect.stringMatching(/newer Earglass/),
    expect.stringMatching(/damaged/),
    "New speaker",
    "Night",
    "Old speaker",
  ]);
  expect(await list(url, "search=night")).toMatchObject({ folder: library, entries: [{ id: "b", count: 2 }] });
  expect(await list(url, "search=SPEAKER&limit=1")).toMatchObject({ entries: [{ id: "c" }], more: true });
  for (const [id, text] of Object.entries(strange)) {
    expect((await fetch(`${url}snapshots/${id}`, { method: "PATCH", body: '{"name":"x"}' })).status).toBe(400);
    expect(readFileSync(join(library, `${id}.earglass.json`), "utf8")).toBe(text);
  }
});

test("renaming keeps fields that it does not know, a save replaces nothing, and deleting can be undone", async () => {
  const { url } = await serve();
  await put(url, "a", { name: "First", jig: 7 });
  await put(url, "a", { name: "Second" });
  await fetch(`${url}snapshots/a`, { method: "PATCH", body: '{"note":"../x"}' });
  await fetch(`${url}deleted/a`, { method: "PUT" });
  expect(await names(url)).toEqual([]);
  await fetch(`${url}deleted/a`, { method: "DELETE" });
  expect(await (await fetch(`${url}snapshots/a`)).json()).toEqual(snapshotOf({ name: "First", jig: 7, note: "../x" }));
});

test("no snapshot id can reach a file outside the library", async () => {
  const outer = temporaryFolder();
  writeFileSync(join(outer, "private.earglass.json"), "{}");
  const { url } = await serve({ library: join(outer, "library") });
  for (const id of ["..%2Fprivate", "..%5Cprivate", "%00", "%"]) {
    expect([(await fetch(`${url}snapshots/${id}`)).status, (await put(url, `${id}2x`)).status]).toEqual([400, 400]);
  }
  expect((await fetch(`${url}impulses/..%2Fprivate`)).status).toBe(404);
  expect(readdirSync(outer)).toEqual(["private.earglass.json"]);
});
