/** A WAV file can be music or an impulse response, so the zone in which a file is dropped decides how it is used. */

import { useEffect, useState } from "preact/hooks";
import { fromEvent, merge } from "rxjs";
import { subscribeTo } from "../controls/hooks.ts";

const ZONES = [
  { title: "Play", hint: "an audio file", handler: "onPlay" },
  { title: "Filter with", hint: "an impulse response, taps or EQ text", handler: "onFilter" },
  { title: "Compare with", hint: "a snapshot, a response curve or an audio file", handler: "onCompare" },
] as const;

const zoneAt = ({ clientX }: DragEvent) =>
  Math.min(ZONES.length - 1, Math.floor((ZONES.length * clientX) / innerWidth));

export function DropZones(handlers: Record<(typeof ZONES)[number]["handler"], (file: File) => void>) {
  const [over, setOver] = useState<number>();
  useEffect(() => {
    const events = ["dragover", "dragleave", "drop"].map((name) => fromEvent<DragEvent>(window, name));
    return subscribeTo(merge(...events), (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setOver(event.type === "dragover" ? zoneAt(event) : undefined);
      if (event.type === "drop")
        for (const file of event.dataTransfer.files) handlers[ZONES[zoneAt(event)].handler](file);
    });
  }, []);
  if (over === undefined) return null;
  return (
    <div class="drop-zones">
      {ZONES.map(({ title, hint }, index) => (
        <div key={title} class={index === over ? "over" : ""}>
          <h2>{title}</h2>
          {hint}
        </div>
      ))}
    </div>
  );
}
