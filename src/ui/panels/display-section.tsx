import type { App } from "../app.ts";
import { useValue } from "../hooks.ts";
import type { View } from "../viewport.ts";
import { CommandButton, SettingSelect } from "./bound-controls.tsx";
import { Field, NumberInput } from "./controls.tsx";

export function DisplaySection({ app }: { app: App }) {
  const view = useValue(app.viewport.view$);
  const edge = (label: string, which: keyof View, end: "from" | "to", unit: string) => {
    const axis = view[which];
    const { min, max, leastSpan } = axis.limits;
    return (
      <Field label={label}>
        <NumberInput
          unit={unit}
          value={Math.round(axis.range[end] * 10) / 10}
          min={end === "from" ? min : Math.ceil(axis.range.from + leastSpan)}
          max={end === "to" ? max : Math.floor(axis.range.to - leastSpan)}
          onChange={(value) => app.viewport.show({ [which]: axis.showing({ ...axis.range, [end]: value }) })}
        />
      </Field>
    );
  };
  return (
    <>
      <Field label="Frequency axis">
        <SettingSelect app={app} name="axis" />
      </Field>
      {edge("From", "frequency", "from", "Hz")}
      {edge("To", "frequency", "to", "Hz")}
      {edge("Top", "level", "to", "dB")}
      {edge("Bottom", "level", "from", "dB")}
      <Field label="Theme">
        <SettingSelect app={app} name="theme" />
      </Field>
      <CommandButton app={app} name="fit" />
    </>
  );
}
