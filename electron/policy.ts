/** The window's security policy. It consists of plain functions, so that it can be tested without Electron's binary. */

import type { BrowserWindowConstructorOptions } from "electron";

/** Returns the URL that the launcher passed, or undefined if that URL does not point to the host on this machine. */
export function pageAddress(given: string | undefined): string | undefined {
  if (given === undefined || !URL.canParse(given)) return undefined;
  const { protocol, hostname } = new URL(given);
  return protocol === "http:" && hostname === "127.0.0.1" ? given : undefined;
}

/** Electron passes a whole URL to some handlers, and an origin with a trailing slash to others. */
function isOwnOrigin(address: string | undefined, page: string): boolean {
  return address !== undefined && URL.canParse(address) && new URL(address).origin === new URL(page).origin;
}

export function mayNavigate(address: string, page: string): boolean {
  return address === page;
}

export interface PermissionRequest {
  readonly permission: string;
  readonly from: string | undefined;
  readonly mediaTypes: readonly string[];
}

/** Grants the microphone to Earglass's own page, and denies every other request. */
export function isPermitted({ permission, from, mediaTypes }: PermissionRequest, page: string): boolean {
  const onlyAudio = mediaTypes.length > 0 && mediaTypes.every((type) => type === "audio");
  return permission === "media" && onlyAudio && isOwnOrigin(from, page);
}

/** The page cannot call the shell, so it signals a running recording through its title. */
export const isRecording = (title: string): boolean => title.endsWith("(recording)");

export interface SystemMicrophone {
  getMediaAccessStatus(media: "microphone"): string;
  askForMediaAccess(media: "microphone"): Promise<boolean>;
}

/**
 * Checks the operating system's microphone permission. macOS asks the user once, Windows has a privacy switch, and
 * Linux has no such setting. If access is off, macOS and Windows may deliver zeros instead of an error, so the shell
 * denies the request itself and the page can show the cause.
 */
export async function systemAllowsMicrophone(platform: string, system: SystemMicrophone): Promise<boolean> {
  if (platform === "darwin") return system.askForMediaAccess("microphone");
  if (platform === "win32") return !["denied", "restricted"].includes(system.getMediaAccessStatus("microphone"));
  return true;
}

export function windowOptions(icon: string): BrowserWindowConstructorOptions {
  return {
    title: "Earglass",
    icon,
    width: 1280,
    height: 800,
    minWidth: 720,
    minHeight: 440,
    backgroundColor: "#0e1116",
    webPreferences: {
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
      backgroundThrottling: false,
      autoplayPolicy: "no-user-gesture-required",
    },
  };
}
