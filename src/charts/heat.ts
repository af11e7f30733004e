/**
 * Converts a spectrogram to pixels, in the perceptually uniform colour map "magma". A shade is an index into that map,
 * from 0 to 255.
 */

import { interpolateMagma } from "d3-scale-chromatic";
import { type Spectrogram, type SpectrogramRow, STEPS_PER_DB } from "../analysis/spectrum/spectrogram.ts";
import { lowerBound } from "../dsp/curve.ts";
import { cubicRise, monotoneSlope } from "../dsp/monotone-cubic.ts";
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
 * Maps a spectrum to a line of `width` pixels. Each pixel shows the highest of its bins. The pixels between two bins are
 * interpolated with a monotone cubic, as the trace is.
 */
export class SpectrumShader {
  /** Pixel n covers the bins from starts[n] up to, but not including, starts[n + 1]. */
  readonly #starts: Int32Array;
  /** For a pixel that covers no bin, its position between the bins on either side, from 0 to 1. */
  readonly #fractions: Float32Array;
  readonly #range: Range;

  constructor(frequencies: ArrayLike<number>, axis: Axis, range: Range, width: number) {
    const hzAt = (pixel: number) => axis.valueAt(pixel / width);
    this.#range = range;
    this.#starts = Int32Array.from({ length: width + 1 }, (_, pixel) => lowerBound(frequencies, hzAt(pixel)));
    this.#fractions = Float32Array.from(this.#starts, (above, pixel) => {
      const belowHz = frequencies[above - 1] ?? 0;
      return (hzAt(pixel + 0.5) - belowHz) / (frequencies[above] - belowHz);
    });
  }

  /**
   * Draws each row on every line of pixels that it overlaps. `lineOf` converts a time to a line number, and may ascend or
   * descend.
   */
  shadeRows(rows: readonly SpectrogramRow[], shades: Uint8Array, lineOf: (seconds: number) => number): void {
    const width = this.#starts.length - 1;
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
    const starts = this.#starts;
    const fractions = this.#fractions;
    const floor = STEPS_PER_DB * this.#range.from;
    const shadesPerStep = (SHADES - 1) / (STEPS_PER_DB * this.#range.to - floor);
    const paint = (pixel: number, level: number) => {
      const shade = Math.min(SHADES - 1, (level - floor) * shadesPerStep);
      if (shade > shades[pixel]) shades[pixel] = shade;
    };
    for (let pixel = 0; pixel < shades.length && starts[pixel] < levels.length; ) {
      const bin = starts[pixel];
      const end = starts[pixel + 1];
      if (end > bin) {
        let max = levels[bin];
        for (let other = bin + 1; other < end; other++) if (levels[other] > max) max = levels[other];
        paint(pixel++, max);
        continue;
      }
      const below = levels[Math.max(0, bin - 1)];
      const rise = levels[bin] - below;
      const startSlope = monotoneSlope(below - levels[Math.max(0, bin - 2)], rise);
      const endSlope = monotoneSlope(rise, levels[Math.min(levels.length - 1, bin + 1)] - levels[bin]);
      for (; pixel < shades.length && starts[pixel + 1] === bin; pixel++)
        paint(pixel, below + cubicRise(rise, startSlope, endSlope, fractions[pixel]));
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
