/** What the window may do. These are plain functions, so that they are tested without Electron's binary. */

import type { BrowserWindowConstructorOptions } from "electron";

/** The address that the launcher passed, provided that it is the host on this machine. */
export function pageAddress(given: string | undefined): string | undefined {
  if (given === undefined || !URL.canParse(given)) return undefined;
  const { protocol, hostname } = new URL(given);
  return protocol === "http:" && hostname === "127.0.0.1" ? given : undefined;
}

/** Electron passes whole addresses in some places, and origins with a trailing slash in others. */
function isOwnOrigin(address: string | undefined, page: string): boolean {
  return address !== undefined && URL.canParse(address) && new URL(address).origin === new URL(page).origin;
}

export function mayNavigate(address: string, page: string): boolean {
  return address === page;
}

export interface PermissionQuestion {
  readonly permission: string;
  readonly from: string | undefined;
  readonly mediaTypes: readonly string[];
}

/** Our own page gets the microphone. Nothing else is granted to anyone. */
export function isPermitted({ permission, from, mediaTypes }: PermissionQuestion, page: string): boolean {
  const onlyAudio = mediaTypes.length > 0 && mediaTypes.every((type) => type === "audio");
  return permission === "media" && onlyAudio && isOwnOrigin(from, page);
}

/** The page has no bridge to the shell, and says so in its title. */
export const isRecording = (title: string): boolean => title.endsWith("(recording)");

export interface SystemMicrophone {
  getMediaAccessStatus(media: "microphone"): string;
  askForMediaAccess(media: "microphone"): Promise<boolean>;
}

/**
 * macOS asks its user once, and Windows has a privacy switch. Both may deliver zeros in place of an error
 * when access is off, so the refusal is made here, where the page can name it. Linux has no such setting.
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
