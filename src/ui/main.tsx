import { render } from "preact";
import { messageOf } from "../input-error.ts";
import { browserSystem } from "../web-audio/browser-system.ts";
import { Commands } from "./controls/command-button.tsx";
import { connectBrowser } from "./window/browser.ts";
import { createCommands } from "./window/commands.ts";
import { keepFocus } from "./window/keep-focus.ts";
import { listenForCommands } from "./window/keyboard.ts";
import { launchApp } from "./window/launch.ts";
import { AppWindow } from "./window/window.tsx";

try {
  // A canvas does not wait for its font, so the font is loaded before anything is drawn.
  const [app] = await Promise.all([launchApp(browserSystem), document.fonts.load("11px Inter")]);
  connectBrowser(app);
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
