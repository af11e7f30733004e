import { CommandButton } from "../controls/bound-controls.tsx";
import { Button } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { Section } from "../controls/section.tsx";
import { Headline } from "../panes/headline.tsx";
import { InputNotice } from "../panes/notices.tsx";
import { OutputSection, SystemFilterSwitch } from "../panes/output-section.tsx";
import { SpectrumPlot } from "../panes/spectrum-plot.tsx";
import { WorkspaceFrame } from "../panes/workspace-frame.tsx";
import type { App } from "../window/app.ts";
import { FilterSection } from "./filter-section.tsx";
import { NEW_FILTERS } from "./new-filters.ts";

export function FilterWorkspace({ app }: { app: App }) {
  const { filter, engine, settings } = app;
  const wanted = useValue(filter.live.wanted$);
  const { side, canUndo, canRedo } = useValue(filter.history.state$);
  const [bypassed, monitoring] = [useValue(filter.bypassed$), useValue(engine.monitor$)];
  const isFile = useValue(engine.choice$).kind === "file";
  const tools = (
    <>
      <CommandButton name="undo-edit" disabled={!canUndo} />
      <CommandButton name="redo-edit" disabled={!canRedo} />
      <span class="divider" />
      <span class="segments">
        {["A", "B"].map((label, place) => (
          <Button
            key={label}
            label={label}
            title="Two filters to switch between (Q)"
            pressed={side === place}
            onClick={() => filter.history.switchTo(place)}
          />
        ))}
      </span>
      {wanted && <CommandButton name="bypass" pressed={bypassed} />}
      {!isFile && <CommandButton name="monitor" pressed={monitoring} />}
      <SystemFilterSwitch app={app} />
      <span class="grow" />
      <CommandButton name="load-filter" />
    </>
  );
  const panel = (
    <>
      <div class="part">
        <FilterSection app={app} />
      </div>
      <Section settings={settings} title="Output">
        <OutputSection app={app} />
      </Section>
    </>
  );
  return (
    <WorkspaceFrame app={app} tools={tools} panel={panel}>
      <Headline app={app} />
      <InputNotice app={app} brief />
      <SpectrumPlot app={app} />
      {wanted === undefined && (
        <div class="notice">
          <h2>Start a filter</h2>
          <p>Choose one of these, or double-click the plot to put a band there.</p>
          <div class="row">
            {NEW_FILTERS.map((each, place) => (
              <Button
                key={each.name}
                label={each.name}
                look={place === 0 ? "primary" : undefined}
                onClick={() => filter.replace(each)}
              />
            ))}
          </div>
        </div>
      )}
    </WorkspaceFrame>
  );
}
