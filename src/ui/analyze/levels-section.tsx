import { RANGES } from "../../option-ranges.ts";
import { GroupNumber, SettingCheckbox, SettingSelect } from "../controls/bound-controls.tsx";
import { Button, Field, NumberInput } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { pickFiles } from "../state/files.ts";
import type { App, Parts } from "../window/app.ts";

export function LevelsSection({ app }: { app: App }) {
  const { calibration: state, settings } = app;
  const { splOffsetDb } = useValue(state.corrections$);
  const source = useValue(state.source$);
  const { calibratorDb, distortion, distortionBand } = useValue(settings.all$);
  return (
    <>
      <SettingCheckbox settings={app.settings} name="soundLevel" label="Sound level: fast, slow and Leq" />
      <SettingCheckbox settings={app.settings} name="loudness" label="Loudness and true peak" />
      <SettingCheckbox settings={app.settings} name="distortion" label="Distortion and noise" />
      {distortion && (
        <>
          <GroupNumber
            settings={settings}
            group="distortionBand"
            name="fromHz"
            label="Distortion from"
            {...RANGES.positiveFrequency}
            max={distortionBand.toHz / 2}
          />
          <GroupNumber
            settings={settings}
            group="distortionBand"
            name="toHz"
            label="Distortion to"
            {...RANGES.positiveFrequency}
            min={2 * distortionBand.fromHz}
          />
        </>
      )}
      <Field label="Weighting">
        <SettingSelect settings={app.settings} name="weighting" />
      </Field>
      {source !== undefined && (
        <>
          <CalibrationFile app={app} />
          <Field label="SPL offset">
            <NumberInput
              {...RANGES.splOffset}
              value={splOffsetDb}
              onChange={(db) => state.change({ splOffsetDb: db })}
              onClear={() => state.change({ splOffsetDb: undefined })}
            />
          </Field>
          <Field label="Calibrator">
            <NumberInput
              {...RANGES.calibratorLevel}
              value={calibratorDb}
              onChange={(db) => settings.change({ calibratorDb: db })}
            />
          </Field>
          <Button label="Calibrate from its tone" onClick={() => state.calibrate(app.input.spectra$.value?.input)} />
        </>
      )}
    </>
  );
}

export function CalibrationFile({ app: { calibration: state } }: { app: Parts<"calibration"> }) {
  const { calibration } = useValue(state.corrections$);
  const source = useValue(state.source$);
  if (source === undefined) return null;
  return (
    <>
      <h3>Calibration of {source}</h3>
      <div class="row">
        <Button label="Load its response…" onClick={() => pickFiles("", (file) => state.load(file))} />
        {calibration && <Button label="Remove" onClick={() => state.change({ calibration: undefined })} />}
      </div>
      {calibration && (
        <p class="muted">
          {calibration.name} is subtracted.
          {calibration.sensitivity && ` It states a sensitivity of ${calibration.sensitivity}, which is not used.`}
        </p>
      )}
    </>
  );
}
