import { SYSTEM_AUDIO, WINDOW_VIRTUAL_OUTPUT } from "../../formats/devices.ts";
import { isVirtualOutput } from "../../live/engine.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { Button, Checkbox } from "../controls/controls.tsx";
import { useLatest, useValue } from "../controls/hooks.ts";
import { Section } from "../controls/section.tsx";
import { Headline } from "../panes/headline.tsx";
import { InputNotice } from "../panes/notices.tsx";
import { OutputSection } from "../panes/output-section.tsx";
import { WorkspaceFrame } from "../panes/workspace-frame.tsx";
import { FilterPlot } from "./filter-plot.tsx";
import { FilterSection } from "./filter-section.tsx";
import { NEW_FILTERS } from "./new-filters.ts";
import type { FilterProps } from "./props.ts";

export function FilterWorkspace(state: FilterProps) {
  const { settings, engine, filter } = state;
  const requested = useValue(filter.live.requested$);
  const { side, canUndo, canRedo } = useValue(filter.history.state$);
  const [bypassed, monitoring] = [useValue(filter.bypassed$), useValue(engine.monitor$)];
  const isFile = useValue(engine.choice$).kind === "file";
  const tools = (
    <>
      <CommandButton name="undo-edit" disabled={!canUndo} />
      <CommandButton name="redo-edit" disabled={!canRedo} />
      <span class="divider" />
      <span class="segments">
        {["A", "B"].map((label, index) => (
          <Button
            key={label}
            label={label}
            title="Two filters to switch between (Q)"
            pressed={side === index}
            onClick={() => filter.history.switchTo(index)}
          />
        ))}
      </span>
      {requested && <CommandButton name="bypass" pressed={bypassed} />}
      {!isFile && <CommandButton name="monitor" pressed={monitoring} />}
      <SystemFilterSwitch {...state} />
      <span class="grow" />
      <CommandButton name="load-filter" />
    </>
  );
  const panel = (
    <>
      <FilterSection {...state} />
      <Section settings={settings} title="Output">
        <OutputSection settings={settings} engine={engine} />
      </Section>
    </>
  );
  return (
    <WorkspaceFrame {...state} tools={tools} panel={panel}>
      <Headline {...state} />
      <InputNotice {...state} brief />
      <FilterPlot {...state} />
      {requested === undefined && (
        <div class="notice">
          <h2>Start a filter</h2>
          <p>Choose one of these, or double-click the plot to put a band there.</p>
          <div class="row">
            {NEW_FILTERS.map((each, index) => (
              <Button
                key={each.name}
                label={each.name}
                variant={index === 0 ? "primary" : undefined}
                onClick={() => filter.replace(each)}
              />
            ))}
          </div>
        </div>
      )}
    </WorkspaceFrame>
  );
}

/** Puts the filter between the other programs and the speakers. It is absent if the host has no sound server. */
function SystemFilterSwitch({ settings, engine, view }: Pick<FilterProps, "settings" | "engine" | "view">) {
  const on = isVirtualOutput(useValue(engine.choice$));
  if (useLatest(engine.hostDevices$, []).length === 0 && !on) return null;
  const choose = (filtered: boolean) =>
    view.source.choose({
      kind: "device",
      id: filtered ? WINDOW_VIRTUAL_OUTPUT : SYSTEM_AUDIO,
      output: settings.value.output,
    });
  return <Checkbox label="Filter system audio" checked={on} onChange={choose} />;
}
