/** The markers' labels and buttons, and the harmonic lines. They lie over the spectrum. */

import { useRef } from "preact/hooks";
import { traceY } from "../../charts/line.ts";
import { formatFrequency, formatLevel, formatNote } from "../../charts/readouts.ts";
import type { Scale } from "../../charts/scale.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { Swatch } from "../controls/controls.tsx";
import { useReadout, useValue } from "../controls/hooks.ts";
import { readCursor } from "../state/cursor.ts";
import { frequencyOf, type Marker } from "../state/markers.ts";
import type { SharedState } from "../state/shared-state.ts";
import type { StyledTrace } from "../state/trace.ts";
import { LABEL, layOutLabels, type MarkerLabel, type Point } from "./marker-layout.ts";

type MarkersProps = Pick<SharedState, "view" | "plot" | "settings"> & { scale: Scale };

/** The first 20 harmonics always get a line. Higher ones get a line if they are far enough apart, in CSS pixels. */
const HARMONICS = { alwaysDrawn: 20, minLineSpacing: 8, minLabelSpacing: 16 };
/** The size of the buttons in the plot's top right corner, in CSS pixels. */
const BUTTONS = { width: 200, height: 30 };

/** Keeps an event on a label or a button from reaching the plot, which would pan, zoom or move a cursor. */
const stopPropagation = (event: Event) => event.stopPropagation();

export function Markers(props: MarkersProps) {
  const { peakMarkers, harmonicMarkers, pinnedMarkersHz } = useValue(props.settings.all$);
  const hasSelection = useValue(props.view.markers.selectedHz$) !== undefined;
  return peakMarkers || harmonicMarkers || hasSelection || pinnedMarkersHz.length > 0 ? <Overlay {...props} /> : null;
}

function Overlay({ view, plot, settings, scale }: MarkersProps) {
  // The markers are read again whenever one of these changes.
  useReadout(plot.live$);
  useValue(plot.legend$);
  useValue(view.mode$);
  useValue(view.moment$);
  const { peakMarkers, harmonicMarkers } = settings.value;
  const { markers, fundamentalHz, isSameTone } = view.markers.read();
  const traces = plot.live$.value;
  const traceOf = ({ peak }: Marker) => traces.find(({ name }) => name === peak?.traceName) ?? traces.at(0);

  const [left, right, top, bottom] = [scale.left, scale.right, scale.top, scale.bottom].map(
    (at) => at / scale.pixelRatio,
  );
  const isCovered = ({ x, y }: Point) => x + LABEL.width > right - BUTTONS.width && y < top + BUTTONS.height;
  const last = useRef<{ scale?: Scale; labels: MarkerLabel[] }>({ labels: [] });
  const labels = layOutLabels(
    { markers: markers.filter(({ pinned, selected }) => peakMarkers || pinned || selected), isSameTone },
    (marker) => tipOn(traceOf(marker), frequencyOf(marker), scale),
    { left, right, top, bottom, isCovered },
    last.current.scale === scale ? last.current.labels : [],
  );
  last.current = { scale, labels };

  const selected = markers.find((marker) => marker.selected);
  const hasSeveralChannels = traces.filter(({ style }) => style !== "faint").length > 1;
  return (
    <>
      {harmonicMarkers && fundamentalHz && <HarmonicLines fundamentalHz={fundamentalHz} scale={scale} />}
      {labels.map((label, index) => (
        <Label
          key={index}
          {...label}
          colour={hasSeveralChannels ? traceOf(label.marker)?.colour : undefined}
          onPress={() => view.markers.selectedHz$.next(label.marker.selected ? undefined : label.marker.hz)}
        />
      ))}
      <div
        class="marker-buttons"
        role="toolbar"
        aria-label="Markers"
        onPointerDown={stopPropagation}
        onPointerMove={stopPropagation}
        onPointerEnter={() => view.cursor$.next(undefined)}
        onDblClick={stopPropagation}
      >
        <CommandButton name="previous-peak" icon="left" />
        <CommandButton name="next-peak" icon="right" />
        <CommandButton name="pin" pressed={selected?.pinned ?? false} />
        <CommandButton name="fundamental" pressed={selected ? view.markers.isChosenFundamental(selected) : false} />
      </div>
    </>
  );
}

/** Returns the point of the trace as it is drawn, which is below the tone's own level if the trace is smoothed. */
function tipOn(trace: StyledTrace | undefined, hz: number, scale: Scale): Point {
  const [point] = trace ? readCursor({ hz, from: hz, to: hz }, [trace]).points : [];
  const y = point ? traceY(point.trace, scale, hz, point.level) : scale.bottom;
  return { x: scale.x(hz) / scale.pixelRatio, y: y / scale.pixelRatio };
}

/** The label reacts to the press and not to the click, because it may have moved before the button is released. */
function Label({ marker, tip, corner, colour, onPress }: MarkerLabel & { colour?: string; onPress(): void }) {
  const { peak, pinned, selected } = marker;
  const hz = frequencyOf(marker);
  const state = `${pinned ? "pinned" : ""} ${selected ? "selected" : ""}`;
  return (
    <>
      <i class={`marker-tip ${state}`} style={{ left: `${tip.x}px`, top: `${tip.y}px` }} />
      <span
        class={`marker ${state}`}
        role="note"
        title={`${peak && colour ? `${peak.traceName}. ` : ""}Click to ${selected ? "deselect" : "select"} this marker.`}
        style={{ left: `${corner.x}px`, top: `${corner.y}px`, minWidth: `${LABEL.width - 2}px` }}
        onPointerDown={(event) => {
          event.stopPropagation();
          if (event.button === 0) onPress();
        }}
        onDblClick={stopPropagation}
      >
        <span>
          {formatFrequency(hz)} <span class="muted">{formatNote(hz)}</span>
        </span>{" "}
        <span class="muted">
          {peak && colour && <Swatch colour={colour} />}
          {peak ? formatLevel(peak.level, peak.unit) : "No clear peak"}
        </span>
      </span>
    </>
  );
}

function HarmonicLines({ fundamentalHz, scale }: { fundamentalHz: number; scale: Scale }) {
  const { from, to } = scale.xAxis.range;
  const xOf = (order: number) => scale.x(order * fundamentalHz) / scale.pixelRatio;
  const lines = [];
  for (let order = Math.max(1, Math.ceil(from / fundamentalHz)); order * fundamentalHz <= to; order++) {
    const spacing = xOf(order + 1) - xOf(order);
    if (order > HARMONICS.alwaysDrawn && spacing < HARMONICS.minLineSpacing) break;
    lines.push(
      <span key={order} class={`harmonic ${order === 1 ? "fundamental" : ""}`} style={{ left: `${xOf(order)}px` }}>
        {spacing >= HARMONICS.minLabelSpacing && order}
      </span>,
    );
  }
  return lines;
}
