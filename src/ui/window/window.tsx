import type { ComponentChildren } from "preact";
import { type Workspace, workspaceOf } from "../../formats/settings.ts";
import { AnalyzeWorkspace } from "../analyze/analyze-workspace.tsx";
import { useValue } from "../controls/hooks.ts";
import { FilterWorkspace } from "../filter/filter-workspace.tsx";
import { MeasureWorkspace } from "../measure/measure-workspace.tsx";
import { SnapshotsWorkspace } from "../snapshots/snapshots-workspace.tsx";
import type { SettingsState } from "../state/settings.ts";
import type { App } from "./app.ts";
import { DropZones } from "./drop-zones.tsx";
import { KeyHelp } from "./key-help.tsx";
import { StatusLine } from "./status-line.tsx";
import { Toolbar } from "./toolbar.tsx";
import { TransportBar } from "./transport-bar.tsx";

/** The one component that knows the whole application. It hands each part of the window the state that it needs. */
export function AppWindow({ app }: { app: App }) {
  const { settings, messages, engine, calibration, view, plot, filter, library, recording, measuring } = app;
  const shared = { settings, messages, engine, calibration, view, plot };
  return (
    <>
      <Toolbar {...{ settings, engine, view, filter, recording, measuring }} hasPipe={app.hasPipe} />
      <OpenWorkspace
        settings={settings}
        workspaces={{
          analyze: <AnalyzeWorkspace {...shared} />,
          filter: <FilterWorkspace {...shared} filter={filter} />,
          snapshots: (
            <SnapshotsWorkspace
              {...shared}
              {...{ library, recording }}
              openInMeasure={(snapshot) => app.correcting.open(snapshot)}
            />
          ),
          measure: (
            <MeasureWorkspace
              {...shared}
              {...{ filter, library, measuring }}
              correcting={app.correcting}
              looking$={app.looking$}
            />
          ),
        }}
      />
      <TransportBar engine={engine} settings={settings} view={view} />
      <StatusLine engine={engine} settings={settings} view={view} />
      <KeyHelp helpOpen$={app.helpOpen$} />
      <DropZones
        onPlay={(file) => view.source.openFile(file)}
        onFilter={(file) => filter.load(file)}
        onCompare={(file) => app.importSnapshot(file)}
      />
    </>
  );
}

function OpenWorkspace({
  settings,
  workspaces,
}: {
  settings: SettingsState;
  workspaces: Record<Workspace, ComponentChildren>;
}) {
  return <main>{workspaces[workspaceOf(useValue(settings.all$))]}</main>;
}
