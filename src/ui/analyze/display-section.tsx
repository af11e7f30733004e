import { RANGES } from "../../option-ranges.ts";
import { SettingCheckbox, SettingSelect } from "../controls/bound-controls.tsx";
import { CommandButton } from "../controls/command-button.tsx";
import { Field, NumberInput } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import type { Direction } from "../state/axes.ts";
import { paneOf } from "../state/live-settings.ts";
import type { SharedState } from "../state/shared-state.ts";

export function DisplaySection({ settings, view }: Pick<SharedState, "settings" | "view">) {
  const axes = useValue(view.axes.current$);
  const all = useValue(settings.all$);
  const edge = (label: string, which: Direction, end: "from" | "to", unit: string) => {
    const axis = axes[which];
    const { min, max, minSpan } = axis.limits;
    return (
      <Field label={label}>
        <NumberInput
          unit={unit}
          value={Math.round(axis.range[end] * 10) / 10}
          min={end === "from" ? min : Math.ceil(axis.range.from + minSpan)}
          max={end === "to" ? max : Math.floor(axis.range.to - minSpan)}
          onChange={(value) => view.axes.show({ [which]: axis.showing({ ...axis.range, [end]: value }) })}
        />
      </Field>
    );
  };
  return (
    <>
      <Field label="Channels">
        <SettingSelect settings={settings} name="channels" channelNames={useValue(view.source.channelNames$)} />
      </Field>
      <Field label={all.view === "bands" ? "Band width" : "Smoothing"}>
        <SettingSelect settings={settings} name={all.view === "bands" ? "bands" : "smoothing"} />
      </Field>
      <Field label="Tilt">
        <NumberInput {...RANGES.tilt} value={all.tilt} onChange={(tilt) => settings.change({ tilt })} />
      </Field>
      <SettingCheckbox settings={settings} name="peakMarkers" label="Mark the strongest peaks" />
      <SettingCheckbox settings={settings} name="harmonicMarkers" label="Mark the harmonics" />
      {(paneOf(all) === "spectrogram" || paneOf(all) === "levels") && (
        <Field label="Time shown">
          <NumberInput
            {...RANGES.historyTime}
            value={all.spectrogramSeconds}
            onChange={(spectrogramSeconds) => settings.change({ spectrogramSeconds })}
          />
        </Field>
      )}
      <Field label="Frequency axis">
        <SettingSelect settings={settings} name="axis" />
      </Field>
      {edge("From", "frequency", "from", "Hz")}
      {edge("To", "frequency", "to", "Hz")}
      {edge("Top", "level", "to", "dB")}
      {edge("Bottom", "level", "from", "dB")}
      <Field label="Theme">
        <SettingSelect settings={settings} name="theme" />
      </Field>
      <CommandButton name="fit" />
    </>
  );
}
