import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { sandboxFlags, type WindowCommand } from "./window-command.ts";

const SHELL = fileURLToPath(new URL("../../electron/main.js", import.meta.url));
const DOWNLOAD_LIMIT_MS = 180_000;
/** A download that fails at once is not worth announcing. */
const ANNOUNCE_AFTER_MS = 2000;

/** The folder of the electron package. It is never imported: that starts a download with no time limit. */
export function electronPackage(): string | undefined {
  try {
    return dirname(createRequire(import.meta.url).resolve("electron/package.json"));
  } catch {
    return undefined;
  }
}

/** The package's binary, which its own installer downloads at the first run. Undefined where that fails. */
export async function obtainElectron(
  folder: string,
  { say, signal }: { say: (line: string) => void; signal: AbortSignal },
): Promise<string | undefined> {
  const installed = installedBinary(folder);
  if (installed) return installed;
  const announcement = setTimeout(say, ANNOUNCE_AFTER_MS, "Downloading Electron, once. --browser does without it.");
  const installer = spawn(process.execPath, [join(folder, "install.js")], {
    stdio: "ignore",
    timeout: DOWNLOAD_LIMIT_MS,
    signal,
  });
  await Promise.allSettled([once(installer, "exit")]);
  clearTimeout(announcement);
  return installedBinary(folder);
}

export function electronCommand(path: string, url: string): WindowCommand {
  // Editors that are built on Electron set ELECTRON_RUN_AS_NODE in their terminals.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  return { path, args: [SHELL, ...sandboxFlags()], env: { ...env, EARGLASS_URL: url } };
}

function installedBinary(folder: string): string | undefined {
  const pointer = join(folder, "path.txt");
  const binary = existsSync(pointer) ? join(folder, "dist", readFileSync(pointer, "utf8").trim()) : undefined;
  return binary && existsSync(binary) ? binary : undefined;
}
