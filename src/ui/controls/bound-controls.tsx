/** Controls that are tied to a setting. */

import type { Settings } from "../../formats/settings.ts";
import type { Group, SettingsState, Switch } from "../state/settings.ts";
import { type ChosenSetting, choicesFor } from "./choices.ts";
import { Checkbox, Field, NumberInput, Select } from "./controls.tsx";
import { useValue } from "./hooks.ts";

interface SettingSelectProps {
  settings: SettingsState;
  name: ChosenSetting;
  label?: string;
  channelNames?: readonly string[];
}

export function SettingSelect({ settings, name, label, channelNames }: SettingSelectProps) {
  const all = useValue(settings.all$);
  const choices = choicesFor(name, all, channelNames);
  // A channel that this input lacks shows as all of them.
  const value =
    (name === "channels" || name === "view") && !choices.some(([each]) => each === all[name])
      ? choices[0][0]
      : all[name];
  return (
    <Select label={label} value={value} choices={choices} onChange={(chosen) => settings.change({ [name]: chosen })} />
  );
}

export function SettingCheckbox({ settings, name, label }: { settings: SettingsState; name: Switch; label: string }) {
  return (
    <Checkbox
      label={label}
      checked={useValue(settings.all$)[name]}
      onChange={(on) => settings.change({ [name]: on })}
    />
  );
}

interface GroupNumberProps<Name extends Group> {
  settings: SettingsState;
  group: Name;
  name: { [Key in keyof Settings[Name]]: Settings[Name][Key] extends number ? Key : never }[keyof Settings[Name]];
  label: string;
  unit: string;
  min: number;
  max: number;
}

export function GroupNumber<Name extends Group>({ settings, group, name, label, ...limits }: GroupNumberProps<Name>) {
  const value = useValue(settings.all$)[group][name] as number;
  return (
    <Field label={label}>
      <NumberInput
        {...limits}
        value={value}
        onChange={(changed) => settings.changeGroup(group, { [name]: changed } as Partial<Settings[Name]>)}
      />
    </Field>
  );
}
