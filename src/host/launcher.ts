/** Shows the page in the best window to be had: Electron's, then each Chromium's in turn, then the default browser's. */

import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import {
  combineLatest,
  debounceTime,
  delay,
  filter,
  firstValueFrom,
  from,
  map,
  NEVER,
  of,
  race,
  startWith,
  switchMap,
  timer,
} from "rxjs";
import { restartAudioService } from "./audio-service.ts";
import { chromiumCommand, findChromiums } from "./chromium.ts";
import { electronCommand, electronPackage, explainElectron, obtainElectron } from "./electron.ts";
import { BROWSER_PROFILE } from "./folders.ts";
import type { Host } from "./server.ts";
import type { WindowCommand } from "./window-command.ts";
import { defaultBrowser, reasonIn } from "./window-command.ts";

export interface WindowOptions {
  readonly host: Pick<Host, "url" | "pages$" | "soundLost$">;
  readonly prefer: "electron" | "browser";
  readonly electronPackage: string | undefined;
  readonly chromiums: readonly string[];
  readonly profile: string;
  defaultBrowser(url: string): WindowCommand;
  /** A program that has not shown the page by then is given up. */
  readonly patienceMs: number;
  /** Closes the window. */
  readonly signal: AbortSignal;
  readonly say: (line: string) => void;
}

/** Long enough for a reload. */
const CLOSED_AFTER_MS = 2000;
const MAX_MESSAGE_CHARACTERS = 8000;

/** What this machine has to show a window with. */
export function systemWindows(): Omit<WindowOptions, "host" | "prefer" | "signal" | "say"> {
  return {
    electronPackage: electronPackage(),
    chromiums: findChromiums(),
    profile: BROWSER_PROFILE,
    defaultBrowser,
    patienceMs: 30_000,
  };
}

/** Resolves to true once the user has closed the window, or to false as soon as it is clear that none will open. */
export async function showWindow(options: WindowOptions): Promise<boolean> {
  const { host, chromiums, profile, say } = options;
  if (options.prefer === "electron") {
    const fault = await tryElectron(options);
    if (fault === undefined) return true;
    say(`${fault} Earglass opens in a browser instead.`);
  }
  for (const path of chromiums) {
    const output = await run(chromiumCommand(path, host.url, profile), options);
    if (output === undefined) return true;
    say(`${path} could not open a window: ${reasonIn(output)}.`);
  }
  if (chromiums.length === 0) say("No Chrome or Chromium was found, so Earglass opens in your default browser.");
  if ((await run(options.defaultBrowser(host.url), options)) === undefined) return true;
  say("No browser opened the page. Open the printed address yourself, best in Chrome or Chromium.");
  return false;
}

/** Why there was no Electron window and what to do, or undefined after there was one. */
async function tryElectron(options: WindowOptions): Promise<string | undefined> {
  if (options.electronPackage === undefined) return "Electron is not installed.";
  const { binary, output } = await obtainElectron(options.electronPackage, options);
  if (options.signal.aborted) return undefined;
  if (binary === undefined) return explainElectron("Electron could not be downloaded", output);
  const failure = await run(electronCommand(binary, options.host.url), options);
  return failure === undefined ? undefined : explainElectron("Electron could not start", failure);
}

/**
 * Resolves to undefined once the window has closed, or to the program's own messages where it showed none. The process
 * alone cannot tell: Chromium exits at once where it hands the window to a running copy, and on macOS it outlives its
 * last window. Nor can the connection alone, which also drops when the machine sleeps.
 */
async function run(
  { path, args, env, isShared }: WindowCommand,
  { host, signal, patienceMs }: WindowOptions,
): Promise<string | undefined> {
  const child = spawn(
    path,
    args,
    isShared ? { env, stdio: "ignore", detached: true } : { env, stdio: ["ignore", "ignore", "pipe"], signal },
  );
  let output = "";
  child.stderr?.on("data", (text) => {
    output = (output + text).slice(0, MAX_MESSAGE_CHARACTERS);
  });
  for (const handle of [child, child.stderr as Socket | null]) handle?.unref();
  const exited = new Promise<string | undefined>((resolve) => {
    child.on("error", ({ message }) => resolve(message));
    child.once("exit", (code, killedBy) =>
      resolve(code === 0 ? undefined : `it ended with status ${code ?? killedBy}`),
    );
  });

  const failure = await firstValueFrom(
    race(
      host.pages$.pipe(
        filter(({ open }) => open > 0),
        map(() => undefined),
      ),
      // Its last messages may arrive after its exit.
      from(exited).pipe(switchMap((fault) => (fault ? of(fault).pipe(delay(100)) : NEVER))),
      timer(patienceMs).pipe(map(() => `it showed nothing within ${patienceMs / 1000} s`)),
    ),
  );
  if (failure !== undefined) {
    if (!isShared) child.kill();
    return signal.aborted ? undefined : `${output}\n${failure}`;
  }

  const ownsWindow = !isShared && child.exitCode === null;
  const ended$ = from(exited).pipe(
    map(() => ownsWindow),
    startWith(false),
  );
  const closed$ = combineLatest([host.pages$, ended$]).pipe(
    debounceTime(CLOSED_AFTER_MS),
    filter(([{ open, left }, ended]) => open === 0 && (left || ended)),
  );
  const mending = host.soundLost$.subscribe(() => restartAudioService(ownsWindow ? child.pid : undefined));
  await firstValueFrom(closed$);
  mending.unsubscribe();
  return undefined;
}
