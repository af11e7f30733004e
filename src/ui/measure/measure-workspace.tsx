import { useMemo, useState } from "preact/hooks";
import { view as viewOf } from "../../api/view.ts";
import { describeDrift } from "../../charts/describe-snapshot.ts";
import { formatNumber } from "../../charts/readouts.ts";
import { encodeWav } from "../../formats/audio/wav-writer.ts";
import type { Settings } from "../../formats/settings.ts";
import { measurementToSnapshot } from "../../formats/snapshot/measurement.ts";
import type { Measurement } from "../../measure/measurement.ts";
import { RANGES } from "../../option-ranges.ts";
import { GroupNumber } from "../controls/bound-controls.tsx";
import { Button, CloseButton, Select } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { CalibrationFile } from "../panes/calibration-file.tsx";
import { Headline } from "../panes/headline.tsx";
import { InputNotice } from "../panes/notices.tsx";
import { OutputSection } from "../panes/output-section.tsx";
import { SpectrumPlot } from "../panes/spectrum-plot.tsx";
import { WorkspaceFrame } from "../panes/workspace-frame.tsx";
import { download } from "../state/files.ts";
import { CorrectStep, VerifyStep } from "./correct-steps.tsx";
import { CorrectionSection } from "./correction-section.tsx";
import { NoView, viewOrReason } from "./no-view.tsx";
import type { MeasureProps } from "./props.ts";
import { RoomView } from "./room-view.tsx";
import { LevelStep, MeasureStep, SetUpStep } from "./steps.tsx";
import { directSoundOf, viewOptionsOf } from "./view-options.ts";
import { ViewPlot } from "./view-plot.tsx";
import { ViewTools } from "./view-tools.tsx";

export function MeasureWorkspace(state: MeasureProps) {
  const { settings, engine, calibration, view, library, correcting, measuring } = state;
  const { shown, reference } = useValue(settings.all$).measuring;
  const chosen = useValue(correcting.chosen$);
  const fault = useValue(measuring.fault$);
  // A loop-back cable is silent between measurements, which needs no notice.
  const isSilent = useValue(engine.status$).state === "silent";
  const isCorrecting = useValue(correcting.on$) && shown === "magnitude";
  const [isSettingUp, setSettingUp] = useState(false);
  const group = { settings, group: "measuring" } as const;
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
      <LevelStep {...state} />
      <MeasureStep {...state} />
      <CorrectStep settings={settings} correcting={correcting} />
      <VerifyStep {...state} />
    </div>
  );
  const panel = isSettingUp ? (
    <div class="part">
      <GroupNumber {...group} name="seconds" label="Length" {...RANGES.liveMeasurementTime} />
      {reference === "sweep" && (
        <GroupNumber {...group} name="decaySeconds" label="Time to decay" {...RANGES.liveDecayTime} />
      )}
      <OutputSection settings={settings} engine={engine} />
      <CalibrationFile calibration={calibration} />
    </div>
  ) : (
    isCorrecting && <CorrectionSection {...state} />
  );
  return (
    <WorkspaceFrame {...state} tools={steps} panel={panel}>
      {!(chosen && isSilent) && <InputNotice {...state} brief />}
      {fault && (
        <p class="caution danger" role="alert">
          {fault}
        </p>
      )}
      {chosen ? (
        <>
          <ViewTools {...state} />
          <ShownView {...state} shown={shown} measurement={chosen} />
          <Result library={library} correcting={correcting} chosen={chosen} />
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
    return viewOrReason(() => viewOf(measurement, name, viewOptionsOf(measurement, viewSettings)));
  }, [shown, measurement, dependency]);
  const directMs = useMemo(() => 1000 * directSoundOf(measurement), [measurement]);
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
  const note = shown === "distortion" ? "over dashed noise floors" : undefined;
  return <ViewPlot key={shown} view={view} chart={chart} note={note} gate={inTime ? gate : undefined} />;
}

function Result({
  library,
  correcting,
  chosen,
}: Pick<MeasureProps, "library" | "correcting"> & { chosen: Measurement }) {
  const { measurements, verifications } = useValue(correcting.session$);
  const { name, delaySeconds, timingReferenceSeconds, polarity, impulse } = chosen;
  const all = [...new Set([...measurements, ...verifications.map(({ measurement }) => measurement), chosen])];
  // A warning stays on screen for as long as its measurement is in use.
  const warnings = all
    .filter((each) => each.warnings.length > 0)
    .map((each) => `${all.length > 1 ? `${each.name}: ` : ""}${each.warnings.join(" ")}`);
  const drift = describeDrift(chosen);
  // A sweep's raw delay depends on when its recording started, so the delay after the timing reference is shown.
  const delayText =
    delaySeconds !== undefined &&
    `${formatNumber(1000 * (delaySeconds - (timingReferenceSeconds ?? 0)), 2)} ms ${timingReferenceSeconds === undefined ? "of delay" : "after the marks' speaker"}`;
  return (
    <div class="result">
      {warnings.length > 0 && <p class="warning">{warnings.join(" ")}</p>}
      <Select
        label="Measurement"
        value={chosen}
        choices={all.map((each) => [each, `${each.name}`])}
        onChange={(each) => correcting.chosen$.next(each)}
      />
      {measurements.includes(chosen) && (
        <CloseButton label="Remove this measurement" onClick={() => correcting.remove(chosen)} />
      )}
      <span class="muted grow" title={`Clock drift: ${drift}`}>
        {delayText && `${delayText} · ${polarity === -1 ? "inverted" : "positive"} · drift: ${drift.split(/[.,] /)[0]}`}
      </span>
      <Button label="Keep as snapshot" onClick={() => library.add(measurementToSnapshot(chosen))} />
      {impulse && (
        <Button
          label="Save impulse"
          title="The impulse response, as WAV"
          onClick={() => download(`${name} impulse.wav`, encodeWav([impulse.samples], impulse.sampleRate))}
        />
      )}
    </div>
  );
}
