import { SettingSelect } from "../controls/bound-controls.tsx";
import { resolutionOf } from "../controls/choices.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { Button, Menu } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { Section } from "../controls/section.tsx";
import { Headline } from "../panes/headline.tsx";
import { InputNotice } from "../panes/notices.tsx";
import { SpectrogramPane } from "../panes/spectrogram-pane.tsx";
import { SpectrumPlot } from "../panes/spectrum-plot.tsx";
import { WorkspaceFrame } from "../panes/workspace-frame.tsx";
import { shadeTolerance } from "../plots/shading.ts";
import { ComparisonSection, VerdictBar } from "./comparison.tsx";
import { EXPORTS, exportChart } from "./exports.ts";
import { plotChart } from "./plot-chart.ts";
import type { SnapshotsProps } from "./props.ts";
import { RecordingProgress, RecordingSection } from "./recording-section.tsx";
import { SnapshotsSection } from "./snapshots-section.tsx";

export function SnapshotsWorkspace(state: SnapshotsProps) {
  const { settings, messages, view, plot, library, recording } = state;
  const { view: kind, comparison } = useValue(settings.all$);
  const resolution = resolutionOf(kind);
  const isJudged = useValue(library.compared$) && comparison.judged;
  const overlays = useValue(library.overlays$);
  const exportPlot = (format: "png" | "svg") => exportChart(plotChart(state), format).catch(messages.error);
  const tools = (
    <>
      <CommandButton name="snapshot" variant="primary" />
      <CommandButton name="import" />
      <span class="divider" />
      <SettingSelect inset settings={settings} name="view" label="View" />
      <SettingSelect inset settings={settings} name={resolution.name} label={resolution.label} />
      <CommandButton name="fit-level" />
      <span class="divider" />
      <Button label="Average shown" disabled={overlays.length < 2} onClick={() => library.averageShown()} />
      <Button
        label="Hide all"
        disabled={overlays.length === 0}
        onClick={() => library.hide(...settings.value.overlays.map(({ id }) => id))}
      />
      <Menu label="Save plot" choices={[EXPORTS[3], EXPORTS[4]]} onChoose={exportPlot} />
    </>
  );
  const panel = (
    <>
      {overlays.length > 0 && <ComparisonSection settings={settings} library={library} />}
      <Section settings={settings} title="Recording">
        <RecordingSection settings={settings} recording={recording} />
      </Section>
      <RecordingProgress recording={recording} />
      <SnapshotsSection {...state} />
    </>
  );
  return (
    <WorkspaceFrame {...state} tools={tools} panel={panel}>
      <Headline {...state} />
      <InputNotice {...state} brief />
      <VerdictBar {...state} />
      <SpectrumPlot
        view={view}
        plot={plot}
        drawUnder={(context, scale) => isJudged && shadeTolerance(context, scale, comparison)}
      />
      {useValue(view.fullSpectrogram$) && <SpectrogramPane settings={settings} view={view} />}
    </WorkspaceFrame>
  );
}
