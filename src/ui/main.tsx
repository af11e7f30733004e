import { render } from "preact";
import { restoreFilter } from "../formats/filters/stored-filter.ts";
import { workspaceOf } from "../formats/settings.ts";
import { messageOf } from "../input-error.ts";
import { browserSystem } from "../web-audio/system.ts";
import { AnalyzeWorkspace } from "./analyze/analyze-workspace.tsx";
import { RunCommand } from "./controls/bound-controls.tsx";
import { useValue } from "./controls/hooks.ts";
import { FilterWorkspace } from "./filter/filter-workspace.tsx";
import { MeasureWorkspace } from "./measure/measure-workspace.tsx";
import { SnapshotsWorkspace } from "./snapshots/snapshots-workspace.tsx";
import { loadImpulse, loadLaunch, referenceToServed } from "./state/host-client.ts";
import { App } from "./window/app.ts";
import { connectBrowser } from "./window/browser.ts";
import { COMMANDS } from "./window/commands.ts";
import { DropZones } from "./window/drop-zones.tsx";
import { keepFocus } from "./window/keep-focus.ts";
import { KeyHelp } from "./window/key-help.tsx";
import { listenForCommands } from "./window/keyboard.ts";
import { StatusLine } from "./window/status-line.tsx";
import { Toolbar } from "./window/toolbar.tsx";
import { TransportBar } from "./window/transport-bar.tsx";

const WORKSPACES = {
  analyze: AnalyzeWorkspace,
  filter: FilterWorkspace,
  snapshots: SnapshotsWorkspace,
  measure: MeasureWorkspace,
};

function OpenWorkspace({ app }: { app: App }) {
  const Workspace = WORKSPACES[workspaceOf(useValue(app.settings.all$))];
  return <Workspace app={app} />;
}

function Window({ app }: { app: App }) {
  return (
    <RunCommand.Provider value={(name) => COMMANDS[name].run(app)}>
      <Toolbar app={app} />
      <main>
        <OpenWorkspace app={app} />
      </main>
      <TransportBar app={app} />
      <StatusLine app={app} />
      <KeyHelp app={app} />
      <DropZones app={app} />
    </RunCommand.Provider>
  );
}

try {
  // A canvas does not wait for its font.
  const [launch] = await Promise.all([loadLaunch(), document.fonts.load("11px Inter")]);
  const stored = launch.filter ?? launch.settings.filter;
  const [filter] = await Promise.allSettled([stored ? restoreFilter(stored, loadImpulse) : undefined]);
  const app = new App(browserSystem, {
    ...launch,
    file: launch.file && referenceToServed(launch.file),
    filter: filter.status === "fulfilled" ? filter.value : undefined,
  });
  connectBrowser(app);
  for (const warning of launch.file?.warnings ?? []) app.messages.say(warning);
  if (filter.status === "rejected") app.messages.error(filter.reason);
  listenForCommands(app);
  keepFocus();
  render(<Window app={app} />, document.body);
} catch (error) {
  render(
    <div class="notice" role="alert">
      <h2>Earglass could not start</h2>
      <p>{messageOf(error)}</p>
    </div>,
    document.body,
  );
}
