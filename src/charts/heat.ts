/** A spectrogram's rows as pixels, in the perceptually uniform colour map "magma". */

import { interpolateMagma } from "d3-scale-chromatic";
import type { Spectrogram } from "../analysis/spectrum/spectrogram.ts";
import { type SpectrogramRow, STEPS_PER_DB } from "../analysis/spectrum/spectrogram.ts";
import { lowerBound } from "../dsp/curve.ts";
import type { Axis, Range } from "./axis.ts";
import type { Scale } from "./scale.ts";

const SHADES = 256;

export const heatColour = (share: number): string => interpolateMagma(share);

/** As the bytes R, G, B, A on a little-endian machine. */
const PALETTE = Uint32Array.from({ length: SHADES }, (_, shade) => {
  const [red, green, blue] = [1, 3, 5].map((at) =>
    Number.parseInt(heatColour(shade / (SHADES - 1)).slice(at, at + 2), 16),
  );
  return red | (green << 8) | (blue << 16) | (255 << 24);
});

/** Turns rows of levels into lines of `width` pixels. A pixel shows the highest of its bins, or else the nearest. */
export class HeatLines {
  readonly #first: Int32Array;
  readonly #end: Int32Array;
  readonly #range: Range;

  constructor(frequencies: ArrayLike<number>, axis: Axis, range: Range, width: number) {
    const binAt = (pixel: number) => lowerBound(frequencies, axis.valueAt(pixel / width));
    this.#range = range;
    this.#first = new Int32Array(width);
    this.#end = new Int32Array(width);
    for (let pixel = 0; pixel < width; pixel++) {
      const [first, end] = [binAt(pixel), binAt(pixel + 1)];
      const hz = axis.valueAt((pixel + 0.5) / width);
      const nearest = hz - frequencies[first - 1] < frequencies[first] - hz ? first - 1 : first;
      this.#first[pixel] = first < end ? first : nearest;
      this.#end[pixel] = first < end ? end : Math.min(frequencies.length, nearest + 1);
    }
  }

  /** Raises each of the line's shades, from 0 to 255, to the row's. */
  raise(shades: Uint8Array, levels: Int16Array): void {
    const floor = STEPS_PER_DB * this.#range.from;
    const perStep = (SHADES - 1) / (STEPS_PER_DB * this.#range.to - floor);
    for (let pixel = 0; pixel < shades.length; pixel++) {
      let highest = floor;
      for (let bin = this.#first[pixel]; bin < this.#end[pixel]; bin++)
        if (levels[bin] > highest) highest = levels[bin];
      shades[pixel] = Math.max(shades[pixel], Math.min(SHADES - 1, (highest - floor) * perStep));
    }
  }
}

export function toPixels(shades: Uint8Array): Uint8ClampedArray<ArrayBuffer> {
  const pixels = new Uint32Array(shades.length);
  for (let pixel = 0; pixel < pixels.length; pixel++) pixels[pixel] = PALETTE[shades[pixel]];
  return new Uint8ClampedArray(pixels.buffer);
}

/** Each row is on every line that it touches. `lineOf` takes a time to a line, and may run either way. */
export function shadeRows(
  lines: HeatLines,
  rows: readonly SpectrogramRow[],
  shades: Uint8Array,
  width: number,
  lineOf: (seconds: number) => number,
): void {
  const height = shades.length / width;
  const own = new Uint8Array(width);
  for (const { fromSeconds, toSeconds, levels } of rows) {
    const [top, bottom] = [lineOf(fromSeconds), lineOf(toSeconds)].sort((a, b) => a - b);
    if (bottom < 0 || top > height) continue;
    lines.raise(own.fill(0), levels);
    const first = Math.max(0, Math.min(height - 1, Math.floor(top)));
    for (let line = first; line < Math.max(first + 1, Math.min(height, bottom)); line++) {
      for (let pixel = 0, at = line * width; pixel < width; pixel++, at++)
        if (own[pixel] > shades[at]) shades[at] = own[pixel];
    }
  }
}

/** A whole picture with time from left to right, and frequency upwards. Those are the scale's two axes. */
export function shadesAcross(
  { frequencies, rows }: Pick<Spectrogram, "frequencies" | "rows">,
  { frequency: time, level: frequency, width, height }: Scale,
  levels: Range,
): Uint8Array {
  const columns = new Uint8Array(width * height);
  shadeRows(
    new HeatLines(frequencies, frequency, levels, height),
    rows,
    columns,
    height,
    (at) => time.shareOf(at) * width,
  );
  const shades = new Uint8Array(width * height);
  for (let x = 0; x < width; x++)
    for (let y = 0; y < height; y++) shades[y * width + x] = columns[(x + 1) * height - 1 - y];
  return shades;
}
