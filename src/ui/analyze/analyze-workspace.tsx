import type { Settings } from "../../formats/settings.ts";
import { SettingSelect } from "../controls/bound-controls.tsx";
import { PANE_CHOICES } from "../controls/choices.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { Select } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { Section } from "../controls/section.tsx";
import { Headline } from "../panes/headline.tsx";
import { InputNotice } from "../panes/notices.tsx";
import { OutputSection } from "../panes/output-section.tsx";
import { SpectrogramPane } from "../panes/spectrogram-pane.tsx";
import { SpectrumPlot } from "../panes/spectrum-plot.tsx";
import { WorkspaceFrame } from "../panes/workspace-frame.tsx";
import { paneOf } from "../state/live-settings.ts";
import type { SharedState } from "../state/shared-state.ts";
import { AnalysisSection } from "./analysis-section.tsx";
import { DisplaySection } from "./display-section.tsx";
import { GeneratorSection } from "./generator-section.tsx";
import { LevelPane } from "./level-pane.tsx";
import { LevelsSection } from "./levels-section.tsx";
import { Markers } from "./markers.tsx";
import { ReadingsBar } from "./readings-bar.tsx";
import { ScopePane, StereoPane } from "./scope-panes.tsx";

const SECTIONS = {
  Analysis: AnalysisSection,
  Display: DisplaySection,
  Levels: LevelsSection,
  Generator: GeneratorSection,
  Output: OutputSection,
};

const PANES = { spectrogram: SpectrogramPane, levels: LevelPane, scope: ScopePane, stereo: StereoPane };

export function AnalyzeWorkspace(state: SharedState) {
  const { settings, view, plot } = state;
  const all = useValue(settings.all$);
  const pane = useValue(view.fullSpectrogram$) ? "spectrogram" : paneOf(all);
  const hasReadings = all.soundLevel || all.loudness || all.distortion;
  const Pane = pane && !(hasReadings && all.largeReadings) && PANES[pane];
  const choosePane = (chosen: Settings["pane"] | undefined) => {
    view.closeFullSpectrogram();
    settings.change({ spectrogram: chosen !== undefined, pane: chosen ?? all.pane });
  };
  const tools = (
    <>
      <SettingSelect inset settings={settings} name="view" label="View" />
      <Select
        inset
        label="Second pane"
        value={pane}
        choices={[...PANE_CHOICES, [undefined, "No second pane"]]}
        onChange={choosePane}
      />
      <span class="divider" />
      <SettingSelect inset settings={settings} name="size" label="FFT size" />
      <SettingSelect inset settings={settings} name="window" label="Window" />
      <SettingSelect inset settings={settings} name="averaging" label="Averaging" />
      <CommandButton name="reset" icon="reset" />
      <span class="divider" />
      <CommandButton name="peak-hold" pressed={all.peakHold} />
      <span class="markers-switch">
        <CommandButton name="markers" pressed={all.peakMarkers} />
      </span>
      <CommandButton name="freeze" pressed={useValue(view.frozen$)} />
      <CommandButton name="fit-level" />
      <CommandButton name="snapshot" />
      <span class="grow" />
      <CommandButton name="sidebar" pressed={all.sidebar} />
    </>
  );
  const panel = Object.entries(SECTIONS).map(([title, Content]) => (
    <Section key={title} settings={settings} title={title}>
      <Content {...state} />
    </Section>
  ));
  return (
    <WorkspaceFrame {...state} tools={tools} panel={all.sidebar && panel}>
      <Headline {...state} />
      {hasReadings && <ReadingsBar view={view} settings={all} />}
      <SpectrumPlot view={view} plot={plot}>
        {(scale) => <Markers {...state} scale={scale} />}
      </SpectrumPlot>
      {Pane && <Pane {...state} />}
      <InputNotice {...state} />
    </WorkspaceFrame>
  );
}
