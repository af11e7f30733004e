/** A view of a measurement as SVG. */

import { lowerBound } from "../dsp/curve.ts";
import { InputError } from "../input-error.ts";
import { peakIndex } from "../measure/impulse.ts";
import { quantile } from "../measure/statistics.ts";
import type { MeasurementView } from "../measure/views/view.ts";
import { Axis, type Range, UNLIMITED } from "./axis.ts";
import { heatColour } from "./heat.ts";
import { extremesOf, type Line, linesSvg } from "./svg.ts";
import { FREQUENCY_TITLE, fittingRange, svgScale, type Titles } from "./svg-frame.ts";

/** The most that is shown of levels. */
const SPAN_DB = { frequency: 90, time: 80, least: 20 };
/** With more traces than there are inks, the colour map shows their order. */
const MAX_INKS = 7;
/** An impulse response is shown while it has this share of its peak. */
const VISIBLE = 0.01;

/** `range` is in the view's own Hz or seconds. By default it shows where the view has something to see. */
export function viewSvg(view: MeasurementView, titles: Titles, range: Partial<Range> = {}): string {
  const { xQuantity: across, quantity, unit, traces } = view;
  const usual = defaultRange(view);
  const { from = usual.from, to = usual.to } = range;
  if (!(to > from)) throw new InputError("There is nothing to draw in that range. Widen it.");
  const acrossScale = across === "time" && to - from < 2 ? 1000 : 1;
  const uprightScale = unit === "s" ? 1000 : 1;
  const x = Float64Array.from(view.x, (place) => acrossScale * place);
  const named = traces.filter(({ dashed }) => !dashed);
  const lines = traces.map(
    (trace): Line => ({
      ...trace,
      x,
      y: Float64Array.from(trace.y, (value) => uprightScale * value),
      colour: named.length > MAX_INKS ? heatColour((0.8 * named.indexOf(trace)) / (named.length - 1)) : undefined,
    }),
  );
  const axis = new Axis({ from: acrossScale * from, to: acrossScale * to }, UNLIMITED, across === "frequency");
  const frame = {
    ...titles,
    scale: svgScale(axis, new Axis(yRange(view, lines, axis), UNLIMITED)),
    acrossTitle: across === "time" ? `Time (${acrossScale === 1 ? "s" : "ms"})` : FREQUENCY_TITLE,
    uprightTitle: `${quantity} (${unit === "s" ? "ms" : unit})`,
  };
  return linesSvg(frame, lines);
}

export function defaultRange({ xQuantity: across, x, unit, traces: [{ y }] }: MeasurementView): Range {
  const last = x[x.length - 1];
  if (across === "frequency") return { from: Math.max(x[0], Math.min(10, last / 10)), to: last };
  if (unit === "dB") return { from: x[0], to: last };
  const threshold = VISIBLE * Math.abs(y[peakIndex(y)]);
  const visible = Array.from(x).filter((_, n) => Math.abs(y[n]) >= threshold);
  const margin = Math.max(0.002, (visible[visible.length - 1] - visible[0]) / 10);
  return { from: visible[0] - margin, to: visible[visible.length - 1] + margin };
}

export function yRange({ xQuantity: across, unit }: MeasurementView, lines: readonly Line[], axis: Axis): Range {
  let { from, to } = extremesOf(lines, axis);
  if (unit === "dB")
    return fittingRange(to, Math.max(SPAN_DB.least, Math.min(SPAN_DB[across], 10 * Math.ceil((to - from) / 10 + 1.1))));
  if (unit === "degrees" && from >= -180 && to <= 180) return { from: -190, to: 190 };
  if (unit === "s") {
    // The group delay has no bound at a null, so the rare extremes are left off.
    const [{ x, y }] = lines;
    const along = Array.from({ length: 500 }, (_, n) => y[lowerBound(x, axis.valueAt(n / 500))]).filter(
      Number.isFinite,
    );
    if (along.length > 0) [from, to] = [quantile(along, 0.01), quantile(along, 0.99)];
  }
  const margin = Math.max(1e-9, 0.08 * (to - from), 0.01 * Math.abs(to));
  return { from: from - margin, to: to + margin };
}
