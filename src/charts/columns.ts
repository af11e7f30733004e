/** Groups a trace's points by the column of pixels that they fall into. */

import { lowerBound } from "../dsp/curve.ts";
import type { Scale } from "./scale.ts";

export interface PixelColumns {
  /** Each column's x coordinate in device pixels. A column that holds a single point is at that point's exact position. */
  readonly positions: readonly number[];
  /** Column n holds the points from starts[n] up to, but not including, starts[n + 1]. */
  readonly starts: readonly number[];
}

const cache = new WeakMap<Scale, WeakMap<ArrayLike<number>, PixelColumns>>();

/** The columns include two points beyond each edge of the plot, so that a line reaches the edge with the right slope. */
export function columnsOf(x: ArrayLike<number>, scale: Scale): PixelColumns {
  const forScale = cache.get(scale) ?? new WeakMap<ArrayLike<number>, PixelColumns>();
  const columns = forScale.get(x) ?? groupIntoColumns(x, scale);
  cache.set(scale, forScale.set(x, columns));
  return columns;
}

function groupIntoColumns(x: ArrayLike<number>, scale: Scale): PixelColumns {
  const { from, to } = scale.xAxis.range;
  const firstDrawable = scale.xAxis.log && x[0] === 0 ? 1 : 0;
  const end = Math.min(x.length, lowerBound(x, to) + 2);
  const positions: number[] = [];
  const starts: number[] = [];
  for (let point = Math.max(firstDrawable, lowerBound(x, from) - 2); point < end; ) {
    const position = scale.x(x[point]);
    const nextColumnValue = scale.xAxis.valueAt((Math.floor(position) + 1 - scale.left) / scale.width);
    const next = Math.min(end, Math.max(point + 1, lowerBound(x, nextColumnValue)));
    positions.push(next - point === 1 ? position : Math.floor(position) + 0.5);
    starts.push(point);
    point = next;
  }
  return { positions, starts: [...starts, end] };
}

/** Returns the index of the maximum (`sign` 1) or the minimum (`sign` −1) from `start` up to `end`, or −1 if all are NaN. */
export function indexOfExtreme(values: ArrayLike<number>, start: number, end: number, sign: 1 | -1): number {
  let found = -1;
  for (let index = start, extreme = Number.NEGATIVE_INFINITY; index < end; index++) {
    const value = sign * values[index];
    if (!(value >= extreme)) continue;
    found = index;
    extreme = value;
  }
  return found;
}
