/**
 * The desktop shell: one locked-down window that shows the host's page. The launcher passes the page's URL in
 * EARGLASS_URL.
 */

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { app, BrowserWindow, dialog, Menu, powerSaveBlocker, type Session, systemPreferences } from "electron";
import { commandScript, menuTemplate } from "./menu.ts";
import { isPermitted, isRecording, mayNavigate, pageAddress, systemAllowsMicrophone, windowOptions } from "./policy.ts";

const ICON = fileURLToPath(new URL("../page/icon.png", import.meta.url));

function guardPermissions(session: Session, page: string): void {
  // Electron grants every permission unless both handlers are set.
  session.setPermissionCheckHandler((_contents, permission, from, { mediaType = "unknown" }) =>
    isPermitted({ permission, from, mediaTypes: [mediaType] }, page),
  );
  session.setPermissionRequestHandler((_contents, permission, callback, details) => {
    const mediaTypes = ("mediaTypes" in details && details.mediaTypes) || [];
    if (!isPermitted({ permission, from: details.requestingUrl, mediaTypes }, page)) callback(false);
    else systemAllowsMicrophone(process.platform, systemPreferences).then(callback, () => callback(false));
  });
}

async function openWindow(page: string): Promise<void> {
  const { webContents } = new BrowserWindow(windowOptions(ICON));
  guardPermissions(webContents.session, page);
  webContents.setWindowOpenHandler(() => ({ action: "deny" }));
  webContents.on("will-navigate", (event) => {
    if (!mayNavigate(event.url, page)) event.preventDefault();
  });
  let blocker: number | undefined;
  webContents.on("page-title-updated", (_, title) => {
    if (blocker !== undefined) powerSaveBlocker.stop(blocker);
    blocker = isRecording(title) ? powerSaveBlocker.start("prevent-app-suspension") : undefined;
  });
  // Electron shows no dialog of its own when the page's beforeunload handler objects to closing.
  webContents.on("will-prevent-unload", (event) => {
    const message = "A recording is running, or a measurement or a snapshot is not saved.";
    if (dialog.showMessageBoxSync({ message, buttons: ["Stay", "Close anyway"], cancelId: 0 }) === 1)
      event.preventDefault();
  });
  // The script runs as a user gesture, because the file dialog opens only for one.
  const menu = menuTemplate(process.platform, (command) => webContents.executeJavaScript(commandScript(command), true));
  Menu.setApplicationMenu(Menu.buildFromTemplate(menu));
  await webContents.loadURL(page);
}

const page = pageAddress(process.env.EARGLASS_URL);
if (page === undefined) {
  console.error("The Earglass shell needs its host. Start it with `earglass` or `npm start`.");
  app.exit(2);
} else {
  app.setName("Earglass");
  app.setPath("userData", join(app.getPath("appData"), "earglass-shell"));
  // Without this switch, Chromium may turn the system's microphone gain up and down.
  app.commandLine.appendSwitch("disable-features", "WebRtcAllowInputVolumeAdjustment");
  app.on("window-all-closed", () => app.quit());
  // A top-level await would hang here. If the window fails to open, the launcher tries Chromium next.
  app
    .whenReady()
    .then(() => openWindow(page))
    .catch(() => app.exit(1));
}
