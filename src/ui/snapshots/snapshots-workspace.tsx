import { CommandButton, SettingSelect } from "../controls/bound-controls.tsx";
import { Button, Menu } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { Section } from "../controls/section.tsx";
import { Headline } from "../panes/headline.tsx";
import { InputNotice } from "../panes/notices.tsx";
import { SpectrogramPane } from "../panes/spectrogram-pane.tsx";
import { SpectrumPlot } from "../panes/spectrum-plot.tsx";
import { WorkspaceFrame } from "../panes/workspace-frame.tsx";
import type { App } from "../window/app.ts";
import { Comparison, Verdict } from "./comparison.tsx";
import { chartCurve, EXPORTS, exportChart } from "./exports.ts";
import { RecordingSection } from "./recording-section.tsx";
import { SnapshotsSection } from "./snapshots-section.tsx";

export function SnapshotsWorkspace({ app }: { app: App }) {
  const { settings, content, library } = app;
  const { view } = useValue(settings.all$);
  const overlays = useValue(library.overlays$);
  const exportPlot = (format: "png" | "svg") => {
    const chart = {
      title: app.engine.running?.source.name ?? "Earglass",
      subtitle: new Date().toLocaleString(),
      unit: content.unit,
      curves: content.visible.map(chartCurve),
    };
    exportChart({ ...chart, ...app.viewport.view$.value }, format).catch(app.messages.error);
  };
  const tools = (
    <>
      <CommandButton name="snapshot" look="primary" />
      <CommandButton name="import" />
      <span class="divider" />
      <SettingSelect settings={settings} name="view" label="View" />
      <SettingSelect
        settings={settings}
        name={view === "bands" ? "bands" : "smoothing"}
        label={view === "bands" ? "Band width" : "Smoothing"}
      />
      <CommandButton name="fit-level" />
      <span class="divider" />
      <Button label="Average shown" disabled={overlays.length < 2} onClick={() => library.averageShown()} />
      <Button label="Hide all" disabled={overlays.length === 0} onClick={() => settings.change({ overlays: [] })} />
      <Menu label="Save plot" choices={[EXPORTS[3], EXPORTS[4]]} onChoose={exportPlot} />
    </>
  );
  const panel = (
    <>
      {overlays.length > 0 && <Comparison app={app} />}
      <Section settings={settings} title="Recording">
        <RecordingSection app={app} />
      </Section>
      <div class="part">
        <SnapshotsSection app={app} />
      </div>
    </>
  );
  return (
    <WorkspaceFrame app={app} tools={tools} panel={panel}>
      <Headline app={app} />
      <InputNotice app={app} brief />
      <Verdict app={app} />
      <SpectrumPlot app={app} />
      {useValue(app.pictures.still$) && <SpectrogramPane app={app} />}
    </WorkspaceFrame>
  );
}
