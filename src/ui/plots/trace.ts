import { colour } from "./canvas.ts";
import { columnsOf } from "./columns.ts";
import type { Scale } from "./scale.ts";

export interface Trace {
  readonly name: string;
  /** The name of one of the theme's colours. */
  readonly colour: string;
  /** In Hz, rising. Traces that share this array share their columns. */
  readonly frequencies: ArrayLike<number>;
  readonly levels: ArrayLike<number>;
  readonly unit: string;
  /** `filled` is shaded down to the foot of the plot. `faint` is a thin line through the maxima alone. */
  readonly style: "filled" | "line" | "faint";
}

/** The first trace ends up on top. */
export function drawTraces(context: CanvasRenderingContext2D, scale: Scale, traces: readonly Trace[]): void {
  context.save();
  context.beginPath();
  context.rect(scale.left, 0, scale.width, scale.bottom);
  context.clip();
  context.lineJoin = "round";
  for (const trace of traces.toReversed()) drawTrace(context, scale, trace);
  context.restore();
}

function drawTrace(context: CanvasRenderingContext2D, scale: Scale, trace: Trace): void {
  const { x, starts } = columnsOf(trace.frequencies, scale);
  const { levels } = trace;
  const yOf = (db: number) => Math.max(-scale.height, Math.min(scale.bottom + scale.height, scale.y(db)));
  const maxima = new Path2D();
  const spread = new Path2D();
  for (let column = 0; column < x.length; column++) {
    let lowest = levels[starts[column]];
    let highest = lowest;
    for (let bin = starts[column] + 1; bin < starts[column + 1]; bin++) {
      if (levels[bin] < lowest) lowest = levels[bin];
      if (levels[bin] > highest) highest = levels[bin];
    }
    const y = yOf(highest);
    maxima.lineTo(x[column], y);
    if (lowest < highest) spread.rect(x[column] - 0.5, y, 1, yOf(lowest) - y);
  }

  const ink = colour(trace.colour);
  if (trace.style === "filled") {
    const area = new Path2D(maxima);
    area.lineTo(x[x.length - 1], scale.bottom + scale.height);
    area.lineTo(x[0], scale.bottom + scale.height);
    const shade = context.createLinearGradient(0, scale.top, 0, scale.bottom);
    shade.addColorStop(0, `${ink}48`);
    shade.addColorStop(1, `${ink}08`);
    context.fillStyle = shade;
    context.fill(area);
  }
  if (trace.style !== "faint") {
    context.fillStyle = `${ink}60`;
    context.fill(spread);
  }
  context.strokeStyle = trace.style === "faint" ? `${ink}88` : ink;
  context.lineWidth = (trace.style === "faint" ? 1 : 1.25) * scale.ratio;
  context.stroke(maxima);
}
