import { render } from "preact";
import { restoreFilter } from "../formats/filters/stored-filter.ts";
import { messageOf } from "../input-error.ts";
import { browserSystem } from "../web-audio/browser-system.ts";
import { Commands } from "./controls/command-button.tsx";
import { loadImpulse, loadLaunch, referenceToServed } from "./state/host-client.ts";
import { App } from "./window/app.ts";
import { connectBrowser } from "./window/browser.ts";
import { createCommands } from "./window/commands.ts";
import { keepFocus } from "./window/keep-focus.ts";
import { listenForCommands } from "./window/keyboard.ts";
import { AppWindow } from "./window/window.tsx";

try {
  // A canvas does not wait for its font, so the font is loaded first.
  const [launch] = await Promise.all([loadLaunch(), document.fonts.load("11px Inter")]);
  const stored = launch.filter ?? launch.settings.filter;
  const [filter] = await Promise.allSettled([stored ? restoreFilter(stored, loadImpulse) : undefined]);
  const app = new App(browserSystem, {
    ...launch,
    file: launch.file && referenceToServed(launch.file),
    filter: filter.status === "fulfilled" ? filter.value : undefined,
  });
  connectBrowser(app);
  for (const warning of launch.file?.warnings ?? []) app.messages.info(warning);
  if (filter.status === "rejected") app.messages.error(filter.reason);
  const commands = createCommands(app);
  listenForCommands(commands);
  keepFocus();
  render(
    <Commands.Provider value={commands}>
      <AppWindow app={app} />
    </Commands.Provider>,
    document.body,
  );
} catch (error) {
  render(
    <div class="notice" role="alert">
      <h2>Earglass could not start</h2>
      <p>{messageOf(error)}</p>
    </div>,
    document.body,
  );
}
