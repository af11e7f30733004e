import { useMemo } from "preact/hooks";
import { workspaceOf } from "../../formats/settings.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { AnalyzeWorkspace } from "../analyze/analyze-workspace.tsx";
import { useLatest } from "../controls/hooks.ts";
import { FilterWorkspace } from "../filter/filter-workspace.tsx";
import { MeasureWorkspace } from "../measure/measure-workspace.tsx";
import { SnapshotsWorkspace } from "../snapshots/snapshots-workspace.tsx";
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
  const snapshotsState = { library, recording, openInMeasure: (snapshot: Snapshot) => app.correcting.open(snapshot) };
  const measureState = { filter, library, measuring, correcting: app.correcting, viewSettings$: app.viewSettings$ };
  const workspaces = {
    analyze: <AnalyzeWorkspace {...shared} />,
    filter: <FilterWorkspace {...shared} filter={filter} />,
    snapshots: <SnapshotsWorkspace {...shared} {...snapshotsState} />,
    measure: <MeasureWorkspace {...shared} {...measureState} />,
  };
  const workspace$ = useMemo(() => settings.select(workspaceOf), [settings]);
  return (
    <>
      <Toolbar {...{ settings, engine, view, filter, recording, measuring }} hasPipe={app.hasPipe} />
      <main>{workspaces[useLatest(workspace$, settings.workspace)]}</main>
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
