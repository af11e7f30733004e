import { RANGES } from "../../option-ranges.ts";
import { DEFAULT_FREQUENCIES, type SignalType } from "../../signals/generator.ts";
import { CommandButton, GroupNumber } from "../controls/bound-controls.tsx";
import { Button, type Choices, Field, Select } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import type { App } from "../window/app.ts";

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

export function GeneratorSection({ app }: { app: App }) {
  const { signal } = useValue(app.settings.all$).generator;
  const choice = useValue(app.engine.choice$);
  const topHz = (app.engine.running?.source.input.sampleRate ?? 48000) / 2 - 1;
  const choose = (chosen: SignalType) =>
    app.settings.changeGroup("generator", {
      signal: chosen,
      firstHz: DEFAULT_FREQUENCIES[chosen][0],
      secondHz: DEFAULT_FREQUENCIES[chosen][1],
    });
  return (
    <>
      <Field label="Signal">
        <Select value={signal} choices={SIGNAL_CHOICES} onChange={choose} />
      </Field>
      {FREQUENCY_LABELS[signal]?.map((label, index) => (
        <GroupNumber
          key={label}
          settings={app.settings}
          group="generator"
          name={index === 0 ? "firstHz" : "secondHz"}
          label={label}
          {...RANGES.positiveFrequency}
          max={topHz}
        />
      ))}
      {(signal === "sweep" || signal === "impulse") && (
        <GroupNumber
          settings={app.settings}
          group="generator"
          name="seconds"
          label="Repeat every"
          {...RANGES.repeatTime}
        />
      )}
      <GroupNumber settings={app.settings} group="generator" name="levelDb" label="Level" {...RANGES.playbackLevel} />
      <div class="row">
        <CommandButton name="generator" pressed={useValue(app.engine.generator.on$)} />
        <Button
          label="Show it"
          title="Make it the source, to see its spectrum"
          disabled={choice.kind === "signal" && choice.signal === "generator"}
          onClick={() => app.choose({ kind: "signal", signal: "generator" })}
        />
      </div>
    </>
  );
}
