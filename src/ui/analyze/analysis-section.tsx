import { kaiserBeta, MAX_KAISER_BETA } from "../../dsp/windows.ts";
import { RANGES } from "../../option-ranges.ts";
import { SettingCheckbox, SettingSelect } from "../controls/bound-controls.tsx";
import { Field, NumberInput } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import type { SharedState } from "../state/shared-state.ts";

export function AnalysisSection({ settings }: Pick<SharedState, "settings">) {
  const { window, averagingSeconds } = useValue(settings.all$);
  const beta = kaiserBeta(window);
  return (
    <>
      <Field label="Scale">
        <SettingSelect settings={settings} name="scale" />
      </Field>
      <Field label="Overlap">
        <SettingSelect settings={settings} name="overlap" />
      </Field>
      <Field label="Average time">
        <NumberInput
          {...RANGES.averagingTime}
          value={averagingSeconds}
          onChange={(seconds) => settings.change({ averaging: "exponential", averagingSeconds: seconds })}
        />
      </Field>
      {beta !== undefined && (
        <Field label="Kaiser beta">
          <NumberInput
            min={0}
            max={MAX_KAISER_BETA}
            value={beta}
            onChange={(value) => settings.change({ window: `kaiser:${Number(value.toFixed(3))}` })}
          />
        </Field>
      )}
      <SettingCheckbox
        settings={settings}
        name="multiResolution"
        label="Multi-resolution: shorter FFTs for the treble"
      />
      <Field label="FFT engine">
        <SettingSelect settings={settings} name="engine" />
      </Field>
    </>
  );
}
