import { columnsOf, extremeBins, keepsDips } from "../../charts/columns.ts";
import type { Scale } from "../../charts/scale.ts";
import type { LevelCurve } from "../../dsp/level-curve.ts";
import type { Trace } from "../state/trace.ts";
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

/** In CSS pixels. Closer points would make a thicket, so only the highest of them is drawn, and no tone is lost. */
const MIN_STEP = 2.5;

function envelopeOf(trace: Trace, scale: Scale): { x: number[]; y: number[] } {
  const { frequencies, levels } = trace;
  const columns = columnsOf(frequencies, scale);
  const [x, y]: number[][] = [[], []];
  if (keepsDips(trace.unit)) {
    for (const column of columns.x.keys()) {
      const extremes = extremeBins(levels, columns.starts[column], columns.starts[column + 1]);
      for (const bin of new Set(extremes.sort((a, b) => a - b))) {
        x.push(scale.x(frequencies[bin]));
        y.push(heightOf(trace, scale, frequencies[bin], levels[bin]));
      }
    }
    return { x, y };
  }
  for (let column = 0; column < columns.x.length; ) {
    const end = columns.x[column] + MIN_STEP * scale.ratio;
    let [best, highest] = [column, Number.NEGATIVE_INFINITY];
    do {
      for (let bin = columns.starts[column]; bin < columns.starts[column + 1]; bin++) {
        if (!(levels[bin] > highest)) continue;
        best = column;
        highest = levels[bin];
      }
    } while (columns.x[++column] < end);
    x.push(columns.x[best]);
    y.push(heightOf(trace, scale, frequencies[columns.starts[best]], highest));
  }
  return { x, y };
}

/** Through the lowest and the highest point of each column. It leaves a gap where there is no reading. */
export function wavePath(trace: LevelCurve, scale: Scale): Path2D {
  const { x, starts } = columnsOf(trace.frequencies, scale);
  const path = new Path2D();
  for (let column = 0, isJoined = false; column < x.length; column++) {
    let [lowest, highest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let point = starts[column]; point < starts[column + 1]; point++) {
      if (trace.levels[point] < lowest) lowest = trace.levels[point];
      if (trace.levels[point] > highest) highest = trace.levels[point];
    }
    const falls = trace.levels[starts[column]] > trace.levels[starts[column + 1] - 1];
    const [first, last] = (falls ? [highest, lowest] : [lowest, highest]).map((level) => heightOf({}, scale, 0, level));
    if (lowest <= highest) {
      path[isJoined ? "lineTo" : "moveTo"](x[column], first);
      path.lineTo(x[column], last);
    }
    isJoined = lowest <= highest;
  }
  return path;
}

function drawLine(context: CanvasRenderingContext2D, scale: Scale, trace: Trace): void {
  const { style } = trace;
  const path = style === "wave" ? wavePath(trace, scale) : new Path2D();
  if (style !== "wave") {
    const { x, y } = envelopeOf(trace, scale);
    for (let point = 0; point < x.length; point++) path.lineTo(x[point], y[point]);
    if (style === "filled") shadeUnder(context, scale, x, y, `${colour(trace.colour)}22`);
  }
  context.strokeStyle = inkOf(context, scale, trace, style === "faint" ? 0x68 : 0xff);
  // A line of one pixel is far quicker to draw than any wider one.
  context.lineWidth = style === "bold" ? 2 * scale.ratio : Math.max(1, Math.floor(scale.ratio));
  context.stroke(path);
}

/** Shades the area between a curve of gains and one level. */
export function shadeTo(
  context: CanvasRenderingContext2D,
  scale: Scale,
  trace: Trace,
  db: number,
  alpha: string,
): void {
  const { x, y } = envelopeOf(trace, scale);
  const base = Math.max(scale.top, Math.min(scale.bottom, scale.y(db)));
  context.beginPath();
  context.moveTo(scale.left, base);
  for (const [point, place] of x.entries())
    context.lineTo(
      Math.max(scale.left, Math.min(scale.right, place)),
      Math.max(scale.top, Math.min(scale.bottom, y[point])),
    );
  context.lineTo(scale.right, base);
  context.fillStyle = colour(trace.colour) + alpha;
  context.fill();
}

/** Shades where a difference passes. */
export function shadeTolerance(
  context: CanvasRenderingContext2D,
  scale: Scale,
  { toleranceDb, fromHz, toHz }: { toleranceDb: number; fromHz: number; toHz: number },
): void {
  const [left, right] = [fromHz, toHz].map((hz) =>
    Math.max(scale.left, Math.min(scale.right, scale.x(Math.max(hz, 1e-3)))),
  );
  const [top, bottom] = [toleranceDb, -toleranceDb].map((db) =>
    Math.max(scale.top, Math.min(scale.bottom, scale.y(db))),
  );
  context.fillStyle = `${colour("good")}28`;
  context.fillRect(left, top, right - left, bottom - top);
}

const STRIP_PIXELS = 32;

/** Filling a jagged outline is slow, so it goes in strips: each one rectangle up to its lowest point, and lines above that. */
function shadeUnder(
  context: CanvasRenderingContext2D,
  { left, right, bottom }: Scale,
  x: readonly number[],
  tops: readonly number[],
  shade: string,
): void {
  const lines = new Path2D();
  const strip = new Int32Array(STRIP_PIXELS);
  const end = Math.min(right, Math.floor(x[x.length - 1]));
  context.fillStyle = shade;
  for (let start = Math.max(left, Math.ceil(x[0])), point = 0; start < end; start += STRIP_PIXELS) {
    const width = Math.min(STRIP_PIXELS, end - start);
    let foot = 0;
    for (let pixel = 0; pixel < width; pixel++) {
      const at = start + pixel + 0.5;
      while (x[point + 1] < at) point++;
      const share = (at - x[point]) / (x[point + 1] - x[point]);
      strip[pixel] = Math.min(bottom, Math.round(tops[point] + share * (tops[point + 1] - tops[point])));
      foot = Math.max(foot, strip[pixel]);
    }
    context.fillRect(start, foot, width, bottom - foot);
    for (let pixel = 0; pixel < width; pixel++) {
      if (strip[pixel] === foot) continue;
      lines.moveTo(start + pixel + 0.5, strip[pixel]);
      lines.lineTo(start + pixel + 0.5, foot);
    }
  }
  context.lineWidth = 1;
  context.strokeStyle = shade;
  context.stroke(lines);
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
    // A difference stands on 0 dB.
    if (trace.unit === "dB") context.fillRect(left, top, width, Math.round(scale.y(0)) - top);
    else if (style === "filled" || style === "bold") context.fillRect(left, top, width, scale.bottom - top);
    context.globalAlpha = strength;
    context.fillRect(left, top, width, cap);
  }
  context.globalAlpha = 1;
}
