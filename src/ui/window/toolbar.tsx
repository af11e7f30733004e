import { WORKSPACES, workspaceOf } from "../../formats/settings.ts";
import type { InputStatus } from "../../live/input-status.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { useValue } from "../controls/hooks.ts";
import { Tabs } from "../controls/tabs.tsx";
import type { App } from "./app.ts";
import { SourcePicker } from "./source-picker.tsx";

/** Outside programs rely on the first words of these texts. */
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

type ToolbarProps = Pick<App, "settings" | "engine" | "view" | "filter" | "recording" | "measuring" | "hasPipe">;

const WORKSPACE_CHOICES = WORKSPACES.map((name) => [name, name[0].toUpperCase() + name.slice(1)] as const);

/** Shows what keeps running in every workspace: the filter, a measurement, the generator and a recording. */
function Activities({ settings, engine, filter, recording, measuring }: ToolbarProps) {
  const running = useValue(filter.live.running$);
  const bypassed = useValue(filter.bypassed$);
  const recorded = useValue(recording.count$);
  const generatorOn = useValue(engine.generator.on$);
  const isMeasuring = [useValue(measuring.progress$), useValue(measuring.checking$)].some(Boolean);
  const filterState = !running?.fir ? "Filter not running" : bypassed ? "Filter bypassed" : "Filter on";
  const light = (text: string, tone: string, title: string, onClick: () => void) => (
    <button type="button" class={`light ${tone}`} title={title} onClick={onClick}>
      {text}
    </button>
  );
  return (
    <div class="activities">
      {running &&
        light(filterState, filterState === "Filter on" ? "good" : "warning", running.filter.name, () =>
          settings.open("filter"),
        )}
      {isMeasuring && light("Measuring", "warning", "Click to stop it", () => measuring.cancel())}
      {generatorOn &&
        !isMeasuring &&
        light("Generator on", "warning", "Click to stop it", () => engine.generator.on$.next(false))}
      {recorded !== undefined &&
        light(`Recording, ${recorded}`, "danger", "Open Snapshots, which has the button to stop it (Shift+R)", () =>
          settings.open("snapshots"),
        )}
    </div>
  );
}

export function Toolbar(state: ToolbarProps) {
  const { settings, engine } = state;
  const status = useValue(engine.status$);
  const workspace = workspaceOf(useValue(settings.all$));
  return (
    <header class="toolbar">
      <h1>Earglass</h1>
      <SourcePicker {...state} />
      <output class="input-status" aria-label="Input status" data-state={status.state}>
        {statusText(status)}
      </output>
      <Tabs label="Workspaces" value={workspace} choices={WORKSPACE_CHOICES} onChange={(name) => settings.open(name)} />
      <Activities {...state} />
      <CommandButton name="help" icon="help" />
    </header>
  );
}
