import { useContext } from "preact/hooks";
import { formatChannelCount, formatRate } from "../../charts/readouts.ts";
import { type Device, deviceIdOf, STANDARD_INPUT, SYSTEM_AUDIO, WINDOW_VIRTUAL_OUTPUT } from "../../formats/devices.ts";
import { type SourceChoice, TEST_SIGNALS, type TestSignal } from "../../live/audio-system.ts";
import { canShare } from "../../web-audio/sources/microphone.ts";
import { Commands } from "../controls/command-button.tsx";
import { InsetLabel } from "../controls/controls.tsx";
import { useLatest, useValue } from "../controls/hooks.ts";
import type { App } from "./app.ts";

const NAMES: Record<string, string | undefined> = {
  [SYSTEM_AUDIO]: "System audio",
  [WINDOW_VIRTUAL_OUTPUT]: "System audio, filtered",
  [STANDARD_INPUT]: "Standard input",
};

function describe(choice: SourceChoice, devices: readonly Device[]): { id: string; text: string } {
  switch (choice.kind) {
    case "microphone":
      return { id: `microphone ${choice.label}`, text: choice.label || "Default microphone" };
    case "device": {
      const id = deviceIdOf(choice.id) ?? choice.id;
      const device = devices.find((each) => each.id === id && each.direction === "input");
      const text = device && `${device.label}, ${formatRate(device.sampleRate)} ${formatChannelCount(device.channels)}`;
      return { id: choice.id, text: NAMES[choice.id] ?? text ?? id };
    }
    case "shared":
      return { id: "shared", text: "Shared by the browser…" };
    case "file":
      return { id: "file", text: choice.file.name };
    case "signal":
      return { id: choice.signal, text: TEST_SIGNALS[choice.signal] };
  }
}

export function SourcePicker({
  settings,
  engine,
  view,
  hasPipe,
}: Pick<App, "settings" | "engine" | "view" | "hasPipe">) {
  const commands = useContext(Commands);
  const current = useValue(engine.choice$);
  const devices = useLatest(engine.hostDevices$, []);
  const labels = new Set(["", ...useLatest(engine.microphones$, []), settings.value.microphone]);
  const device = (id: string): SourceChoice => ({ kind: "device", id });
  const inputs = (systemAudio: boolean) =>
    devices
      .filter((each) => each.direction === "input" && each.systemAudio === systemAudio)
      .map(({ id }) => device(`device:${id}`));
  const idOf = (choice: SourceChoice) => describe(choice, devices).id;
  const groups: Record<string, SourceChoice[]> = {
    Microphones: [...labels].map((label) => ({ kind: "microphone", label })),
    "What is playing": [
      ...(devices.length > 0 ? [device(SYSTEM_AUDIO)] : []),
      ...inputs(true),
      ...(canShare() ? [{ kind: "shared" } as const] : []),
    ],
    "Devices, bit for bit": [...inputs(false), ...(hasPipe ? [device(STANDARD_INPUT)] : [])],
    "Test signals": Object.keys(TEST_SIGNALS).map((signal) => ({ kind: "signal", signal: signal as TestSignal })),
  };
  const listed = Object.values(groups).flat();
  const option = (choice: SourceChoice) => (
    <option key={idOf(choice)} value={idOf(choice)}>
      {describe(choice, devices).text}
    </option>
  );
  return (
    <InsetLabel label="Source">
      <select
        class="source"
        aria-label="Source"
        title={describe(current, devices).text}
        value={idOf(current)}
        onChange={({ currentTarget }) => {
          const choice = listed.find((each) => idOf(each) === currentTarget.value);
          if (choice) return view.source.choose(choice);
          currentTarget.value = idOf(current);
          commands.open.run();
        }}
      >
        {Object.entries(groups).map(
          ([label, choices]) =>
            choices.length > 0 && (
              <optgroup key={label} label={label}>
                {choices.map(option)}
              </optgroup>
            ),
        )}
        {!listed.some((each) => idOf(each) === idOf(current)) && option(current)}
        <option value="open">Open a file…</option>
      </select>
    </InsetLabel>
  );
}
