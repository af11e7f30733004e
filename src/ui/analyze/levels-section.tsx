import { RANGES } from "../../option-ranges.ts";
import { GroupNumber, SettingCheckbox, SettingSelect } from "../controls/bound-controls.tsx";
import { Button, Field, NumberInput } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { CalibrationFile } from "../panes/calibration-file.tsx";
import type { SharedState } from "../state/shared-state.ts";

export function LevelsSection({ settings, calibration, view }: Pick<SharedState, "settings" | "calibration" | "view">) {
  const { splOffsetDb } = useValue(calibration.corrections$);
  const source = useValue(calibration.source$);
  const { calibratorDb, distortion, distortionBand } = useValue(settings.all$);
  return (
    <>
      <SettingCheckbox settings={settings} name="soundLevel" label="Sound level: fast, slow and Leq" />
      <SettingCheckbox settings={settings} name="loudness" label="Loudness and true peak" />
      <SettingCheckbox settings={settings} name="distortion" label="Distortion and noise" />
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
        <SettingSelect settings={settings} name="weighting" />
      </Field>
      {source !== undefined && (
        <>
          <CalibrationFile calibration={calibration} />
          <Field label="SPL offset">
            <NumberInput
              {...RANGES.splOffset}
              value={splOffsetDb}
              onChange={(db) => calibration.change({ splOffsetDb: db })}
              onClear={() => calibration.change({ splOffsetDb: undefined })}
            />
          </Field>
          <Field label="Calibrator">
            <NumberInput
              {...RANGES.calibratorLevel}
              value={calibratorDb}
              onChange={(db) => settings.change({ calibratorDb: db })}
            />
          </Field>
          <Button label="Calibrate from its tone" onClick={() => calibration.calibrate(view.spectra$.value?.input)} />
        </>
      )}
    </>
  );
}
