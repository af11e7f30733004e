import type { ChannelSelection } from "../../dsp/channels.ts";
import { formatOfRole } from "../../live/input.ts";
import { canChooseOutput } from "../../web-audio/devices.ts";
import { CommandButton } from "../controls/command-button.tsx";
import type { Choices } from "../controls/controls.tsx";
import { Field, Select } from "../controls/controls.tsx";
import { useLatest, useValue } from "../controls/hooks.ts";
import type { SharedState } from "../state/shared-state.ts";

/** The usual channels, each pair, and each one alone. A choice is its channels, joined by commas. */
function channelChoices(count: number, usual: string): Choices<string> {
  const places = Array.from({ length: count }, (_, place) => place);
  const pairs = places.filter((place) => count > 2 && place % 2 === 1).map((place) => [place - 1, place]);
  const named = (list: number[]) => [list.join(), list.map((place) => place + 1).join(" and ")] as const;
  return [["", usual], ...pairs.map(named), ...places.map((place) => named([place]))];
}

export function OutputSection({ settings, engine }: Pick<SharedState, "settings" | "engine">) {
  const { output, routing } = useValue(settings.all$);
  const status = useValue(engine.status$);
  const monitoring = useValue(engine.monitor$);
  const source = "source" in status ? status.source : undefined;
  const isHosted = useValue(engine.choice$).kind === "device";
  const outputs = useLatest(engine.hostDevices$, []).filter(({ direction }) => direction === "output");
  const speakers = useLatest(engine.speakers$, []);
  const labels = new Set(["", ...(isHosted ? outputs.map(({ label }) => label) : speakers), output]);
  const latency = source?.output.latencySeconds();
  const channels = (label: string, name: keyof ChannelSelection, count: number, usual: string) =>
    isHosted &&
    count > 1 && (
      <Field label={label}>
        <Select
          value={routing[name].join()}
          choices={channelChoices(count, usual)}
          onChange={(list) => settings.changeGroup("routing", { [name]: list ? list.split(",").map(Number) : [] })}
        />
      </Field>
    );
  const inputCount = source ? formatOfRole(source.input).channelNames.length : 0;
  const chosen = outputs.filter(({ label }) => output === "" || label === output);
  return (
    <>
      <Field label="Device">
        <Select
          value={output}
          choices={[...labels].map((label) => [label, label || "Default"])}
          onChange={(label) => settings.change({ output: label })}
        />
      </Field>
      {channels("Output channels", "outputs", Math.max(0, ...chosen.map((each) => each.channels)), "The first two")}
      {channels("Input channels", "inputs", inputCount, inputCount > 2 ? "All, mixed" : "Both")}
      {!isHosted && !canChooseOutput() && (
        <p class="muted">This browser plays only on the default output. Chrome and Chromium can choose another.</p>
      )}
      {Boolean(latency) && (
        <dl title="As the system reports it, without the filter's own delay">
          <dt>{source?.kind === "microphone" || isHosted ? "Round trip" : "Latency"}</dt>
          <dd>{Math.round(1000 * (latency ?? 0))} ms</dd>
        </dl>
      )}
      {source?.kind !== "file" && settings.workspace === "analyze" && (
        <CommandButton name="monitor" pressed={monitoring} />
      )}
      {source?.kind === "microphone" && settings.workspace !== "measure" && (
        <p class="muted">Use headphones: a microphone that hears the speakers will howl.</p>
      )}
    </>
  );
}
