import { columnsOf } from "../../formats/chart/columns.ts";
import type { Scale } from "../../formats/chart/scale.ts";
import type { Trace } from "../traces/trace.ts";
import { colour } from "./canvas.ts";

/** Where a trace has this level at this frequency, but never far off the plot. */
export function heightOf({ tilt }: Pick<Trace, "tilt">, scale: Scale, hz: number, db: number): number {
  const y = scale.y(tilt ? db + tilt * Math.log2(Math.max(1, hz) / 1000) : db);
  return Math.max(-8, Math.min(scale.bottom + 8, y));
}

/** The first trace ends up on top. */
export function drawTraces(context: CanvasRenderingContext2D, scale: Scale, traces: readonly Trace[]): void {
  context.save();
  context.beginPath();
  context.rect(scale.left, 0, scale.width, scale.bottom);
  context.clip();
  context.lineJoin = "bevel";
  for (const trace of traces.toReversed()) {
    if (trace.bands) drawBands(context, scale, trace, trace.bands);
    else drawLine(context, scale, trace);
  }
  context.restore();
}

function drawLine(context: CanvasRenderingContext2D, scale: Scale, trace: Trace): void {
  const { x, starts } = columnsOf(trace.frequencies, scale);
  const { frequencies, levels, style } = trace;
  const [maxima, spread] = [new Path2D(), new Path2D()];
  const minima: number[] = [];
  for (let column = 0; column < x.length; column++) {
    let lowest = levels[starts[column]];
    let highest = lowest;
    for (let bin = starts[column] + 1; bin < starts[column + 1]; bin++) {
      if (levels[bin] < lowest) lowest = levels[bin];
      if (levels[bin] > highest) highest = levels[bin];
    }
    maxima.lineTo(x[column], heightOf(trace, scale, frequencies[starts[column]], highest));
    minima.push(heightOf(trace, scale, frequencies[starts[column]], lowest));
  }

  const ink = colour(trace.colour);
  if (style === "filled") {
    const area = new Path2D(maxima);
    area.lineTo(x[x.length - 1], scale.bottom + 8);
    area.lineTo(x[0], scale.bottom + 8);
    const shade = context.createLinearGradient(0, scale.top, 0, scale.bottom);
    shade.addColorStop(0, `${ink}48`);
    shade.addColorStop(1, `${ink}08`);
    context.fillStyle = shade;
    context.fill(area);
  }
  if (style !== "faint" && starts[x.length] - starts[0] > x.length) {
    spread.addPath(maxima);
    for (let column = x.length - 1; column >= 0; column--) spread.lineTo(x[column], minima[column]);
    context.fillStyle = inkOf(context, scale, trace, 0x60);
    context.fill(spread);
  }
  context.strokeStyle = inkOf(context, scale, trace, style === "faint" ? 0x88 : 0xff);
  // A line of one pixel is far quicker to draw than any wider one.
  context.lineWidth = Math.max(1, Math.floor(scale.ratio));
  context.stroke(maxima);
}

const FADE_STOPS = 120;

/** With a coherence, it fades along the frequency axis. */
function inkOf(
  context: CanvasRenderingContext2D,
  scale: Scale,
  { colour: name, coherence, frequencies }: Trace,
  alpha: number,
): string | CanvasGradient {
  const withAlpha = (share: number) =>
    colour(name) +
    Math.round(alpha * share)
      .toString(16)
      .padStart(2, "0");
  if (coherence === undefined) return withAlpha(1);
  const { x, starts } = columnsOf(frequencies, scale);
  const fade = context.createLinearGradient(scale.left, 0, scale.right, 0);
  for (let column = 0, step = Math.ceil(x.length / FADE_STOPS); column < x.length; column += step) {
    const end = starts[Math.min(x.length, column + step)];
    let sum = 0;
    for (let bin = starts[column]; bin < end; bin++) sum += coherence[bin];
    const trust = Math.max(0, Math.min(1, (sum / (end - starts[column]) - 0.3) / 0.5));
    fade.addColorStop(Math.max(0, Math.min(1, (x[column] - scale.left) / scale.width)), withAlpha(0.15 + 0.85 * trust));
  }
  return fade;
}

/** A band that is too narrow for the FFT is drawn pale. */
function drawBands(
  context: CanvasRenderingContext2D,
  scale: Scale,
  trace: Trace,
  { half, narrow }: NonNullable<Trace["bands"]>,
): void {
  const { frequencies, levels, style } = trace;
  const cap = Math.round((style === "faint" ? 1 : 2) * scale.ratio);
  context.fillStyle = colour(trace.colour);
  for (let band = 0; band < frequencies.length; band++) {
    const hz = frequencies[band];
    const [left, right] = [hz / half, hz * half].map((edge) => Math.round(scale.x(edge)));
    const width = right - left - (right - left > 4 * scale.ratio ? Math.round(scale.ratio) : 0);
    const top = Math.round(heightOf(trace, scale, hz, levels[band]));
    const strength = (narrow[band] ? 0.4 : 1) * (style === "faint" ? 0.6 : 1);
    context.globalAlpha = 0.35 * strength;
    if (style === "filled") context.fillRect(left, top, width, scale.bottom - top);
    context.globalAlpha = strength;
    context.fillRect(left, top, width, cap);
  }
  context.globalAlpha = 1;
}
