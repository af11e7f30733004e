import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

/** Creates a folder that is removed when the current test ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "earglass-test-"));
  // A browser that is closing may still be writing there.
  onTestFinished(() => vi.waitFor(() => rmSync(folder, { recursive: true, force: true }), 10_000));
  return folder;
}

export function temporaryFile(name, content) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** Creates a library folder with these settings. */
export function libraryWith(settings) {
  return dirname(
    temporaryFile("settings.json", JSON.stringify({ format: "earglass-settings", version: 1, ...settings })),
  );
}

/** Returns the snapshots in a library, oldest first. */
export function savedIn(library) {
  const names = readdirSync(library).filter((name) => name.endsWith(".earglass.json"));
  return names.sort().map((name) => JSON.parse(readFileSync(join(library, name), "utf8")));
}

export const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));

/** Returns a copy of the library that release 0.1.0 wrote. Its settings show the sweep fixture as an overlay. */
export function releasedLibrary() {
  const library = temporaryFolder();
  cpSync(fixture("v1-library"), library, { recursive: true });
  cpSync(fixture("v1-sweep.earglass.json"), join(library, "sweep.earglass.json"));
  return library;
}
