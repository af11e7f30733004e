/** Controls that are tied to a command or a setting. */

import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Settings } from "../../formats/settings.ts";
import type { Group, SettingsState, Switch } from "../state/settings.ts";
import { COMMANDS, type CommandName } from "../window/commands.ts";
import { keyLabel } from "../window/keyboard.ts";
import { type ChosenSetting, choicesFor } from "./choices.ts";
import { Button, Checkbox, Field, NumberInput, Select } from "./controls.tsx";
import { useValue } from "./hooks.ts";
import type { IconName } from "./icons.tsx";

/** Runs a command on the window's state, so that a button does not need that state. */
export const RunCommand = createContext((_: CommandName) => {});

interface CommandButtonProps {
  name: CommandName;
  icon?: IconName;
  look?: "primary" | "quiet";
  pressed?: boolean;
  disabled?: boolean;
}

export function CommandButton({ name, ...rest }: CommandButtonProps) {
  const run = useContext(RunCommand);
  const { label, key } = COMMANDS[name];
  return <Button label={label} title={`${label} (${keyLabel(key)})`} onClick={() => run(name)} {...rest} />;
}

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
