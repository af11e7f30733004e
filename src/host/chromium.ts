import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { sandboxFlags, type WindowCommand } from "./window-command.ts";

const NAMES_ON_PATH = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"];
const MAC_APPS = ["Google Chrome", "Chromium", "Microsoft Edge"];
const WINDOWS_APPS = [
  "Google/Chrome/Application/chrome.exe",
  "Chromium/Application/chrome.exe",
  "Microsoft/Edge/Application/msedge.exe",
];

/** The browser that EARGLASS_BROWSER names, or else the first on PATH or in the usual places. */
export function findChromium(env = process.env, platform = process.platform): string | undefined {
  const inEach = (folders: (string | undefined)[], names: string[]) =>
    names.flatMap((name) => folders.flatMap((folder) => (folder ? [join(folder, name)] : [])));
  const path = env.PATH?.split(delimiter) ?? [];
  if (env.EARGLASS_BROWSER) return [env.EARGLASS_BROWSER, ...inEach(path, [env.EARGLASS_BROWSER])].find(isProgram);

  const places = inEach(path, NAMES_ON_PATH);
  if (platform === "darwin") places.push(...MAC_APPS.map((app) => `/Applications/${app}.app/Contents/MacOS/${app}`));
  if (platform === "win32") {
    places.push(...inEach([env.LOCALAPPDATA, env.PROGRAMFILES, env["PROGRAMFILES(X86)"]], WINDOWS_APPS));
  }
  return places.find(isProgram);
}

export function chromiumCommand(path: string, url: string, profile: string): WindowCommand {
  return {
    path,
    args: [
      `--app=${url}`,
      `--user-data-dir=${profile}`,
      "--window-size=1280,800",
      "--no-first-run",
      "--no-default-browser-check",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--disable-background-timer-throttling",
      "--autoplay-policy=no-user-gesture-required",
      // Otherwise Chromium may turn the system's microphone gain up and down.
      "--disable-features=WebRtcAllowInputVolumeAdjustment,Translate",
      ...sandboxFlags(),
    ],
  };
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
