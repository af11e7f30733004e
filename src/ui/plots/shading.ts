/** The shaded areas of a plot. */

import { renderLine } from "../../charts/line.ts";
import type { Scale } from "../../charts/scale.ts";
import type { StyledTrace } from "../state/trace.ts";
import { clipToPlot, colour } from "./canvas.ts";

const STRIP_WIDTH = 32;

/**
 * Returns a path sink that passes a line on to `outline`, and whose `draw` then shades the area under that line.
 *
 * Without a graphics processor, filling a jagged outline is slow. The area is therefore drawn in vertical strips. Each
 * strip is one rectangle up to its lowest point, and a one-pixel line for each column above that rectangle.
 */
export function shadeUnder({ left, right, bottom }: Scale, outline: Path2D) {
  /** The y coordinate of the line in each column of the canvas. */
  const tops = new Int32Array(right).fill(bottom);
  let lastX = 0;
  let lastY = 0;
  return {
    moveTo(x: number, y: number) {
      outline.moveTo(x, y);
      lastX = x;
      lastY = y;
    },
    lineTo(x: number, y: number) {
      outline.lineTo(x, y);
      const slope = (y - lastY) / (x - lastX);
      for (let column = Math.max(left, Math.round(lastX)); column < Math.min(right, Math.round(x)); column++)
        tops[column] = Math.max(0, Math.min(bottom, Math.round(lastY + slope * (column + 0.5 - lastX))));
      lastX = x;
      lastY = y;
    },
    draw(context: CanvasRenderingContext2D, fill: string) {
      const lines = new Path2D();
      Object.assign(context, { fillStyle: fill, strokeStyle: fill, lineWidth: 1 });
      for (let start = left; start < right; start += STRIP_WIDTH) {
        const end = Math.min(right, start + STRIP_WIDTH);
        let lowest = 0;
        for (let column = start; column < end; column++) lowest = Math.max(lowest, tops[column]);
        context.fillRect(start, lowest, end - start, bottom - lowest);
        for (let column = start; column < end; column++) {
          if (tops[column] === lowest) continue;
          lines.moveTo(column + 0.5, tops[column]);
          lines.lineTo(column + 0.5, lowest);
        }
      }
      context.stroke(lines);
    },
  };
}

/** Shades the area between a trace of gains and the horizontal line at `baseDb`. */
export function shadeTo(
  context: CanvasRenderingContext2D,
  scale: Scale,
  trace: StyledTrace,
  baseDb: number,
  opacity: number,
) {
  const area = new Path2D();
  const lineTo = (x: number, y: number) => area.lineTo(x, y);
  area.moveTo(scale.left, scale.y(baseDb));
  renderLine(trace, scale, { moveTo: lineTo, lineTo });
  area.lineTo(scale.right, scale.y(baseDb));
  context.fillStyle = colour(trace.colour, opacity);
  clipToPlot(context, scale, () => context.fill(area));
}

/** Shades the region in which a difference passes the comparison. */
export function shadeTolerance(
  context: CanvasRenderingContext2D,
  scale: Scale,
  { toleranceDb, fromHz, toHz }: { toleranceDb: number; fromHz: number; toHz: number },
): void {
  const [left, top] = [scale.x(Math.max(fromHz, 1e-3)), scale.y(toleranceDb)];
  context.fillStyle = colour("good", 0.157);
  clipToPlot(context, scale, () => context.fillRect(left, top, scale.x(toHz) - left, scale.y(-toleranceDb) - top));
}
