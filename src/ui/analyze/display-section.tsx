import { RANGES } from "../../option-ranges.ts";
import { CommandButton, SettingCheckbox, SettingSelect } from "../controls/bound-controls.tsx";
import { Field, NumberInput } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import type { Direction } from "../state/axes.ts";
import { paneOf } from "../state/live-settings.ts";
import type { App } from "../window/app.ts";

export function DisplaySection({ app }: { app: App }) {
  const view = useValue(app.viewport.view$);
  const settings = useValue(app.settings.all$);
  const edge = (label: string, which: Direction, end: "from" | "to", unit: string) => {
    const axis = view[which];
    const { min, max, minSpan } = axis.limits;
    return (
      <Field label={label}>
        <NumberInput
          unit={unit}
          value={Math.round(axis.range[end] * 10) / 10}
          min={end === "from" ? min : Math.ceil(axis.range.from + minSpan)}
          max={end === "to" ? max : Math.floor(axis.range.to - minSpan)}
          onChange={(value) => app.viewport.show({ [which]: axis.showing({ ...axis.range, [end]: value }) })}
        />
      </Field>
    );
  };
  return (
    <>
      <Field label="Channels">
        <SettingSelect settings={app.settings} name="channels" channelNames={useValue(app.input.channelNames$)} />
      </Field>
      <Field label={settings.view === "bands" ? "Band width" : "Smoothing"}>
        <SettingSelect settings={app.settings} name={settings.view === "bands" ? "bands" : "smoothing"} />
      </Field>
      <Field label="Tilt">
        <NumberInput {...RANGES.tilt} value={settings.tilt} onChange={(tilt) => app.settings.change({ tilt })} />
      </Field>
      <SettingCheckbox settings={app.settings} name="peakMarkers" label="Mark the strongest peaks" />
      <SettingCheckbox settings={app.settings} name="harmonicMarkers" label="Mark the harmonics" />
      {(paneOf(settings) === "spectrogram" || paneOf(settings) === "levels") && (
        <Field label="Time shown">
          <NumberInput
            {...RANGES.historyTime}
            value={settings.spectrogramSeconds}
            onChange={(spectrogramSeconds) => app.settings.change({ spectrogramSeconds })}
          />
        </Field>
      )}
      <Field label="Frequency axis">
        <SettingSelect settings={app.settings} name="axis" />
      </Field>
      {edge("From", "frequency", "from", "Hz")}
      {edge("To", "frequency", "to", "Hz")}
      {edge("Top", "level", "to", "dB")}
      {edge("Bottom", "level", "from", "dB")}
      <Field label="Theme">
        <SettingSelect settings={app.settings} name="theme" />
      </Field>
      <CommandButton name="fit" />
    </>
  );
}
