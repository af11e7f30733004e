import { useState } from "preact/hooks";
import { interval } from "rxjs";
import { formatClock, formatDuration } from "../../charts/readouts.ts";
import type { Transport } from "../../live/audio-system.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { useLatest, useValue } from "../controls/hooks.ts";
import type { SharedState } from "../state/shared-state.ts";

const REFRESH$ = interval(100);

export function TransportBar({ settings, engine, view }: Pick<SharedState, "settings" | "engine" | "view">) {
  useValue(engine.status$);
  return view.source.transport ? (
    <Controls settings={settings} engine={engine} view={view} transport={view.source.transport} />
  ) : null;
}

function Controls({
  settings,
  engine,
  view,
  transport,
}: Pick<SharedState, "settings" | "engine" | "view"> & { transport: Transport }) {
  useLatest(REFRESH$, 0);
  // While the slider is held it leads, and does not follow the player.
  const [held, setHeld] = useState<number>();
  const position = held ?? transport.position;
  return (
    <section class="transport" aria-label="Playback">
      <CommandButton name="play" icon={transport.playing ? "pause" : "play"} />
      <CommandButton name="loop" icon="loop" pressed={settings.value.loop} />
      <input
        type="range"
        aria-label="Position"
        aria-valuetext={formatClock(position)}
        max={transport.seconds}
        step="any"
        style={{ "--share": `${(100 * position) / transport.seconds}%` }}
        value={position}
        onInput={({ currentTarget }) => {
          setHeld(currentTarget.valueAsNumber);
          view.seek(currentTarget.valueAsNumber);
        }}
        onChange={() => setHeld(undefined)}
      />
      <span class="muted">
        {formatClock(position)} / {(transport.seconds < 1 ? formatDuration : formatClock)(transport.seconds)}
      </span>
      {engine.choice$.value.kind === "file" && (
        <CommandButton name="overview" pressed={view.overview$.value?.ofFile === true} />
      )}
    </section>
  );
}
