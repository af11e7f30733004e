import { WORKSPACES, workspaceOf } from "../../formats/settings.ts";
import type { InputStatus } from "../../live/input-status.ts";
import { CommandButton } from "../controls/bound-controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { Tabs } from "../controls/tabs.tsx";
import type { App } from "./app.ts";
import { SourcePicker } from "./source-picker.tsx";

/** Outside programs rely on the words that these begin with. */
function statusText(status: InputStatus): string {
  if (status.state === "failed") return status.fault.reason === "denied" ? "Denied" : "Disconnected";
  return {
    opening: "No signal yet",
    running: "Running",
    silent: "No signal",
    paused: "No signal, paused",
    blocked: "No signal yet",
  }[status.state];
}

function InputLight({ app }: { app: App }) {
  const status = useValue(app.engine.status$);
  return (
    <output class="input-status" aria-label="Input status" data-state={status.state}>
      {statusText(status)}
    </output>
  );
}

const WORKSPACE_CHOICES = WORKSPACES.map((name) => [name, name[0].toUpperCase() + name.slice(1)] as const);

/** What runs on through every workspace. */
function Activities({ app }: { app: App }) {
  const filter = useValue(app.filter.live.running$);
  const bypassed = useValue(app.filter.bypassed$);
  const recorded = useValue(app.recording.count$);
  const sounding = useValue(app.engine.generator.on$);
  const measuring = [useValue(app.measuring.progress$), useValue(app.measuring.checking$)].some(Boolean);
  const filterState = !filter?.report ? "Filter not running" : bypassed ? "Filter bypassed" : "Filter on";
  const light = (text: string, tone: string, title: string, onClick: () => void) => (
    <button type="button" class={`light ${tone}`} title={title} onClick={onClick}>
      {text}
    </button>
  );
  return (
    <div class="activities">
      {filter &&
        light(filterState, filterState === "Filter on" ? "good" : "warning", filter.filter.name, () =>
          app.settings.open("filter"),
        )}
      {measuring && light("Measuring", "warning", "Click to stop it", () => app.measuring.cancel())}
      {sounding &&
        !measuring &&
        light("Generator on", "warning", "Click to stop it", () => app.engine.generator.on$.next(false))}
      {recorded !== undefined &&
        light(`Recording, ${recorded}`, "danger", "Show the snapshots", () => app.settings.open("snapshots"))}
    </div>
  );
}

export function Toolbar({ app }: { app: App }) {
  const workspace = workspaceOf(useValue(app.settings.all$));
  return (
    <header class="toolbar">
      <h1>Earglass</h1>
      <SourcePicker app={app} />
      <InputLight app={app} />
      <Tabs
        label="Workspaces"
        value={workspace}
        choices={WORKSPACE_CHOICES}
        onChange={(name) => app.settings.open(name)}
      />
      <Activities app={app} />
      <CommandButton name="help" icon="help" />
    </header>
  );
}
