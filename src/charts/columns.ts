/** Where bins are denser than pixels, a column of pixels stands for all of its bins, so that none is lost. */

import { lowerBound } from "../dsp/curve.ts";

import type { Scale } from "./scale.ts";

export interface PixelColumns {
  /** In device pixels. A column with one bin stands exactly at that bin. */
  readonly x: readonly number[];
  /** Column n has the bins from starts[n] up to starts[n + 1]. */
  readonly starts: readonly number[];
}

const known = new WeakMap<Scale, WeakMap<ArrayLike<number>, PixelColumns>>();

/** It reaches one bin past each edge, so that a line runs off the plot. */
export function columnsOf(frequencies: ArrayLike<number>, scale: Scale): PixelColumns {
  const forScale = known.get(scale) ?? new WeakMap<ArrayLike<number>, PixelColumns>();
  const columns = forScale.get(frequencies) ?? group(frequencies, scale);
  known.set(scale, forScale.set(frequencies, columns));
  return columns;
}

function group(frequencies: ArrayLike<number>, scale: Scale): PixelColumns {
  const { from, to } = scale.frequency.range;
  const lowest = scale.frequency.log && frequencies[0] === 0 ? 1 : 0;
  const end = Math.min(frequencies.length, lowerBound(frequencies, to) + 1);
  const x: number[] = [];
  const starts: number[] = [];
  for (let bin = Math.max(lowest, lowerBound(frequencies, from) - 1); bin < end; ) {
    const place = scale.x(frequencies[bin]);
    const nextColumnHz = scale.frequency.valueAt((Math.floor(place) + 1 - scale.left) / scale.width);
    const next = Math.min(end, Math.max(bin + 1, lowerBound(frequencies, nextColumnHz)));
    x.push(next - bin === 1 ? place : Math.floor(place) + 0.5);
    starts.push(bin);
    bin = next;
  }
  return { x, starts: [...starts, end] };
}

/** The places of the lowest and the highest level from `start` up to `end`. */
export function extremeBins(levels: ArrayLike<number>, start: number, end: number): [lowest: number, highest: number] {
  let [lowest, highest] = [start, start];
  for (let bin = start + 1; bin < end; bin++) {
    if (levels[bin] < levels[lowest]) lowest = bin;
    if (levels[bin] > levels[highest]) highest = bin;
  }
  return [lowest, highest];
}

/** In a gain or a difference, a dip matters as much as a peak. In a spectrum, only a peak is a sound. */
export const keepsDips = (unit: string): boolean => unit === "dB";
