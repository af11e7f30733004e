/** Controls that show and change one setting. */

import type { Settings } from "../../formats/settings.ts";
import type { OptionRange } from "../../option-ranges.ts";
import type { BooleanSetting, SettingsGroup, SettingsState } from "../state/settings.ts";
import { type ChosenSetting, choicesFor } from "./choices.ts";
import { Checkbox, type Choices, type Labelled, NumberInput, Select } from "./controls.tsx";
import { useValue } from "./hooks.ts";

interface SettingProps<Name> extends Labelled {
  settings: SettingsState;
  name: Name;
}

interface SettingSelectProps extends SettingProps<ChosenSetting> {
  channelNames?: readonly string[];
}

export function SettingSelect({ settings, name, channelNames, ...labels }: SettingSelectProps) {
  const all = useValue(settings.all$);
  const choices = choicesFor(name, all, channelNames);
  // If the input lacks the stored channel, the list shows all channels as chosen.
  const value =
    (name === "channels" || name === "view") && !choices.some(([each]) => each === all[name])
      ? choices[0][0]
      : all[name];
  return (
    <Select {...labels} value={value} choices={choices} onChange={(chosen) => settings.change({ [name]: chosen })} />
  );
}

export function SettingCheckbox({ settings, name, label }: SettingProps<BooleanSetting> & { label: string }) {
  const checked = useValue(settings.all$)[name];
  return <Checkbox label={label} checked={checked} onChange={(on) => settings.change({ [name]: on })} />;
}

/** A list for one setting of a group. */
export function GroupSelect<Group extends SettingsGroup, Name extends keyof Settings[Group]>(
  props: SettingProps<Name> & { group: Group; choices: Choices<Settings[Group][Name]> },
) {
  const { settings, group, name, ...rest } = props;
  const change = (changes: object) => settings.changeGroup(group, changes);
  return <Select {...rest} value={useValue(settings.all$)[group][name]} onChange={(to) => change({ [name]: to })} />;
}

type NumberKey<Part> = { [Key in keyof Part]: Part[Key] extends number ? Key : never }[keyof Part] & string;

interface SettingNumberProps<Name extends SettingsGroup | undefined> extends OptionRange {
  settings: SettingsState;
  /** The group of settings that has this number. Absent for a top-level setting. */
  group?: Name;
  name: NumberKey<Name extends SettingsGroup ? Settings[Name] : Settings>;
  label: string;
}

export function SettingNumber<Name extends SettingsGroup | undefined = undefined>(props: SettingNumberProps<Name>) {
  const { settings, group, name, label, ...range } = props;
  const all = useValue(settings.all$);
  const value = Number(Reflect.get(group ? all[group] : all, name));
  const change = (changes: object) => (group ? settings.changeGroup(group, changes) : settings.change(changes));
  return <NumberInput caption={label} {...range} value={value} onChange={(typed) => change({ [name]: typed })} />;
}
