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
import { Button, Select } from "../controls/controls.tsx";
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
  // A cable from an output to an input is silent between measurements.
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
    isCorrecting && (
      <div class="part">
        <CorrectionSection {...state} />
      </div>
    )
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
  looking$,
  shown,
  measurement,
}: Pick<MeasureProps, "settings" | "engine" | "view" | "plot" | "looking$"> & {
  shown: Settings["measuring"]["shown"];
  measurement: Measurement;
}) {
  const looking = useValue(looking$);
  const inTime = shown === "impulse" || shown === "energy";
  // A drag of the gate does not change the views over time.
  const dependency = inTime ? looking.spanMs : looking;
  const chart = useMemo(() => {
    if (shown === "magnitude" || shown === "room") return "";
    const name = shown === "phase" && looking.unwrap ? "unwrapped-phase" : shown;
    return viewOrReason(() => viewOf(measurement, name, viewOptionsOf(measurement, looking)));
  }, [shown, measurement, dependency]);
  const directMs = useMemo(() => 1000 * directSoundOf(measurement), [measurement]);
  if (shown === "room")
    return <RoomView engine={engine} view={view} measurement={measurement} perOctave={looking.roomBands} />;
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
    gateMs: looking.gateMs,
    onChange: (gateMs: number) => looking$.next({ ...looking, gateMs }),
  };
  const note = shown === "distortion" ? "over dashed noise floors" : undefined;
  return <ViewPlot key={shown} view={view} chart={chart} note={note} gate={inTime ? gate : undefined} />;
}

function Result({
  library,
  correcting,
  chosen,
}: Pick<MeasureProps, "library" | "correcting"> & { chosen: Measurement }) {
  const { measurements, after } = useValue(correcting.loop$);
  const { name, delaySeconds, timingReferenceSeconds, polarity, impulse } = chosen;
  const all = [...new Set([...measurements, ...after.map(({ measurement }) => measurement), chosen])];
  // A warning stays on screen for as long as its measurement is in use.
  const warnings = all
    .filter((each) => each.warnings.length > 0)
    .map((each) => `${all.length > 1 ? `${each.name}: ` : ""}${each.warnings.join(" ")}`);
  const drift = describeDrift(chosen);
  // A sweep's own delay includes the moment at which its recording happened to start.
  const late =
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
        <Button label="Remove this measurement" icon="close" look="quiet" onClick={() => correcting.remove(chosen)} />
      )}
      <span class="muted grow" title={`Clock drift: ${drift}`}>
        {late && `${late} · ${polarity === -1 ? "inverted" : "positive"} · drift: ${drift.split(/[.,] /)[0]}`}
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
