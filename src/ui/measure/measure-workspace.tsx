import { useMemo, useState } from "preact/hooks";
import { view as viewOf } from "../../api/view.ts";
import type { Settings } from "../../formats/settings.ts";
import type { Measurement } from "../../measure/measurement.ts";
import { RANGES } from "../../option-ranges.ts";
import { SettingNumber } from "../controls/bound-controls.tsx";
import { Button } from "../controls/controls.tsx";
import { useMediaQuery, useValue } from "../controls/hooks.ts";
import { CalibrationFile } from "../panes/calibration-file.tsx";
import { Headline } from "../panes/headline.tsx";
import { InputNotice } from "../panes/notices.tsx";
import { OutputSection } from "../panes/output-section.tsx";
import { SpectrumPlot } from "../panes/spectrum-plot.tsx";
import { WorkspaceFrame } from "../panes/workspace-frame.tsx";
import { CorrectStep, VerifyStep } from "./correct-steps.tsx";
import { CorrectionSection } from "./correction-section.tsx";
import { NoView, viewOrReason } from "./no-view.tsx";
import type { MeasureProps } from "./props.ts";
import { ResultBar } from "./result-bar.tsx";
import { RoomView } from "./room-view.tsx";
import { LevelStep, MeasureStep, SetUpStep } from "./steps.tsx";
import { directSoundOf, fromTimingReference, viewOptionsOf } from "./view-options.ts";
import { ViewPlot } from "./view-plot.tsx";
import { ViewTools } from "./view-tools.tsx";

/** In a window this small, the steps stand in the panel, because a row of them would crowd out the plot. */
const SMALL_WINDOW = "(width < 1200px) or (height < 640px)";

export function MeasureWorkspace(state: MeasureProps) {
  const { settings, engine, calibration, view, correcting, measuring } = state;
  const { shown, reference } = useValue(settings.all$).measuring;
  const chosen = useValue(correcting.chosen$);
  const fault = useValue(measuring.fault$);
  // A loop-back cable is silent between measurements, which needs no notice.
  const isSilent = useValue(engine.status$).state === "silent";
  const isCorrecting = useValue(correcting.on$) && shown === "magnitude";
  const [isSettingUp, setSettingUp] = useState(false);
  const group = { settings, group: "measuring" } as const;
  const isSmall = useMediaQuery(SMALL_WINDOW);
  const setUpSection = isSettingUp && (
    <div class="part">
      <SettingNumber {...group} name="seconds" label="Length" {...RANGES.liveMeasurementTime} />
      {reference === "sweep" && (
        <SettingNumber {...group} name="decaySeconds" label="Time to decay" {...RANGES.liveDecayTime} />
      )}
      <OutputSection settings={settings} engine={engine} />
      <CalibrationFile calibration={calibration} />
    </div>
  );
  const correctionSection = isCorrecting && <CorrectionSection {...state} />;
  const steps = (
    <div class="steps">
      <SetUpStep {...state}>
        <Button
          label="More"
          title="The output, the length and the microphone's calibration"
          pressed={isSettingUp}
          onClick={() => setSettingUp(!isSettingUp)}
        />
      </SetUpStep>
      {isSmall && setUpSection}
      <LevelStep {...state} />
      <MeasureStep {...state} />
      <CorrectStep settings={settings} correcting={correcting} />
      {isSmall && correctionSection}
      <VerifyStep {...state} />
    </div>
  );
  const smallLayout = { tools: chosen && <ViewTools {...state} />, panel: steps };
  const largeLayout = { tools: steps, panel: setUpSection || correctionSection };
  return (
    <WorkspaceFrame {...state} {...(isSmall ? smallLayout : largeLayout)}>
      {!(chosen && isSilent) && <InputNotice {...state} brief />}
      {fault && (
        <p class="caution danger" role="alert">
          {fault}
        </p>
      )}
      {chosen ? (
        <>
          {!isSmall && <ViewTools {...state} />}
          <ShownView {...state} shown={shown} measurement={chosen} />
          <ResultBar correcting={correcting} chosen={chosen} />
        </>
      ) : (
        <NoView
          view={view}
          reason="Nothing has been measured yet. Put the microphone where your head would be, and follow the steps. Or choose “Open in Measure” on a snapshot."
        />
      )}
    </WorkspaceFrame>
  );
}

function ShownView({
  settings,
  engine,
  view,
  plot,
  viewSettings$,
  shown,
  measurement,
}: Pick<MeasureProps, "settings" | "engine" | "view" | "plot" | "viewSettings$"> & {
  shown: Settings["measuring"]["shown"];
  measurement: Measurement;
}) {
  const viewSettings = useValue(viewSettings$);
  const inTime = shown === "impulse" || shown === "energy";
  // Dragging the gate does not change the impulse and energy views, so they are not recalculated.
  const dependency = inTime ? viewSettings.spanMs : viewSettings;
  const chart = useMemo(() => {
    if (shown === "magnitude" || shown === "room") return "";
    const name = shown === "phase" && viewSettings.unwrap ? "unwrapped-phase" : shown;
    return viewOrReason(() => viewOf(fromTimingReference(measurement), name, viewOptionsOf(measurement, viewSettings)));
  }, [shown, measurement, dependency]);
  const directMs = useMemo(() => 1000 * directSoundOf(fromTimingReference(measurement)), [measurement]);
  if (shown === "room")
    return <RoomView engine={engine} view={view} measurement={measurement} perOctave={viewSettings.roomBands} />;
  if (shown === "magnitude")
    return (
      <>
        <Headline settings={settings} view={view} plot={plot} />
        <SpectrumPlot view={view} plot={plot} />
      </>
    );
  if (typeof chart === "string") return <NoView view={view} reason={chart} />;
  const gate = {
    directMs,
    gateMs: viewSettings.gateMs,
    onChange: (gateMs: number) => viewSettings$.next({ ...viewSettings, gateMs }),
  };
  const timeNote = inTime && measurement.timingReferenceSeconds !== undefined && "timed from the marks";
  const note = shown === "distortion" ? "over dashed noise floors" : timeNote || undefined;
  return <ViewPlot key={shown} view={view} chart={chart} note={note} gate={inTime ? gate : undefined} />;
}
