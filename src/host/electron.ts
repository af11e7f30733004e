import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { failureReason, sandboxFlags, type WindowCommand } from "./window-command.ts";

const SHELL = fileURLToPath(new URL("../../electron/main.js", import.meta.url));
const DOWNLOAD_TIMEOUT_MS = 180_000;
/** The download is announced only after this delay, so that an immediate failure prints no announcement. */
const ANNOUNCE_AFTER_MS = 2000;

/**
 * Returns the folder of the electron package, or undefined if it is not installed. The package is never imported,
 * because that starts a download with no timeout.
 */
export function electronPackage(): string | undefined {
  try {
    return dirname(createRequire(import.meta.url).resolve("electron/package.json"));
  } catch {
    return undefined;
  }
}

const REMEDIES: readonly [RegExp, string][] = [
  [
    /sandbox/i,
    "This system, like Ubuntu 24.04, lets only programs with an AppArmor profile have a sandbox. Use --browser.",
  ],
  [/shared librar/i, "Install that library, or use --browser."],
  [/missing x|display/i, "There is no desktop here. Use --no-window."],
  [/certificate/i, "Name your network's certificate in NODE_EXTRA_CA_CERTS, or use --browser."],
  [
    /fetch|ENOTFOUND|EAI_AGAIN|ETIMEDOUT|ECONN|proxy/i,
    "Behind a proxy, set ELECTRON_GET_USE_PROXY=1 and HTTPS_PROXY. Or use --browser.",
  ],
  [/EPERM|EACCES|blocked|policy/i, "Allow Electron to write to its folder and to run from there, or use --browser."],
];

export function describeElectronFailure(what: string, output: string): string {
  return `${what}: ${failureReason(output)}. ${REMEDIES.find(([pattern]) => pattern.test(output))?.[1] ?? "Use --browser to start without Electron."}`;
}

/**
 * Returns the path of Electron's binary. On the first run, the package's own installer downloads the binary, and
 * `output` holds the installer's error messages.
 */
export async function obtainElectron(
  folder: string,
  { say, signal }: { say: (line: string) => void; signal: AbortSignal },
): Promise<{ binary?: string; output: string }> {
  const installed = installedBinary(folder);
  if (installed) return { binary: installed, output: "" };
  const announcement = setTimeout(
    say,
    ANNOUNCE_AFTER_MS,
    "Downloading Electron. This happens only once, and --browser skips it.",
  );
  const output = await new Promise<string>((resolve) => {
    execFile(
      process.execPath,
      [join(folder, "install.js")],
      { timeout: DOWNLOAD_TIMEOUT_MS, signal },
      (error, _, stderr) => resolve(error?.killed ? "the download timed out (ETIMEDOUT)" : stderr),
    );
  });
  clearTimeout(announcement);
  return { binary: installedBinary(folder), output };
}

export function electronCommand(path: string, url: string): WindowCommand {
  // Editors that are built on Electron set ELECTRON_RUN_AS_NODE in their terminals, which would make the shell run as
  // plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  return { path, args: [SHELL, ...sandboxFlags()], env: { ...env, EARGLASS_URL: url } };
}

function installedBinary(folder: string): string | undefined {
  const pointer = join(folder, "path.txt");
  const binary = existsSync(pointer) ? join(folder, "dist", readFileSync(pointer, "utf8").trim()) : undefined;
  return binary && existsSync(binary) ? binary : undefined;
}
