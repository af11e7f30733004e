/** Chooses the markers that get a label, and places the labels so that they hold still. Positions are in CSS pixels. */

import type { Marker, MarkerReadings } from "../state/markers.ts";

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface MarkerLabel {
  readonly marker: Marker;
  /** The point on the trace that the label belongs to. */
  readonly tip: Point;
  /** The tip's position when the label was last moved. */
  readonly anchor: Point;
  /** The label's top left corner. */
  readonly corner: Point;
}

export interface LabelArea {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  /** Returns whether the plot's own controls cover this corner of a label. */
  isCovered?(corner: Point): boolean;
}

export const LABEL = { width: 116, height: 32, gap: 10 };
/** The maximum number of labels, apart from the pinned and selected ones. */
const MAX_AUTOMATIC_LABELS = 6;
/** A marker keeps its label until another is stronger by this much. */
const LABEL_HYSTERESIS_DB = 9;
/** A label stays in place until its peak has moved this far. */
const DEAD_BAND = { sideways: 6, up: 6, down: 24 };
/** An automatic label keeps this far above or below another label, so that it does not hide that label's peak. */
const CLEARANCE = 24;

const isChosen = ({ pinned, selected }: Marker) => pinned || selected;

/**
 * `tipOf` returns a marker's point on its trace, and `previous` is the last result. A label that has no free place is
 * left out, unless its marker is pinned or selected.
 */
export function layOutLabels(
  { markers, isSameTone }: Pick<MarkerReadings, "markers" | "isSameTone">,
  tipOf: (marker: Marker) => Point,
  area: LabelArea,
  previous: readonly MarkerLabel[],
): MarkerLabel[] {
  const candidates = markers.map((marker) => {
    const before = previous.find((label) => isSameTone(label.marker.hz, marker.hz));
    const rank = isChosen(marker) ? Number.MAX_VALUE : (marker.peak?.level ?? 0) + (before ? LABEL_HYSTERESIS_DB : 0);
    return { marker, before, rank };
  });
  const labels: MarkerLabel[] = [];
  const maxLabels = markers.filter(isChosen).length + MAX_AUTOMATIC_LABELS;
  for (const { marker, before } of candidates.sort((a, b) => b.rank - a.rank)) {
    if (labels.length === maxLabels) break;
    const { x, y } = tipOf(marker);
    const tip = { x, y: Math.max(area.top, Math.min(area.bottom, y)) };
    const anchor = before && isInDeadBand(tip, before.anchor) ? before.anchor : tip;
    const corners = cornersFor(anchor, area, isChosen(marker));
    const clearance = isChosen(marker) ? 0 : CLEARANCE;
    const isFree = (at: Point) =>
      !area.isCovered?.(at) && !labels.some((other) => overlap(other.corner, at, clearance));
    const corner = corners.find(isFree) ?? (isChosen(marker) ? corners[0] : undefined);
    if (corner) labels.push({ marker, tip, anchor, corner });
  }
  return labels.sort((a, b) => a.marker.hz - b.marker.hz);
}

const isInDeadBand = (tip: Point, anchor: Point) =>
  Math.abs(tip.x - anchor.x) <= DEAD_BAND.sideways &&
  tip.y >= anchor.y - DEAD_BAND.up &&
  tip.y <= anchor.y + DEAD_BAND.down;

/** Returns the places for a label, best first: above its peak, or beside a peak that is near the top of the plot. */
function cornersFor({ x, y }: Point, { left, right, top, bottom }: LabelArea, mayStack: boolean): Point[] {
  const { width, height, gap } = LABEL;
  const above = { x: Math.max(left, Math.min(right - width, x - width / 2)), y: y - gap - height };
  const beside = [x + gap, x - gap - width].map((edge) => ({ x: edge, y: Math.max(top, y - height) }));
  const stacked = [-1, -2, 2].map((row) => ({ x: above.x, y: above.y + row * (height + 2) }));
  const places = [...(above.y >= top ? [above] : beside), ...(mayStack ? [...stacked, ...beside] : [])];
  return places.filter((at) => at.x >= left && at.x <= right - width && at.y >= top && at.y <= bottom - height);
}

const overlap = (a: Point, b: Point, clearance: number) =>
  Math.abs(a.x - b.x) < LABEL.width && Math.abs(a.y - b.y) < LABEL.height + clearance;
