import { MEASURE_VIEWS, type Settings } from "../../formats/settings.ts";
import { type OptionRange, RANGES } from "../../option-ranges.ts";
import { SMOOTHING_CHOICES } from "../controls/choices.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { Checkbox, NumberInput, Select } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { Tabs } from "../controls/tabs.tsx";
import type { MeasureProps } from "./props.ts";
import type { ViewSettings } from "./view-options.ts";

type Shown = Settings["measuring"]["shown"];

const TITLES: Record<Shown, string> = {
  magnitude: "Magnitude",
  phase: "Phase",
  "group-delay": "Group delay",
  impulse: "Impulse",
  energy: "Energy",
  waterfall: "Waterfall",
  distortion: "Distortion",
  room: "Room",
};
const VIEW_CHOICES = MEASURE_VIEWS.map((name) => [name, TITLES[name]] as const);

/** Shows a tab for each view, and the controls that apply to the current view. */
export function ViewTools({
  settings,
  correcting,
  viewSettings$,
}: Pick<MeasureProps, "settings" | "correcting" | "viewSettings$">) {
  const { shown } = useValue(settings.all$).measuring;
  const chosen = useValue(correcting.chosen$);
  const viewSettings = useValue(viewSettings$);
  const change = (changes: Partial<ViewSettings>) => viewSettings$.next({ ...viewSettings, ...changes });
  const is = (...names: Shown[]) => names.includes(shown);
  const hasImpulse = chosen?.impulse !== undefined;
  // The fields stay in the magnitude view if a gate is set, so that one which cannot be applied can be cleared.
  const isGated = (viewSettings.gateMs ?? viewSettings.cycles) !== undefined;
  const isWindowed = (hasImpulse && is("phase", "group-delay")) || ((hasImpulse || isGated) && is("magnitude"));
  const optional = (label: string, key: "gateMs" | "cycles" | "spanMs", range: OptionRange) => (
    <NumberInput
      caption={label}
      {...range}
      value={viewSettings[key]}
      onChange={(value) => change({ [key]: value })}
      onClear={() => change({ [key]: undefined })}
    />
  );
  return (
    <div class="view-tools">
      <Tabs
        label="Views"
        value={shown}
        choices={VIEW_CHOICES}
        onChange={(name) => settings.changeGroup("measuring", { shown: name })}
      />
      <div class="view-options">
        {is("phase") && (
          <Checkbox label="Unwrap" checked={viewSettings.unwrap} onChange={(unwrap) => change({ unwrap })} />
        )}
        {(isWindowed || (hasImpulse && is("impulse", "energy"))) && optional("Gate", "gateMs", RANGES.gate)}
        {isWindowed && optional("Cycles", "cycles", RANGES.windowCycles)}
        {hasImpulse && is("impulse", "energy", "waterfall") && optional("Time shown", "spanMs", RANGES.gate)}
        {is("magnitude", "phase", "group-delay", "waterfall") && (
          <Select
            inset
            label="Smoothing"
            value={viewSettings.smoothing}
            choices={SMOOTHING_CHOICES}
            onChange={(smoothing) => change({ smoothing })}
          />
        )}
        {is("magnitude") && <CommandButton name="fit-level" />}
        {is("room") && (
          <Select<1 | 3>
            inset
            label="Band width"
            value={viewSettings.roomBands}
            choices={[
              [1, "Octaves"],
              [3, "Third octaves"],
            ]}
            onChange={(roomBands) => change({ roomBands })}
          />
        )}
      </div>
    </div>
  );
}
