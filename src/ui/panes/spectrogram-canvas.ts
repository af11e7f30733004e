import type { Spectrogram, SpectrogramRow } from "../../analysis/spectrum/spectrogram.ts";
import type { Axis } from "../../charts/axis.ts";
import { HeatLines, heatColour, shadeRows, shadesAcross, toPixels } from "../../charts/heat.ts";
import { formatClock } from "../../charts/readouts.ts";
import type { Scale } from "../../charts/scale.ts";
import { frequencyTicks, linearTicks } from "../../charts/ticks.ts";
import { colour } from "../plots/canvas.ts";
import { endSecondsOf } from "../state/spectrograms.ts";

/** Draws a live spectrogram on a canvas as large as the plot, with one line of pixels for each step of time. */
export class HeatCanvas {
  readonly #context: CanvasRenderingContext2D;
  readonly #image: ImageData;
  readonly #lines: HeatLines;
  readonly #width: number;
  readonly #height: number;
  /** The top line of pixels, which the next row may still brighten, and its number counted from the start. */
  #top: Uint8Array;
  #topLine = 0;
  #drawnSeconds = Number.NEGATIVE_INFINITY;

  constructor(canvas: HTMLCanvasElement, { frequencies }: Spectrogram, scale: Scale, levels: Axis) {
    const { width, height } = scale;
    this.#context = placeOverPlot(canvas, scale);
    this.#lines = new HeatLines(frequencies, scale.frequency, levels.range, width);
    this.#image = new ImageData(width, height);
    this.#width = width;
    this.#height = height;
    this.#top = new Uint8Array(width);
    this.#put(new Uint8Array(width * height));
  }

  /** Draws those rows that it has not drawn yet. The newest is at the top, and the picture moves down by whole lines. */
  addLive(all: readonly SpectrogramRow[], seconds: number): void {
    const rows = all.slice(all.findLastIndex(({ toSeconds }) => toSeconds <= this.#drawnSeconds) + 1);
    if (rows.length === 0) return;
    this.#drawnSeconds = endSecondsOf(rows);
    const perSecond = this.#height / seconds;
    const topLine = Math.floor(rows[rows.length - 1].toSeconds * perSecond);
    const moved = Math.min(this.#height, topLine - this.#topLine);
    const shades = new Uint8Array(this.#width * (moved + 1));
    shades.set(this.#top, this.#width * moved);
    shadeRows(this.#lines, rows, shades, this.#width, (at) => topLine + 1 - at * perSecond);
    // Drawing the canvas onto itself would take ten times as long.
    this.#image.data.copyWithin(4 * this.#width * moved, 0);
    this.#put(shades);
    this.#top = shades.slice(0, this.#width);
    this.#topLine = topLine;
  }

  #put(shades: Uint8Array): void {
    this.#image.data.set(toPixels(shades.subarray(0, this.#width * this.#height)));
    this.#context.putImageData(this.#image, 0, 0);
  }
}

function placeOverPlot(
  canvas: HTMLCanvasElement,
  { left, top, width, height, ratio }: Scale,
): CanvasRenderingContext2D {
  Object.assign(canvas, { width, height });
  for (const [side, pixels] of Object.entries({ left, top, width, height }))
    canvas.style.setProperty(side, `${pixels / ratio}px`);
  return canvas.getContext("2d") as CanvasRenderingContext2D;
}

/** Draws the spectrogram of a whole file or series, with time from left to right. */
export function drawStill(canvas: HTMLCanvasElement, spectrogram: Spectrogram, scale: Scale, levels: Axis): void {
  const pixels = toPixels(shadesAcross(spectrogram, scale, levels.range));
  placeOverPlot(canvas, scale).putImageData(new ImageData(pixels, scale.width), 0, 0);
}

/**
 * Draws the axes, and the colour scale on the right. A live spectrogram uses the frequency axis of the plot above it.
 */
export function drawHeatAxes(context: CanvasRenderingContext2D, scale: Scale, levels: Axis, isOverview: boolean): void {
  const { left, right, top, bottom, width, height, ratio } = scale;
  const labelSpacing = (30 * ratio) / height;
  context.fillStyle = colour("muted");
  context.textAlign = "right";
  for (const { value, label } of isOverview
    ? frequencyTicks(scale.level, labelSpacing / 2)
    : linearTicks(scale.level, labelSpacing))
    if (label) context.fillText(isOverview ? label : `${label} s`, left - 6 * ratio, scale.y(value), left - 8 * ratio);
  context.textAlign = "center";
  for (const { value, label } of isOverview ? linearTicks(scale.frequency, (64 * ratio) / width) : [])
    if (label)
      context.fillText(
        scale.frequency.range.to > 120 ? formatClock(value) : `${label} s`,
        scale.x(value),
        bottom + 15 * ratio,
      );
  context.textAlign = "left";
  for (const { value, label } of linearTicks(levels, labelSpacing)) {
    if (label) context.fillText(label, right + 10 * ratio, bottom - levels.shareOf(value) * height, 25 * ratio);
  }
  const bar = context.createLinearGradient(0, bottom, 0, top);
  for (let step = 0; step <= 16; step++) bar.addColorStop(step / 16, heatColour(step / 16));
  context.fillStyle = bar;
  context.fillRect(right + 3 * ratio, top, 5 * ratio, height);
}
