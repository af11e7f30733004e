import { unitOf } from "../../analysis/corrections.ts";
import { formatFrequency, formatLevel, formatNote, formatSigned } from "../../charts/readouts.ts";
import { Swatch } from "../controls/controls.tsx";
import { useReadout, useValue } from "../controls/hooks.ts";
import { CursorLabel } from "../plots/cursor.tsx";
import type { App, Parts } from "../window/app.ts";

const MAX_WARNINGS = 2;

function Legend({ content }: Parts<"content">) {
  const entries = useValue(content.legend$);
  return entries.map(({ name, colour, style, hidden }, index) =>
    name !== "Input" || entries.length > 1 || hidden ? (
      <button
        key={index}
        type="button"
        class={`trace ${style}`}
        aria-pressed={!hidden}
        title={`${name}. Click to hide it, or with Shift to see it alone.`}
        onClick={({ shiftKey, detail, currentTarget }) => {
          if (detail > 0) currentTarget.blur();
          // The first click of two has hidden it.
          if (detail === 2) content.toggle(name);
          if (shiftKey || detail === 2) content.solo(name);
          else content.toggle(name);
        }}
      >
        <Swatch colour={colour} faint={style === "faint"} />
        <span>{name}</span>
      </button>
    ) : null,
  );
}

/** Where the subject is not the live spectrum, it is there only for screen readers and outside programs. */
export function StrongestPeak({
  app: { input, settings, content },
  hidden,
}: {
  app: Parts<"input" | "settings" | "content">;
  hidden: boolean;
}) {
  const spectrum = useReadout(input.spectra$)?.input;
  const [gone, frozen] = [useValue(input.stale$), useValue(input.frozen$)];
  const peak = gone && !frozen ? undefined : spectrum?.channels[0].peaks[0];
  const unit = unitOf("tone", spectrum?.settings.corrections);
  const count = spectrum?.channels.length ?? 1;
  const [first] = useValue(content.legend$);
  const firstIsPlain = count === 1 || (count === 2 && settings.value.channels.startsWith("left") && !first?.hidden);
  return (
    <span class={hidden ? "unseen" : "strongest"}>
      {!firstIsPlain && <span class="muted">{spectrum?.channels[0].name}</span>}
      <output
        class="peak"
        aria-label="Strongest peak"
        aria-live="off"
        title="The strongest peak of the input's first channel"
      >
        <span>{peak ? formatFrequency(peak.frequency) : "– Hz"}</span>{" "}
        <span>{peak ? formatLevel(peak.level, unit) : `– ${unit}`}</span>
      </output>
      <span class="note">{peak && formatNote(peak.frequency)}</span>
    </span>
  );
}

/** Above the plot: its unit, its legend or the cursor's readings, and the strongest peak. */
export function Headline({ app }: { app: App }) {
  const { input, content } = app;
  const spectra = useReadout(input.spectra$);
  const { tilt, smoothing, view, bands, workspace } = useValue(app.settings.all$);
  const [frozen, gone, relative] = [useValue(input.frozen$), useValue(input.stale$), useValue(content.relative$)];
  const cursor = useValue(app.viewport.readings$);
  const moment = useValue(app.pictures.moment$);
  useValue(content.legend$);
  const isLive = workspace !== "measure";
  const badges = [
    isLive && frozen && "Frozen",
    isLive && gone && !frozen && spectra && "Stale",
    tilt !== 0 && !relative && `Tilted ${formatSigned(tilt, 1)} dB/oct`,
  ];
  const detail = view === "bands" ? `, 1/${bands} octave bands` : smoothing ? `, smoothed 1/${smoothing}` : "";
  const unit =
    workspace === "filter"
      ? `Gain in dB, ${spectra ? "with the spectra behind on the right axis" : "of the filter"}`
      : content.unit + (isLive ? detail : "");
  const warnings = content.warnings();
  return (
    <>
      <div class="headline">
        <div class="legend-box">
          <div class="legend">
            <span>{unit}</span>
            {badges.map(
              (text) =>
                text && (
                  <span key={text} class="badge">
                    {text}
                  </span>
                ),
            )}
            <Legend content={content} />
          </div>
          {cursor && <CursorLabel {...cursor} />}
        </div>
        <StrongestPeak app={app} hidden={workspace !== "analyze" || moment !== undefined} />
      </div>
      {warnings.length > 0 && (
        <div class="caution" role="status">
          {warnings.slice(0, MAX_WARNINGS).join(" ")}
          {warnings.length > MAX_WARNINGS && (
            <details>
              <summary>And {warnings.length - MAX_WARNINGS} more</summary>
              {warnings.slice(MAX_WARNINGS).join(" ")}
            </details>
          )}
        </div>
      )}
    </>
  );
}
