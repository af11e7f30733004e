/** A cursor is a narrow range of frequencies. It knows nothing of pixels, so what it reads does not depend on the zoom. */

import type { Axis, Range } from "../../charts/axis.ts";
import { extremeBins, keepsDips } from "../../charts/columns.ts";
import { lowerBound } from "../../dsp/curve.ts";
import type { Trace } from "./trace.ts";

export interface Cursor extends Range {
  /** The frequency that was pointed at. `from` and `to` give the range around it, in Hz, that the pointer covered. */
  readonly hz: number;
}

export interface CursorReading {
  /** The frequency of the first trace's bin, so that the frequency and the level belong together. */
  readonly hz: number;
  readonly points: readonly { readonly trace: Trace; readonly level: number; readonly bin: number }[];
}

/** `position` and `width` are fractions of the axis. Returns undefined if the position is off the axis. */
export function cursorAt(axis: Axis, position: number, width: number): Cursor | undefined {
  if (position < 0 || position > 1) return undefined;
  return {
    hz: axis.valueAt(position),
    from: axis.valueAt(position - width / 2),
    to: axis.valueAt(position + width / 2),
  };
}

/** Reads every trace that extends to the cursor's frequency. */
export function readCursor(cursor: Cursor, traces: readonly Trace[]): CursorReading {
  const points = traces.flatMap((trace) => {
    const { frequencies, levels, bands: { half = 1 } = {} } = trace;
    if (cursor.hz * half < frequencies[0] || cursor.hz > half * frequencies[frequencies.length - 1]) return [];
    const bin = binAt(cursor, trace);
    return [{ trace, level: levels[bin], bin }];
  });
  return { hz: points[0]?.trace.frequencies[points[0].bin] ?? cursor.hz, points };
}

/** Returns the highest bin in the cursor's range, or the bottom of a dip in a gain. With no bin there, returns the nearest. */
function binAt({ hz, from, to }: Cursor, { frequencies, levels, unit, bands }: Trace): number {
  const [start, end] = [lowerBound(frequencies, from), lowerBound(frequencies, to)];
  if (start < end) {
    const [lowest, highest] = extremeBins(levels, start, end);
    const isDip = levels[lowest] + levels[highest] < levels[start] + levels[end - 1];
    return keepsDips(unit) && isDip ? lowest : highest;
  }
  const [below, above] = [Math.max(0, start - 1), Math.min(frequencies.length - 1, start)];
  const [lowHz, highHz] = [frequencies[below], frequencies[above]];
  return hz < (bands ? Math.sqrt(lowHz * highHz) : (lowHz + highHz) / 2) ? below : above;
}
