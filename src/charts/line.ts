/** The line renderer. Every trace in the window and in a chart becomes a path here. */

import { columnsOf, indexOfExtreme } from "./columns.ts";
import { CurvedPath, type PathSink } from "./curved-path.ts";
import type { Scale } from "./scale.ts";
import { pointsOf, type Trace } from "./trace.ts";

/** Coordinates are clamped to this, so that an infinite level still gives a valid path. */
const MAX_COORDINATE = 30_000;

/** Returns the y coordinate at which a trace draws `level`, with the trace's tilt applied. */
export function traceY({ tilt }: Pick<Trace, "tilt">, scale: Scale, hz: number, level: number): number {
  const y = scale.y(tilt ? level + tilt * Math.log2(Math.max(1, hz) / 1000) : level);
  return Math.max(-MAX_COORDINATE, Math.min(MAX_COORDINATE, y));
}

/**
 * Sends a trace's path to `sink`, reduced to the resolution of the plot. The path passes through the minimum and the
 * maximum of each pixel column, so a peak or a dip that is one bin wide keeps its full height.
 *
 * With a `peakSpacing` in device pixels, the path follows the upper envelope instead: of all points that are closer
 * together than that spacing, it passes only through the highest. That is faster to draw, and still loses no peak.
 */
export function renderLine(trace: Trace, scale: Scale, output: PathSink, peakSpacing = 0): void {
  const curve = trace.curved ? new CurvedPath(output) : undefined;
  const sink = curve ?? output;
  const { x, y } = pointsOf(trace);
  const { positions, starts } = columnsOf(x, scale);
  let isInGap = true;
  const addPoint = (index: number, pixelX = scale.x(x[index])) => {
    const pixelY = traceY(trace, scale, x[index], y[index]);
    // The line starts half a pixel early, so that a single point between two gaps is visible.
    if (isInGap) sink.moveTo(pixelX - 0.5, pixelY);
    sink.lineTo(pixelX, pixelY);
    isInGap = false;
  };
  for (let column = 0, end = 1; column < positions.length; column = end++) {
    while (end < positions.length && positions[end] < positions[column] + peakSpacing) end++;
    const max = indexOfExtreme(y, starts[column], starts[end], 1);
    if (max < 0) isInGap = true;
    else if (peakSpacing > 0) {
      while (starts[column + 1] <= max) column++;
      addPoint(max, positions[column]);
    } else {
      const min = indexOfExtreme(y, starts[column], starts[end], -1);
      addPoint(Math.min(min, max));
      if (min !== max) addPoint(Math.max(min, max));
    }
  }
  curve?.finish();
}

/** Returns the result of `renderLine` as the `d` attribute of an SVG path. */
export function svgPath(trace: Trace, scale: Scale, peakSpacing = 0): string {
  let path = "";
  const command = (letter: string) => (x: number, y: number) => {
    path += `${letter}${x.toFixed(1)},${y.toFixed(1)}`;
  };
  renderLine(trace, scale, { moveTo: command("M"), lineTo: command("L") }, peakSpacing);
  return path;
}
