import { RANGES } from "../../option-ranges.ts";
import { DEFAULT_FREQUENCIES, type SignalType } from "../../signals/generator.ts";
import { SettingNumber } from "../controls/bound-controls.tsx";
import { CommandButton } from "../controls/command-button.tsx";
import { Button, type Choices, Select } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import type { SharedState } from "../state/shared-state.ts";

const SIGNAL_CHOICES: Choices<SignalType> = [
  ["sine", "Sine"],
  ["two-tone", "Two tones"],
  ["white", "White noise"],
  ["pink", "Pink noise"],
  ["sweep", "Log sweep"],
  ["impulse", "Impulse"],
];
const FREQUENCY_LABELS: Partial<Record<SignalType, string[]>> = {
  sine: ["Frequency"],
  "two-tone": ["First tone", "Second tone"],
  sweep: ["Start", "End"],
};

export function GeneratorSection({ settings, engine, view }: Pick<SharedState, "settings" | "engine" | "view">) {
  const { signal } = useValue(settings.all$).generator;
  const choice = useValue(engine.choice$);
  const topHz = (engine.running?.source.input.sampleRate ?? 48000) / 2 - 1;
  const tone = { settings, group: "generator", ...RANGES.positiveFrequency, max: topHz } as const;
  const choose = (chosen: SignalType) => {
    const [firstHz, secondHz] = DEFAULT_FREQUENCIES[chosen];
    settings.changeGroup("generator", { signal: chosen, firstHz, secondHz });
  };
  return (
    <>
      <Select caption="Signal" value={signal} choices={SIGNAL_CHOICES} onChange={choose} />
      {FREQUENCY_LABELS[signal]?.map((label, index) => (
        <SettingNumber key={label} {...tone} name={index === 0 ? "firstHz" : "secondHz"} label={label} />
      ))}
      {(signal === "sweep" || signal === "impulse") && (
        <SettingNumber
          settings={settings}
          group="generator"
          name="seconds"
          label="Repeat every"
          {...RANGES.repeatTime}
        />
      )}
      <SettingNumber settings={settings} group="generator" name="levelDb" label="Level" {...RANGES.playbackLevel} />
      <div class="row">
        <CommandButton name="generator" pressed={useValue(engine.generator.on$)} />
        <Button
          label="Show it"
          title="Make the generator the source, to see its spectrum"
          disabled={choice.kind === "signal" && choice.signal === "generator"}
          onClick={() => view.source.choose({ kind: "signal", signal: "generator" })}
        />
      </div>
    </>
  );
}
