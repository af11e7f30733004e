import { kaiserBeta, MAX_KAISER_BETA } from "../../dsp/windows.ts";
import { RANGES } from "../../option-ranges.ts";
import { SettingCheckbox, SettingSelect } from "../controls/bound-controls.tsx";
import { NumberInput } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import type { SharedState } from "../state/shared-state.ts";

export function AnalysisSection({ settings }: Pick<SharedState, "settings">) {
  const { window, averagingSeconds } = useValue(settings.all$);
  const beta = kaiserBeta(window);
  return (
    <>
      <SettingSelect caption="Scale" settings={settings} name="scale" />
      <SettingSelect caption="Overlap" settings={settings} name="overlap" />
      <NumberInput
        caption="Average time"
        {...RANGES.averagingTime}
        value={averagingSeconds}
        onChange={(seconds) => settings.change({ averaging: "exponential", averagingSeconds: seconds })}
      />
      {beta !== undefined && (
        <NumberInput
          caption="Kaiser beta"
          min={0}
          max={MAX_KAISER_BETA}
          value={beta}
          onChange={(value) => settings.change({ window: `kaiser:${Number(value.toFixed(3))}` })}
        />
      )}
      <SettingCheckbox
        settings={settings}
        name="multiResolution"
        label="Multi-resolution: shorter FFTs for the treble"
      />
      <SettingSelect caption="FFT engine" settings={settings} name="engine" />
    </>
  );
}
