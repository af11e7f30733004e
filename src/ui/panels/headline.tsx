import { unitOf } from "../../analysis/options.ts";
import { formatFrequency, formatLevel, formatNote } from "../../formats/readouts.ts";
import type { App } from "../app.ts";
import { useReadout, useValue } from "../hooks.ts";
import { liveTraces } from "../live-traces.ts";
import { Swatch } from "./controls.tsx";

/** Above the plot: its unit, its legend and the strongest peak. */
export function Headline({ app }: { app: App }) {
  const spectra = useReadout(app.spectra$);
  const spectrum = spectra?.input;
  const filter = useValue(app.filter.live.running$);
  const bypassed = useValue(app.filter.bypassed$);
  const frozen = useValue(app.frozen$);
  const stale = useValue(app.stale$) && !frozen;
  const peak = stale ? undefined : spectrum?.channels[0].peaks[0];
  const traces = liveTraces(spectra);
  return (
    <div class="headline">
      <div class="legend">
        <span>{unitOf((spectrum?.settings ?? app.settings.value).scale)}</span>
        {frozen && <span class="badge">Frozen</span>}
        {stale && spectrum && <span class="badge">Stale</span>}
        {filter && bypassed && <span class="badge">Bypassed</span>}
        {filter && (
          <span>
            <Swatch colour="filter" />
            {filter.filter.name}
          </span>
        )}
        {traces.length > 1 &&
          traces.map(({ name, colour, style }) => (
            <span key={name}>
              <Swatch colour={colour} faint={style === "faint"} />
              {name}
            </span>
          ))}
      </div>
      <output class="peak" aria-label="Strongest peak" aria-live="off" title="The strongest peak of the first channel">
        <span>{peak ? formatFrequency(peak.frequency) : "– Hz"}</span>{" "}
        <span>{peak ? formatLevel(peak.level) : "– dBFS"}</span>
      </output>
      <span class="note">{peak && formatNote(peak.frequency)}</span>
    </div>
  );
}
