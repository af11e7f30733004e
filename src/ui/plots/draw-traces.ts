/** Draws traces on a canvas, as lines or as the bars of bands. */

import { columnsOf } from "../../charts/columns.ts";
import { renderLine, traceY } from "../../charts/line.ts";
import type { Scale } from "../../charts/scale.ts";
import { showsPeaksOnly } from "../../charts/trace.ts";
import type { StyledTrace } from "../state/trace.ts";
import { clipToPlot, colour, hairlineWidth } from "./canvas.ts";
import { shadeUnder } from "./shading.ts";

/** In CSS pixels. Closer points would merge into a solid block, so a spectrum shows only the highest of them. */
const PEAK_SPACING = 2.5;
const FADE_STOPS = 120;

/** The first trace is drawn on top. */
export function drawTraces(context: CanvasRenderingContext2D, scale: Scale, traces: readonly StyledTrace[]): void {
  clipToPlot(context, scale, () => {
    context.lineJoin = "bevel";
    for (const trace of traces.toReversed()) (trace.bands ? drawBands : drawLine)(context, scale, trace);
  });
}

function drawLine(context: CanvasRenderingContext2D, scale: Scale, trace: StyledTrace): void {
  const { style, dashed, unit } = trace;
  const path = new Path2D();
  const peakSpacing = showsPeaksOnly(unit) ? PEAK_SPACING * scale.pixelRatio : 0;
  const shading = style === "filled" ? shadeUnder(scale, path) : undefined;
  renderLine(trace, scale, shading ?? path, peakSpacing);
  shading?.draw(context, colour(trace.colour, 0.133));
  context.strokeStyle = strokeStyleOf(context, scale, trace, style === "faint" ? 0.41 : dashed ? 0.6 : 1);
  context.lineWidth = style === "bold" ? 2 * scale.pixelRatio : hairlineWidth(scale);
  context.setLineDash(dashed ? [4 * scale.pixelRatio, 3 * scale.pixelRatio] : []);
  context.stroke(path);
}

/** If the trace has a coherence, returns a gradient that fades the line at frequencies with low coherence. */
function strokeStyleOf(context: CanvasRenderingContext2D, scale: Scale, trace: StyledTrace, opacity: number) {
  if (trace.coherence === undefined) return colour(trace.colour, opacity);
  const { positions, starts } = columnsOf(trace.x, scale);
  const gradient = context.createLinearGradient(scale.left, 0, scale.right, 0);
  for (let column = 0, step = Math.ceil(positions.length / FADE_STOPS); column < positions.length; column += step) {
    const end = starts[Math.min(positions.length, column + step)];
    let sum = 0;
    for (let bin = starts[column]; bin < end; bin++) sum += trace.coherence[bin];
    const confidence = Math.max(0, Math.min(1, (sum / (end - starts[column]) - 0.3) / 0.5));
    const offset = Math.max(0, Math.min(1, (positions[column] - scale.left) / scale.width));
    gradient.addColorStop(offset, colour(trace.colour, opacity * (0.15 + 0.85 * confidence)));
  }
  return gradient;
}

/** A band that is too narrow for the FFT is drawn pale. */
function drawBands(context: CanvasRenderingContext2D, scale: Scale, trace: StyledTrace): void {
  const { x, y, style, bands: { edgeRatio = 1, narrow = [] } = {} } = trace;
  const capHeight = Math.round((style === "faint" ? 1 : 2) * scale.pixelRatio);
  context.fillStyle = colour(trace.colour);
  for (let band = 0; band < x.length; band++) {
    const [left, right] = [x[band] / edgeRatio, x[band] * edgeRatio].map((edge) => Math.round(scale.x(edge)));
    const width = right - left - (right - left > 4 * scale.pixelRatio ? Math.round(scale.pixelRatio) : 0);
    const top = Math.round(traceY(trace, scale, x[band], y[band]));
    const opacity = (narrow[band] ? 0.4 : 1) * (style === "faint" ? 0.6 : 1);
    context.globalAlpha = 0.35 * opacity;
    // The bars of a difference start at 0 dB, and the bars of a spectrum start at the bottom of the plot.
    if (trace.unit === "dB") context.fillRect(left, top, width, Math.round(scale.y(0)) - top);
    else if (style === "filled" || style === "bold") context.fillRect(left, top, width, scale.bottom - top);
    context.globalAlpha = opacity;
    context.fillRect(left, top, width, capHeight);
  }
  context.globalAlpha = 1;
}
