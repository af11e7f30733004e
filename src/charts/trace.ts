import { isFftGrid, type LevelCurve } from "../dsp/level-curve.ts";
import { smoothedForDisplay } from "../dsp/smoothing.ts";
import { Axis, type Range } from "./axis.ts";

/** One line of a plot or a chart. Traces that share their `x` array also share the work of grouping it into pixel columns. */
export interface Trace {
  readonly name: string;
  /** Ascending frequencies or times. */
  readonly x: ArrayLike<number>;
  /** One value for each `x`. The line has a gap at each NaN. */
  readonly y: ArrayLike<number>;
  /** A dashed trace belongs to the trace before it. It takes that trace's colour, and has no entry in the legend. */
  readonly dashed?: boolean;
  /** Whether points that lie far apart are joined by a curve that never overshoots, instead of by straight lines. */
  readonly curved?: boolean;
  /** A slope in dB per octave around 1 kHz. It tilts only the picture, and never a reading. */
  readonly tilt?: number;
  /** If this is set, each `x` is the centre of a band. */
  readonly bands?: {
    /** The ratio of a band's upper edge to its centre. */
    readonly edgeRatio: number;
    /** Whether each band is too narrow for the FFT size or for the length of the input. */
    readonly narrow?: readonly boolean[];
  };
}

/**
 * Returns the line of a spectrum or a response, smoothed to 1/`smoothing` octave unless that is 0. A list of points that
 * are not FFT bins, such as a target, is defined by the straight lines between them, and is drawn that way.
 */
export function lineOf(curve: LevelCurve, smoothing = 0): Pick<Trace, "x" | "y" | "curved"> {
  const { frequencies, levels } = smoothing ? smoothedForDisplay(curve, smoothing) : curve;
  return { x: frequencies, y: levels, curved: smoothing > 0 || isFftGrid(frequencies) };
}

/** In absolute levels, only a peak is a sound. In a gain, a difference or a waveform, a dip matters just as much. */
export const showsPeaksOnly = (unit: string): boolean => /^dB.|^LUFS/.test(unit);

/** Returns the points of a trace's line. Bands become a staircase with a point at each edge. */
export function pointsOf({ x, y, bands }: Trace): Pick<Trace, "x" | "y"> {
  if (bands === undefined) return { x, y };
  // The points lie just inside the edges, so that x keeps ascending from one band to the next.
  const ratio = 0.9999 * bands.edgeRatio;
  return { x: Array.from(x).flatMap((hz) => [hz / ratio, hz * ratio]), y: Array.from(y).flatMap((db) => [db, db]) };
}

/** Numbers the solid traces from 0, and gives each dashed trace the number of the solid trace before it. */
export function colourIndices(traces: readonly Trace[]): number[] {
  let index = -1;
  return traces.map(({ dashed }) => (dashed ? index : ++index));
}

/** Returns the minimum and maximum of the values in view, including the first point beyond each end of the axis. */
export function extremesOf(traces: readonly Pick<Trace, "x" | "y">[], { range }: Axis): Range {
  let [from, to] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const { x, y } of traces) {
    for (let point = 0; point < x.length; point++) {
      if (x[point + 1] < range.from || x[point - 1] > range.to || Number.isNaN(y[point])) continue;
      [from, to] = [Math.min(from, y[point]), Math.max(to, y[point])];
    }
  }
  return from <= to ? { from, to } : { from: 0, to: 0 };
}

/** Returns a dB axis that ends at a multiple of 10 dB above `levels`, and covers them as far as the span's limits allow. */
export function fitLevelAxis(levels: Range, minSpanDb: number, maxSpanDb = minSpanDb): Axis {
  const to = 10 * Math.ceil((levels.to + 1) / 10);
  const spanDb = 10 * Math.ceil((levels.to - levels.from + 11) / 10);
  return new Axis({ from: to - Math.max(minSpanDb, Math.min(maxSpanDb, spanDb)), to });
}
