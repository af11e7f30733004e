import { unitOf } from "../../analysis/corrections.ts";
import type { Peak } from "../../analysis/spectrum/peaks.ts";
import { formatFrequency, formatLevel, formatNote, formatSigned } from "../../charts/readouts.ts";
import { Swatch } from "../controls/controls.tsx";
import { useReadout, useValue } from "../controls/hooks.ts";
import { CursorLabel } from "../plots/cursor.tsx";
import { readCursor } from "../state/cursor.ts";
import { mainShownChannel } from "../state/live-traces.ts";
import type { SharedState } from "../state/shared-state.ts";

const MAX_WARNINGS = 2;

function Legend({ plot }: Pick<SharedState, "plot">) {
  const entries = useValue(plot.legend$);
  return entries.map(({ name, colour, style, hidden }, index) =>
    name !== "Input" || entries.length > 1 || hidden ? (
      <button
        key={index}
        type="button"
        class={`trace ${style}`}
        aria-pressed={!hidden}
        title={`${name}. Click to hide this trace, or Shift-click to show it alone.`}
        onClick={({ shiftKey, detail, currentTarget }) => {
          if (detail > 0) currentTarget.blur();
          // The first click of a double click has hidden the trace, so that is undone.
          if (detail === 2) plot.toggle(name);
          if (shiftKey || detail === 2) plot.solo(name);
          else plot.toggle(name);
        }}
      >
        <Swatch colour={colour} faint={style === "faint"} />
        <span>{name}</span>
      </button>
    ) : null,
  );
}

function PeakOutput({ label, title, peak, unit }: { label: string; title: string; peak?: Peak; unit: string }) {
  return (
    <>
      <output class="peak" aria-label={label} aria-live="off" title={title}>
        <span>{peak ? formatFrequency(peak.frequency) : "– Hz"}</span>{" "}
        <span>{peak ? formatLevel(peak.level, unit) : `– ${unit}`}</span>
      </output>
      <span class="note">{peak && formatNote(peak.frequency)}</span>
    </>
  );
}

/** If the main trace is not the input's first channel, this is `hidden`, and only screen readers and outside programs read it. */
export function StrongestPeak({
  view,
  hidden,
  named,
}: Pick<SharedState, "view"> & { hidden: boolean; named?: boolean }) {
  const { spectra, stale } = useReadout(view.shown$);
  const [first] = spectra?.input.channels ?? [];
  const peak = stale && !view.frozen$.value ? undefined : first?.peaks[0];
  const unit = unitOf("tone", spectra?.input.settings.corrections);
  return (
    <span class={hidden ? "unseen" : "strongest"}>
      {named && <span class="muted">{first?.name}</span>}
      <PeakOutput
        label="Strongest peak"
        title="The strongest peak of the input's first channel"
        peak={peak}
        unit={unit}
      />
    </span>
  );
}

/** The cursors' readings. They follow the pointer at once, and the live traces slowly enough to be read. */
function CursorReadings({ view, plot }: Pick<SharedState, "view" | "plot">) {
  const [cursor, anchor] = [useValue(view.cursor$), useValue(view.anchor$)];
  useReadout(plot.live$);
  const traces = [...useValue(plot.gains$), ...plot.visible];
  return cursor && <CursorLabel reading={readCursor(cursor, traces)} anchor={anchor && readCursor(anchor, traces)} />;
}

/** The line above the plot. It has the unit, the legend or the cursors' readings, and the strongest peak. */
export function Headline({ view, plot, settings }: Pick<SharedState, "view" | "plot" | "settings">) {
  const spectra = useReadout(view.spectra$);
  const all = useValue(settings.all$);
  const { tilt, smoothing, view: kind, bands, workspace } = all;
  const [frozen, mode, moment] = [useValue(view.frozen$), useValue(view.mode$), useValue(view.moment$)];
  const scene = useValue(plot.scene$);
  useValue(plot.legend$);
  const inputChannel = useReadout(view.channel$);
  const channel = spectra && mainShownChannel(spectra, all, inputChannel, (name) => plot.isHidden(name));
  const isFirstChannel = channel === spectra?.input.channels[0];
  const showsPeak = workspace === "analyze" && !moment;
  const isLive = workspace !== "measure";
  const badges = [
    isLive && frozen && "Frozen",
    isLive && mode === "stale" && spectra && "Stale",
    tilt !== 0 && !scene.relative && `Tilted ${formatSigned(tilt, 1)} dB/oct`,
  ];
  const bandDetail =
    moment && scene.moment ? ", in bins: a moment's maxima do not add up to bands" : `, 1/${bands} octave bands`;
  const detail = kind === "bands" ? bandDetail : smoothing ? `, smoothed 1/${smoothing}` : "";
  const unit =
    workspace === "filter"
      ? `Gain in dB, ${spectra ? "with the spectra behind on the right axis" : "of the filter"}`
      : plot.unit + (isLive ? detail : "");
  const warnings = scene.warnings?.(spectra) ?? [];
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
            <Legend plot={plot} />
          </div>
          <CursorReadings view={view} plot={plot} />
        </div>
        <StrongestPeak
          view={view}
          hidden={!showsPeak || !isFirstChannel}
          named={(spectra?.input.channels.length ?? 1) > 2}
        />
        {showsPeak && !isFirstChannel && (
          <span class="strongest">
            <span class="muted">{channel?.name}</span>
            <PeakOutput
              label="Peak of the shown channel"
              title="The strongest peak of the channel that is shown"
              peak={mode === "stale" ? undefined : channel?.peaks[0]}
              unit={unitOf("tone", spectra?.input.settings.corrections)}
            />
          </span>
        )}
        {moment?.settings && (
          <span class="strongest">
            <PeakOutput
              label="Peak of the moment"
              title="The strongest peak of this moment, in any channel"
              peak={moment.peaks[0]}
              unit={unitOf("tone", moment.settings.corrections)}
            />
          </span>
        )}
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
