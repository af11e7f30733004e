import { RANGES } from "../../option-ranges.ts";
import { SettingCheckbox, SettingNumber, SettingSelect } from "../controls/bound-controls.tsx";
import { Button, NumberInput } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { CalibrationFile } from "../panes/calibration-file.tsx";
import type { SharedState } from "../state/shared-state.ts";

export function LevelsSection({
  settings,
  calibration,
  engine,
}: Pick<SharedState, "settings" | "calibration" | "engine">) {
  const { splOffsetDb } = useValue(calibration.corrections$);
  const source = useValue(calibration.source$);
  const { distortion, distortionBand } = useValue(settings.all$);
  const band = { settings, group: "distortionBand", ...RANGES.positiveFrequency } as const;
  return (
    <>
      <SettingCheckbox settings={settings} name="soundLevel" label="Sound level: fast, slow and Leq" />
      <SettingCheckbox settings={settings} name="loudness" label="Loudness and true peak" />
      <SettingCheckbox settings={settings} name="distortion" label="Distortion and noise" />
      {distortion && (
        <>
          <SettingNumber {...band} name="fromHz" label="Distortion from" max={distortionBand.toHz / 2} />
          <SettingNumber {...band} name="toHz" label="Distortion to" min={2 * distortionBand.fromHz} />
        </>
      )}
      <SettingSelect caption="Weighting" settings={settings} name="weighting" />
      {source !== undefined && (
        <>
          <CalibrationFile calibration={calibration} />
          <NumberInput
            caption="SPL offset"
            {...RANGES.splOffset}
            value={splOffsetDb}
            onChange={(db) => calibration.change({ splOffsetDb: db })}
            onClear={() => calibration.change({ splOffsetDb: undefined })}
          />
          <SettingNumber settings={settings} name="calibratorDb" label="Calibrator" {...RANGES.calibratorLevel} />
          <Button label="Calibrate from its tone" onClick={() => calibration.calibrate(engine.running)} />
        </>
      )}
    </>
  );
}
