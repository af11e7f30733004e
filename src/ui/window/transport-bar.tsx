import { useState } from "preact/hooks";
import { interval, NEVER } from "rxjs";
import { formatClock, formatDuration } from "../../charts/readouts.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { useLatest, useValue } from "../controls/hooks.ts";
import type { SharedState } from "../state/shared-state.ts";

const REFRESH$ = interval(100);

export function TransportBar({ settings, engine, view }: Pick<SharedState, "settings" | "engine" | "view">) {
  useValue(engine.status$);
  const { transport } = view.source;
  useLatest(transport ? REFRESH$ : NEVER, 0);
  // While the user drags the slider, it shows the dragged position and not the player's.
  const [dragged, setDragged] = useState<number>();
  if (!transport) return null;
  const position = dragged ?? transport.position;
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
          setDragged(currentTarget.valueAsNumber);
          view.seek(currentTarget.valueAsNumber);
        }}
        onChange={() => setDragged(undefined)}
      />
      <span class="muted">
        {formatClock(position)} / {(transport.seconds < 1 ? formatDuration : formatClock)(transport.seconds)}
      </span>
      {engine.choice$.value.kind === "file" && (
        <CommandButton name="whole-file" pressed={view.fullSpectrogram$.value?.ofFile === true} />
      )}
    </section>
  );
}
