import type { MenuItemConstructorOptions } from "electron";

/** A click on an item calls `send` with the name of a command, as src/ui/window/commands.ts defines it. */
export function menuTemplate(platform: string, send: (command: string) => void): MenuItemConstructorOptions[] {
  // Single-key shortcuts get no accelerator. The page handles them itself, so that they do not fire while the user
  // types in a field.
  const item = (label: string, command: string, accelerator?: string): MenuItemConstructorOptions => ({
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
export function commandScript(command: string): string {
  return `dispatchEvent(new CustomEvent("earglass-command", { detail: ${JSON.stringify(command)} }))`;
}
