import { readdir, readFile } from "node:fs/promises";
import { extname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";

export const BUILT_PAGE = fileURLToPath(new URL("../../page", import.meta.url));

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".woff2": "font/woff2",
};

export type PageFiles = ReadonlyMap<string, { readonly type: string; readonly body: Uint8Array }>;

/**
 * Reads the built page, which is small, into memory. A request then only looks up a name in the map, and cannot reach
 * any other file.
 */
export async function loadPageFiles(folder: string): Promise<PageFiles> {
  const names = (await readdir(folder, { recursive: true })).filter((name) => extname(name) in TYPES);
  const entries = names.map(async (name) => {
    const file = { type: TYPES[extname(name)], body: await readFile(join(folder, name)) };
    return [name.replaceAll(sep, "/"), file] as const;
  });
  return new Map(await Promise.all(entries));
}
