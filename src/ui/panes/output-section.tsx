import type { ChannelSelection } from "../../dsp/channels.ts";
import { formatOfRole } from "../../live/input.ts";
import { canChooseOutput } from "../../web-audio/devices.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { type Choices, Select } from "../controls/controls.tsx";
import { useLatest, useValue } from "../controls/hooks.ts";
import type { SharedState } from "../state/shared-state.ts";

/** Offers the default channels, each pair, and each channel alone. A value is a list of indices, joined by commas. */
function channelChoices(count: number, defaultLabel: string): Choices<string> {
  const indices = Array.from({ length: count }, (_, index) => index);
  const pairs = indices.filter((index) => count > 2 && index % 2 === 1).map((index) => [index - 1, index]);
  const named = (list: number[]) => [list.join(), list.map((index) => index + 1).join(" and ")] as const;
  return [["", defaultLabel], ...pairs.map(named), ...indices.map((index) => named([index]))];
}

export function OutputSection({ settings, engine }: Pick<SharedState, "settings" | "engine">) {
  const { output, routing } = useValue(settings.all$);
  const status = useValue(engine.status$);
  const monitoring = useValue(engine.monitor$);
  const source = "source" in status ? status.source : undefined;
  const isHostDevice = useValue(engine.choice$).kind === "device";
  const outputs = useLatest(engine.hostDevices$, []).filter(({ direction }) => direction === "output");
  const speakers = useLatest(engine.speakers$, []);
  const labels = new Set(["", ...(isHostDevice ? outputs.map(({ label }) => label) : speakers), output]);
  const latency = source?.output.latencySeconds();
  const channels = (label: string, name: keyof ChannelSelection, count: number, defaultLabel: string) =>
    isHostDevice &&
    count > 1 && (
      <Select
        caption={label}
        value={routing[name].join()}
        choices={channelChoices(count, defaultLabel)}
        onChange={(list) => settings.changeGroup("routing", { [name]: list ? list.split(",").map(Number) : [] })}
      />
    );
  const inputCount = source ? formatOfRole(source.input).channelNames.length : 0;
  const chosen = outputs.filter(({ label }) => output === "" || label === output);
  return (
    <>
      <Select
        caption="Device"
        value={output}
        choices={[...labels].map((label) => [label, label || "Default"])}
        onChange={(label) => settings.change({ output: label })}
      />
      {channels("Output channels", "outputs", Math.max(0, ...chosen.map((each) => each.channels)), "The first two")}
      {channels("Input channels", "inputs", inputCount, inputCount > 2 ? "All, mixed" : "Both")}
      {!isHostDevice && !canChooseOutput() && (
        <p class="muted">This browser plays only on the default output. Chrome and Chromium can choose another.</p>
      )}
      {Boolean(latency) && (
        <dl title="As the system reports it, without the filter's own delay">
          <dt>{source?.kind === "microphone" || isHostDevice ? "Round trip" : "Latency"}</dt>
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
