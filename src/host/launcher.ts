/**
 * Opens the page in the first window that works: Electron, then each Chromium-based browser in turn, then the default
 * browser.
 */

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
import { describeElectronFailure, electronCommand, electronPackage, obtainElectron } from "./electron.ts";
import { BROWSER_PROFILE } from "./folders.ts";
import type { Host } from "./server.ts";
import { defaultBrowser, failureReason, type WindowCommand } from "./window-command.ts";

export interface WindowOptions {
  readonly host: Pick<Host, "url" | "pages$" | "soundLost$">;
  readonly prefer: "electron" | "browser";
  readonly electronPackage: string | undefined;
  readonly chromiums: readonly string[];
  readonly profile: string;
  defaultBrowser(url: string): WindowCommand;
  /** The launcher gives up on a program that has not loaded the page within this time. */
  readonly startTimeoutMs: number;
  /** Aborting this signal closes the window. */
  readonly signal: AbortSignal;
  readonly say: (line: string) => void;
}

/** The window counts as closed once no page has been connected for this long, which leaves time for a reload. */
const CLOSED_AFTER_MS = 2000;
const MAX_MESSAGE_CHARACTERS = 8000;

/** Returns the programs that can show a window on this machine. */
export function systemWindows(): Omit<WindowOptions, "host" | "prefer" | "signal" | "say"> {
  return {
    electronPackage: electronPackage(),
    chromiums: findChromiums(),
    profile: BROWSER_PROFILE,
    defaultBrowser,
    startTimeoutMs: 30_000,
  };
}

/**
 * Resolves to true once the user has closed the window, or to false as soon as it is clear that no window will open.
 */
export async function showWindow(options: WindowOptions): Promise<boolean> {
  const { host, chromiums, profile, say } = options;
  if (options.prefer === "electron") {
    const fault = await tryElectron(options);
    if (fault === undefined) return true;
    say(`${fault} Earglass opens in a browser instead.`);
  }
  for (const path of chromiums) {
    const output = await runWindow(chromiumCommand(path, host.url, profile), options);
    if (output === undefined) return true;
    say(`${path} could not open a window: ${failureReason(output)}.`);
  }
  if (chromiums.length === 0) say("No Chrome or Chromium was found, so Earglass opens in your default browser.");
  if ((await runWindow(options.defaultBrowser(host.url), options)) === undefined) return true;
  say("No browser opened the page. Open the printed address yourself, best in Chrome or Chromium.");
  return false;
}

/**
 * Resolves to undefined once the Electron window has closed. If none opened, resolves to a message with the cause and
 * the remedy.
 */
async function tryElectron(options: WindowOptions): Promise<string | undefined> {
  if (options.electronPackage === undefined) return "Electron is not installed.";
  const { binary, output } = await obtainElectron(options.electronPackage, options);
  if (options.signal.aborted) return undefined;
  if (binary === undefined) return describeElectronFailure("Electron could not be downloaded", output);
  const failure = await runWindow(electronCommand(binary, options.host.url), options);
  return failure === undefined ? undefined : describeElectronFailure("Electron could not start", failure);
}

/**
 * Starts a program that shows the page. Resolves to undefined once its window has closed, or to the program's error
 * output if it showed no window.
 * Both the process and the page's connection are watched, because neither is enough alone. Chromium exits at once if it
 * hands the window to a running instance, and on macOS it outlives its last window. The connection also drops when the
 * machine sleeps.
 */
async function runWindow(
  { path, args, env, isDefaultBrowser }: WindowCommand,
  { host, signal, startTimeoutMs }: WindowOptions,
): Promise<string | undefined> {
  const child = spawn(
    path,
    args,
    isDefaultBrowser ? { env, stdio: "ignore", detached: true } : { env, stdio: ["ignore", "ignore", "pipe"], signal },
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
      // The last error output of a process may arrive after its exit event.
      from(exited).pipe(switchMap((fault) => (fault ? of(fault).pipe(delay(100)) : NEVER))),
      timer(startTimeoutMs).pipe(map(() => `it showed nothing within ${startTimeoutMs / 1000} s`)),
    ),
  );
  if (failure !== undefined) {
    if (!isDefaultBrowser) child.kill();
    return signal.aborted ? undefined : `${output}\n${failure}`;
  }

  const ownsWindow = !isDefaultBrowser && child.exitCode === null;
  const ended$ = from(exited).pipe(
    map(() => ownsWindow),
    startWith(false),
  );
  const closed$ = combineLatest([host.pages$, ended$]).pipe(
    debounceTime(CLOSED_AFTER_MS),
    filter(([{ open, left }, ended]) => open === 0 && (left || ended)),
  );
  const audioRecovery = host.soundLost$.subscribe(() => restartAudioService(ownsWindow ? child.pid : undefined));
  await firstValueFrom(closed$);
  audioRecovery.unsubscribe();
  return undefined;
}
