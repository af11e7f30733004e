import { useState } from "preact/hooks";
import { interval } from "rxjs";
import { formatClock, formatDuration } from "../../charts/readouts.ts";
import type { Transport } from "../../live/system.ts";
import { CommandButton } from "../controls/bound-controls.tsx";
import { useLatest, useValue } from "../controls/hooks.ts";
import type { App } from "./app.ts";

const REFRESH$ = interval(100);

export function TransportBar({ app }: { app: App }) {
  useValue(app.engine.status$);
  return app.transport ? <Controls app={app} transport={app.transport} /> : null;
}

function Controls({ app, transport }: { app: App; transport: Transport }) {
  useLatest(REFRESH$, 0);
  // While the slider is held it leads, and does not follow the player.
  const [held, setHeld] = useState<number>();
  const position = held ?? transport.position;
  return (
    <section class="transport" aria-label="Playback">
      <CommandButton name="play" icon={transport.playing ? "pause" : "play"} />
      <CommandButton name="loop" icon="loop" pressed={app.settings.value.loop} />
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
          app.seek(currentTarget.valueAsNumber);
        }}
        onChange={() => setHeld(undefined)}
      />
      <span class="muted">
        {formatClock(position)} / {(transport.seconds < 1 ? formatDuration : formatClock)(transport.seconds)}
      </span>
      {app.engine.choice$.value.kind === "file" && (
        <CommandButton name="overview" pressed={app.pictures.still$.value?.ofFile === true} />
      )}
    </section>
  );
}
