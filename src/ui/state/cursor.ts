/** A cursor is a narrow range of frequencies. It knows nothing of pixels, so what it reads does not depend on the zoom. */

import type { Axis, Range } from "../../charts/axis.ts";
import { indexOfExtreme } from "../../charts/columns.ts";
import { showsPeaksOnly } from "../../charts/trace.ts";
import { lowerBound } from "../../dsp/curve.ts";
import type { StyledTrace } from "./trace.ts";

export interface PlotCursor extends Range {
  /** The frequency that was pointed at. `from` and `to` give the range around it, in Hz, that the pointer covered. */
  readonly hz: number;
}

export interface CursorReading {
  /** The frequency of the first trace's bin, so that the frequency and the level belong together. */
  readonly hz: number;
  readonly points: readonly { readonly trace: StyledTrace; readonly level: number; readonly bin: number }[];
}

/** `position` and `width` are fractions of the axis. Returns undefined if the position is off the axis. */
export function cursorAt(axis: Axis, position: number, width: number): PlotCursor | undefined {
  if (position < 0 || position > 1) return undefined;
  return {
    hz: axis.valueAt(position),
    from: axis.valueAt(position - width / 2),
    to: axis.valueAt(position + width / 2),
  };
}

/** Reads every trace that extends to the cursor's frequency. */
export function readCursor(cursor: PlotCursor, traces: readonly StyledTrace[]): CursorReading {
  const points = traces.flatMap((trace) => {
    const { x, y, bands: { edgeRatio = 1 } = {} } = trace;
    if (cursor.hz * edgeRatio < x[0] || cursor.hz > edgeRatio * x[x.length - 1]) return [];
    const bin = binAt(cursor, trace);
    return [{ trace, level: y[bin], bin }];
  });
  return { hz: points[0]?.trace.x[points[0].bin] ?? cursor.hz, points };
}

/** Returns the highest bin in the cursor's range, or the bottom of a dip in a gain. With no bin there, returns the nearest. */
function binAt({ hz, from, to }: PlotCursor, { x: frequencies, y: levels, unit, bands }: StyledTrace): number {
  const [start, end] = [lowerBound(frequencies, from), lowerBound(frequencies, to)];
  const [lowest, highest] = [indexOfExtreme(levels, start, end, -1), indexOfExtreme(levels, start, end, 1)];
  if (highest >= 0) {
    const isDip = levels[lowest] + levels[highest] < levels[start] + levels[end - 1];
    return isDip && !showsPeaksOnly(unit) ? lowest : highest;
  }
  const [below, above] = [Math.max(0, start - 1), Math.min(frequencies.length - 1, start)];
  const [lowHz, highHz] = [frequencies[below], frequencies[above]];
  return hz < (bands ? Math.sqrt(lowHz * highHz) : (lowHz + highHz) / 2) ? below : above;
}
