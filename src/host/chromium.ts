import { accessSync, constants, readFileSync, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, join } from "node:path";
import { sandboxFlags, type WindowCommand } from "./window-command.ts";

const NAMES_ON_PATH = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "microsoft-edge",
  "brave-browser",
];
const MAC_APPS = ["Google Chrome", "Chromium", "Microsoft Edge"];
const WINDOWS_APPS = [
  "Google/Chrome/Application/chrome.exe",
  "Chromium/Application/chrome.exe",
  "Microsoft/Edge/Application/msedge.exe",
];

/**
 * Returns the path of the browser that EARGLASS_BROWSER names. If that is unset, returns every Chromium-based browser
 * on PATH and in the usual install folders.
 */
export function findChromiums(env = process.env, platform = process.platform): string[] {
  const inEach = (folders: (string | undefined)[], names: string[]) =>
    names.flatMap((name) => folders.flatMap((folder) => (folder ? [join(folder, name)] : [])));
  const path = env.PATH?.split(delimiter) ?? [];
  if (env.EARGLASS_BROWSER)
    return [env.EARGLASS_BROWSER, ...inEach(path, [env.EARGLASS_BROWSER])].filter(isExecutable).slice(0, 1);

  const candidates = inEach(path, NAMES_ON_PATH);
  if (platform === "darwin")
    candidates.push(...MAC_APPS.map((app) => `/Applications/${app}.app/Contents/MacOS/${app}`));
  if (platform === "win32") {
    candidates.push(...inEach([env.LOCALAPPDATA, env.PROGRAMFILES, env["PROGRAMFILES(X86)"]], WINDOWS_APPS));
  }
  const found = candidates.filter(isExecutable);
  const targets = found.map((file) => realpathSync(file));
  return found.filter((_, index) => targets.indexOf(targets[index]) === index);
}

/** Ubuntu's Chromium is a snap, or a short script that starts one. */
function isSnap(path: string): boolean {
  if (path.startsWith("/snap/") || basename(realpathSync(path)) === "snap") return true;
  return statSync(path).size < 1 << 16 && readFileSync(path, "latin1").includes("/snap/bin/chromium");
}

export function chromiumCommand(path: string, url: string, profile: string): WindowCommand {
  return {
    path,
    args: [
      `--app=${url}`,
      // A snap cannot write to hidden folders of the home directory.
      `--user-data-dir=${isSnap(path) ? join(homedir(), "snap/chromium/common/earglass") : profile}`,
      "--window-size=1280,800",
      "--no-first-run",
      "--no-default-browser-check",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--disable-background-timer-throttling",
      "--autoplay-policy=no-user-gesture-required",
      // Without this flag, Chromium may turn the system's microphone gain up and down.
      "--disable-features=WebRtcAllowInputVolumeAdjustment,Translate",
      ...sandboxFlags(),
    ],
  };
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
