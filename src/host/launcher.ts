/** Shows the page in the best window to be had: Electron's, then Chromium's, then one that the user opens. */

import { spawn } from "node:child_process";
import { debounceTime, filter, firstValueFrom } from "rxjs";
import { restartAudioService } from "./audio-service.ts";
import { chromiumCommand, findChromium } from "./chromium.ts";
import { electronCommand, electronPackage, obtainElectron } from "./electron.ts";
import { BROWSER_PROFILE } from "./folders.ts";
import type { Host } from "./server.ts";
import type { WindowCommand } from "./window-command.ts";

export interface LaunchOptions {
  readonly host: Pick<Host, "url" | "openPages$" | "soundLost$">;
  readonly prefer: "electron" | "browser";
  readonly electronPackage: string | undefined;
  readonly chromium: string | undefined;
  readonly profile: string;
  /** Closes the window. */
  readonly signal: AbortSignal;
  readonly say: (line: string) => void;
}

/** Long enough for a reload. */
const CLOSED_AFTER_MS = 2000;

/** What this machine has to show a window with. */
export function systemWindows(): Pick<LaunchOptions, "electronPackage" | "chromium" | "profile"> {
  return { electronPackage: electronPackage(), chromium: findChromium(), profile: BROWSER_PROFILE };
}

/** Resolves to true once the user has closed the window, or to false as soon as it is clear that none will open. */
export async function showWindow(options: LaunchOptions): Promise<boolean> {
  const { host, chromium, say } = options;
  const fault = options.prefer === "electron" ? await tryElectron(options) : "";
  if (fault === undefined) return true;

  const openByHand = "Open this address in Chrome or Chromium:";
  if (chromium === undefined) {
    say(`${fault ? `${fault}, and no` : "No"} Chrome or Chromium was found. ${openByHand}`);
    return false;
  }
  if (fault) say(`${fault}, so Earglass opens in a Chromium window.`);
  if (await run(chromiumCommand(chromium, host.url, options.profile), options)) return true;
  say(`${chromium} could not open a window. ${openByHand}`);
  return false;
}

/** Why there was no Electron window, or undefined after there was one. */
async function tryElectron(options: LaunchOptions): Promise<string | undefined> {
  if (options.electronPackage === undefined) return "Electron is not installed";
  const binary = await obtainElectron(options.electronPackage, options);
  if (options.signal.aborted) return undefined;
  if (binary === undefined) return "Electron could not be downloaded";
  return (await run(electronCommand(binary, options.host.url), options)) ? undefined : "Electron could not start";
}

/**
 * The page tells when the window opens and closes. The process cannot: Chromium exits at once where it
 * hands the window to a running copy, and on macOS it outlives its last window.
 */
async function run({ path, args, env }: WindowCommand, { host, signal }: LaunchOptions): Promise<boolean> {
  const child = spawn(path, args, { env, stdio: "ignore", signal });
  child.unref();
  const failed = new Promise<false>((resolve) => {
    child.on("error", () => resolve(false));
    child.once("exit", (code) => code === 0 || resolve(false));
  });
  const opened = firstValueFrom(host.openPages$.pipe(filter((count) => count > 0))).then(() => true);
  if (!(await Promise.race([opened, failed]))) return signal.aborted;
  const closed$ = host.openPages$.pipe(
    debounceTime(CLOSED_AFTER_MS),
    filter((count) => count === 0),
  );
  const mending = host.soundLost$.subscribe(() => restartAudioService(child.pid));
  await firstValueFrom(closed$);
  mending.unsubscribe();
  return true;
}
