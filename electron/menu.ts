import type { MenuItemConstructorOptions } from "electron";

/** The page's commands that the menu offers. Each name is a key of COMMANDS in src/ui. */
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
  // Single-key shortcuts get no accelerator. The page handles them itself, so that they do not fire while the user
  // types in a field.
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

/**
 * Returns the script that runs a command in the page. The script dispatches an event, which needs no preload script, so
 * the page gets no access to Electron.
 */
export function commandScript(command: MenuCommand): string {
  return `dispatchEvent(new CustomEvent("earglass-command", { detail: ${JSON.stringify(command)} }))`;
}
