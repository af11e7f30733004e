import { RANGES } from "../../option-ranges.ts";
import { SettingCheckbox, SettingNumber, SettingSelect } from "../controls/bound-controls.tsx";
import { resolutionOf } from "../controls/choices.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { NumberInput } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import type { Direction } from "../state/axes.ts";
import { paneOf } from "../state/live-settings.ts";
import type { SharedState } from "../state/shared-state.ts";

export function DisplaySection({ settings, view }: Pick<SharedState, "settings" | "view">) {
  const axes = useValue(view.axes.current$);
  const all = useValue(settings.all$);
  const resolution = resolutionOf(all.view);
  const channelNames = useValue(view.source.channelNames$);
  const edge = (label: string, which: Direction, end: "from" | "to", unit: string) => {
    const axis = axes[which];
    const { min, max, minSpan } = axis.limits;
    return (
      <NumberInput
        caption={label}
        unit={unit}
        value={Math.round(axis.range[end] * 10) / 10}
        min={end === "from" ? min : Math.ceil(axis.range.from + minSpan)}
        max={end === "to" ? max : Math.floor(axis.range.to - minSpan)}
        onChange={(value) => view.axes.show({ [which]: axis.withRange({ ...axis.range, [end]: value }) })}
      />
    );
  };
  return (
    <>
      <SettingSelect caption="Channels" settings={settings} name="channels" channelNames={channelNames} />
      <SettingSelect caption={resolution.label} settings={settings} name={resolution.name} />
      <SettingNumber settings={settings} name="tilt" label="Tilt" {...RANGES.tilt} />
      <SettingCheckbox settings={settings} name="peakMarkers" label="Mark the peaks" />
      <SettingCheckbox settings={settings} name="harmonicMarkers" label="Mark the harmonics" />
      {(paneOf(all) === "spectrogram" || paneOf(all) === "levels") && (
        <SettingNumber settings={settings} name="spectrogramSeconds" label="Time shown" {...RANGES.historyTime} />
      )}
      <SettingSelect caption="Frequency axis" settings={settings} name="axis" />
      {edge("From", "frequency", "from", "Hz")}
      {edge("To", "frequency", "to", "Hz")}
      {edge("Top", "level", "to", "dB")}
      {edge("Bottom", "level", "from", "dB")}
      <SettingSelect caption="Theme" settings={settings} name="theme" />
      <CommandButton name="fit" />
    </>
  );
}
