/**
 * Converts a spectrogram to pixels, in the perceptually uniform colour map "magma". A shade is an index into that map,
 * from 0 to 255.
 */

import { interpolateMagma } from "d3-scale-chromatic";
import { type Spectrogram, type SpectrogramRow, STEPS_PER_DB } from "../analysis/spectrum/spectrogram.ts";
import { lowerBound } from "../dsp/curve.ts";
import type { Axis, Range } from "./axis.ts";
import type { Scale } from "./scale.ts";

const SHADES = 256;

export const heatColour = (fraction: number): string => interpolateMagma(fraction);

/** The colour of each shade. On a little-endian machine, its bytes are in the order R, G, B, A. */
const PALETTE = Uint32Array.from({ length: SHADES }, (_, shade) => {
  const [red, green, blue] = [1, 3, 5].map((at) =>
    Number.parseInt(heatColour(shade / (SHADES - 1)).slice(at, at + 2), 16),
  );
  return red | (green << 8) | (blue << 16) | (255 << 24);
});

/**
 * Maps a spectrum to a line of `width` pixels. Each pixel shows the highest of its bins, or the nearest bin if it
 * covers none.
 */
export class SpectrumShader {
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

  /**
   * Draws each row on every line of pixels that it overlaps. `lineOf` converts a time to a line number, and may ascend or
   * descend.
   */
  shadeRows(rows: readonly SpectrogramRow[], shades: Uint8Array, lineOf: (seconds: number) => number): void {
    const width = this.#first.length;
    const height = shades.length / width;
    const rowShades = new Uint8Array(width);
    for (const { fromSeconds, toSeconds, levels } of rows) {
      const [top, bottom] = [lineOf(fromSeconds), lineOf(toSeconds)].sort((a, b) => a - b);
      if (bottom < 0 || top > height) continue;
      this.#shade(rowShades.fill(0), levels);
      const first = Math.max(0, Math.min(height - 1, Math.floor(top)));
      for (let line = first; line < Math.max(first + 1, Math.min(height, bottom)); line++) {
        for (let pixel = 0, at = line * width; pixel < width; pixel++, at++)
          if (rowShades[pixel] > shades[at]) shades[at] = rowShades[pixel];
      }
    }
  }

  /** Sets each of `shades` to the shade of that pixel's level, unless it is already brighter. */
  #shade(shades: Uint8Array, levels: Int16Array): void {
    const floor = STEPS_PER_DB * this.#range.from;
    const shadesPerStep = (SHADES - 1) / (STEPS_PER_DB * this.#range.to - floor);
    for (let pixel = 0; pixel < shades.length; pixel++) {
      let max = floor;
      for (let bin = this.#first[pixel]; bin < this.#end[pixel]; bin++) if (levels[bin] > max) max = levels[bin];
      shades[pixel] = Math.max(shades[pixel], Math.min(SHADES - 1, (max - floor) * shadesPerStep));
    }
  }
}

export function toPixels(shades: Uint8Array): Uint8ClampedArray<ArrayBuffer> {
  const pixels = new Uint32Array(shades.length);
  for (let pixel = 0; pixel < pixels.length; pixel++) pixels[pixel] = PALETTE[shades[pixel]];
  return new Uint8ClampedArray(pixels.buffer);
}

/** Returns the shades of a whole spectrogram. The scale's x axis is time, and its y axis is frequency. */
export function spectrogramShades(
  { frequencies, rows }: Pick<Spectrogram, "frequencies" | "rows">,
  { xAxis: time, yAxis: frequency, width, height }: Scale,
  levels: Range,
): Uint8Array {
  const columns = new Uint8Array(width * height);
  const shader = new SpectrumShader(frequencies, frequency, levels, height);
  shader.shadeRows(rows, columns, (seconds) => time.fractionOf(seconds) * width);
  const shades = new Uint8Array(width * height);
  for (let x = 0; x < width; x++)
    for (let y = 0; y < height; y++) shades[y * width + x] = columns[(x + 1) * height - 1 - y];
  return shades;
}
