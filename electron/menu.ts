import type { MenuItemConstructorOptions } from "electron";

/** Names from the page's own list of commands. */
export type MenuCommand =
  | "open"
  | "snapshot"
  | "record"
  | "spectrogram"
  | "load-filter"
  | "freeze"
  | "peak-hold"
  | "reset"
  | "axis"
  | "fit"
  | "sidebar"
  | "help";

export function menuTemplate(platform: string, send: (command: MenuCommand) => void): MenuItemConstructorOptions[] {
  // The page handles the single keys itself, so that they do not fire while the user types in a field.
  const item = (label: string, command: MenuCommand, accelerator?: string): MenuItemConstructorOptions => ({
    label,
    accelerator,
    click: () => send(command),
  });
  const isMac = platform === "darwin";
  return [
    ...(isMac ? [{ role: "appMenu" } as const] : []),
    {
      label: "&File",
      submenu: [
        item("Open Audio File…", "open", "CmdOrCtrl+O"),
        item("Load Filter…", "load-filter"),
        item("Save Snapshot", "snapshot", "CmdOrCtrl+S"),
        item("Start or Stop Recording", "record"),
        { type: "separator" },
        { role: isMac ? "close" : "quit" },
      ],
    },
    { role: "editMenu" },
    {
      label: "&Analysis",
      submenu: [item("Freeze", "freeze"), item("Peak Hold", "peak-hold"), item("Reset Average and Peaks", "reset")],
    },
    {
      label: "&View",
      submenu: [
        item("Log or Linear Frequency", "axis"),
        item("Spectrogram", "spectrogram"),
        item("Reset Zoom", "fit"),
        item("Settings", "sidebar"),
        { type: "separator" },
        { role: "reload" },
        { role: "togglefullscreen" },
      ],
    },
    { role: "windowMenu" },
    { role: "help", submenu: [item("Keyboard Shortcuts", "help")] },
  ];
}

/** Runs in the page. An event needs no preload script, so the page gets no bridge to Electron. */
export function commandScript(command: MenuCommand): string {
  return `dispatchEvent(new CustomEvent("earglass-command", { detail: ${JSON.stringify(command)} }))`;
}
