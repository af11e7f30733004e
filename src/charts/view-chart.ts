/** The traces and axes of a measurement's view, for the window and for SVG alike. */

import { lowerBound } from "../dsp/curve.ts";
import { InputError } from "../input-error.ts";
import { peakIndex } from "../measure/impulse.ts";
import { quantile } from "../measure/statistics.ts";
import type { MeasurementView } from "../measure/views/view.ts";
import { Axis, type Range, UNLIMITED } from "./axis.ts";
import { heatColour } from "./heat.ts";
import { lineChartSvg, PALETTE } from "./svg.ts";
import { FREQUENCY_TITLE, svgScale, type Titles } from "./svg-frame.ts";
import { extremesOf, fitLevelAxis, type Trace } from "./trace.ts";

const MIN_SPAN_DB = 20;
const MAX_SPAN_DB = { frequency: 90, time: 80 };
/** By default, a plot shows the part of an impulse response that exceeds this fraction of its peak. */
const VISIBLE_FRACTION = 0.01;

/** Converts a view to the units in which it is plotted: a group delay, and a time axis shorter than 2 s, are in ms. */
export function plottedView(view: MeasurementView) {
  const { from, to } = view.xRange ?? defaultRange(view);
  const isOverTime = view.xQuantity === "time";
  const xFactor = isOverTime && to - from < 2 ? 1000 : 1;
  const x = Float64Array.from(view.x, (value) => xFactor * value);
  const plottedY = ({ y }: Pick<Trace, "y">) => (view.unit === "s" ? Float64Array.from(y, (value) => 1000 * value) : y);
  return {
    traces: view.traces.map((trace): Trace => ({ ...trace, x, y: plottedY(trace) })),
    xAxis: new Axis({ from: xFactor * from, to: xFactor * to }, UNLIMITED, !isOverTime),
    xUnit: isOverTime ? (xFactor === 1 ? "s" : "ms") : "Hz",
    yUnit: view.unit === "s" ? "ms" : view.unit,
  };
}

export function viewSvg(view: MeasurementView, titles: Titles): string {
  const { traces, xAxis, xUnit, yUnit } = plottedView(view);
  if (!(xAxis.range.to > xAxis.range.from)) throw new InputError("There is nothing to draw in that range. Widen it.");
  const scale = svgScale(xAxis, fitYAxis(view, traces, xAxis));
  const xTitle = xUnit === "Hz" ? FREQUENCY_TITLE : `Time (${xUnit})`;
  // If there are more traces than the palette has colours, a colour map shows their order.
  const hasMany = traces.filter(({ dashed }) => !dashed).length > PALETTE.length;
  const colourMap = hasMany ? (fraction: number) => heatColour(0.8 * fraction) : undefined;
  return lineChartSvg({ ...titles, scale, xTitle, yTitle: `${view.quantity} (${yUnit})` }, traces, colourMap);
}

/** Returns the part of the view's x values, in Hz or seconds, in which there is something to see. */
function defaultRange({ xQuantity, x, unit, traces: [{ y }] }: MeasurementView): Range {
  const last = x[x.length - 1];
  if (xQuantity === "frequency") return { from: Math.max(x[0], Math.min(10, last / 10)), to: last };
  if (unit === "dB") return { from: x[0], to: last };
  const threshold = VISIBLE_FRACTION * Math.abs(y[peakIndex(y)]);
  const visible = Array.from(x).filter((_, n) => Math.abs(y[n]) >= threshold);
  const margin = Math.max(0.002, (visible[visible.length - 1] - visible[0]) / 10);
  return { from: visible[0] - margin, to: visible[visible.length - 1] + margin };
}

/** Returns a y axis that fits the part of the plotted traces that `xAxis` shows. */
export function fitYAxis({ xQuantity, unit }: MeasurementView, traces: readonly Trace[], xAxis: Axis): Axis {
  let { from, to } = extremesOf(traces, xAxis);
  if (unit === "dB") return fitLevelAxis({ from, to }, MIN_SPAN_DB, MAX_SPAN_DB[xQuantity]);
  if (unit === "degrees" && from >= -180 && to <= 180) return new Axis({ from: -190, to: 190 });
  if (unit === "s") {
    // The group delay is unbounded at a null, so the axis leaves out the highest and lowest 1 % of the values.
    const [{ x, y }] = traces;
    const sampled = Array.from({ length: 500 }, (_, n) => y[lowerBound(x, xAxis.valueAt(n / 500))]);
    const finite = sampled.filter(Number.isFinite);
    if (finite.length > 0) [from, to] = [quantile(finite, 0.01), quantile(finite, 0.99)];
  }
  const margin = Math.max(1e-9, 0.08 * (to - from), 0.01 * Math.abs(to));
  return new Axis({ from: from - margin, to: to + margin });
}
