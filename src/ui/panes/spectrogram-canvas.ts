import type { Spectrogram, SpectrogramRow } from "../../analysis/spectrum/spectrogram.ts";
import type { Axis } from "../../charts/axis.ts";
import { heatColour, SpectrumShader, spectrogramShades, toPixels } from "../../charts/heat.ts";
import { formatClock } from "../../charts/readouts.ts";
import type { Scale } from "../../charts/scale.ts";
import { frequencyTicks, hasLabel, linearTicks } from "../../charts/ticks.ts";
import { colour } from "../plots/canvas.ts";
import { endSecondsOf } from "../state/spectrograms.ts";

/** Draws a live spectrogram on a canvas as large as the plot, with one line of pixels for each step of time. */
export class SpectrogramCanvas {
  readonly #context: CanvasRenderingContext2D;
  readonly #image: ImageData;
  readonly #shader: SpectrumShader;
  /** The top line of pixels, which the next row may still brighten, and its number counted from the start. */
  #top: Uint8Array;
  #topLine = 0;
  #drawnSeconds = Number.NEGATIVE_INFINITY;

  constructor(canvas: HTMLCanvasElement, { frequencies }: Spectrogram, scale: Scale, levels: Axis) {
    const { width, height } = scale;
    this.#context = placeOverPlot(canvas, scale);
    this.#shader = new SpectrumShader(frequencies, scale.xAxis, levels.range, width);
    this.#image = new ImageData(width, height);
    this.#top = new Uint8Array(width);
    this.#put(new Uint8Array(width * height));
  }

  /** Draws those rows that it has not drawn yet. The newest is at the top, and the picture moves down by whole lines. */
  addLive(all: readonly SpectrogramRow[], seconds: number): void {
    const rows = all.slice(all.findLastIndex(({ toSeconds }) => toSeconds <= this.#drawnSeconds) + 1);
    if (rows.length === 0) return;
    this.#drawnSeconds = endSecondsOf(rows);
    const { width, height } = this.#image;
    const perSecond = height / seconds;
    const topLine = Math.floor(rows[rows.length - 1].toSeconds * perSecond);
    const moved = Math.min(height, topLine - this.#topLine);
    const shades = new Uint8Array(width * (moved + 1));
    shades.set(this.#top, width * moved);
    this.#shader.shadeRows(rows, shades, (at) => topLine + 1 - at * perSecond);
    // Drawing the canvas onto itself would take ten times as long.
    this.#image.data.copyWithin(4 * width * moved, 0);
    this.#put(shades);
    this.#top = shades.slice(0, width);
    this.#topLine = topLine;
  }

  #put(shades: Uint8Array): void {
    this.#image.data.set(toPixels(shades.subarray(0, this.#image.width * this.#image.height)));
    this.#context.putImageData(this.#image, 0, 0);
  }
}

function placeOverPlot(
  canvas: HTMLCanvasElement,
  { left, top, width, height, pixelRatio }: Scale,
): CanvasRenderingContext2D {
  Object.assign(canvas, { width, height });
  for (const [side, pixels] of Object.entries({ left, top, width, height }))
    canvas.style.setProperty(side, `${pixels / pixelRatio}px`);
  return canvas.getContext("2d") as CanvasRenderingContext2D;
}

/** Draws the spectrogram of a whole file or series, with time from left to right. */
export function drawFullSpectrogram(
  canvas: HTMLCanvasElement,
  spectrogram: Spectrogram,
  scale: Scale,
  levels: Axis,
): void {
  const pixels = toPixels(spectrogramShades(spectrogram, scale, levels.range));
  placeOverPlot(canvas, scale).putImageData(new ImageData(pixels, scale.width), 0, 0);
}

/**
 * Draws the axes, and the colour scale on the right. A live spectrogram uses the frequency axis of the plot above it.
 */
export function drawSpectrogramAxes(
  context: CanvasRenderingContext2D,
  scale: Scale,
  levels: Axis,
  isFullSpectrogram: boolean,
): void {
  const { left, right, top, bottom, height, pixelRatio } = scale;
  context.fillStyle = colour("muted");
  context.textAlign = "right";
  for (const { position, label } of (isFullSpectrogram ? scale.yTicks(15, frequencyTicks) : scale.yTicks(30)).filter(
    hasLabel,
  ))
    context.fillText(isFullSpectrogram ? label : `${label} s`, left - 6 * pixelRatio, position, left - 8 * pixelRatio);
  context.textAlign = "center";
  for (const { value, position, label } of isFullSpectrogram ? scale.xTicks(64).filter(hasLabel) : [])
    context.fillText(
      scale.xAxis.range.to > 120 ? formatClock(value) : `${label} s`,
      position,
      bottom + 15 * pixelRatio,
    );
  context.textAlign = "left";
  for (const { value, label } of linearTicks(levels, (30 * pixelRatio) / height).filter(hasLabel))
    context.fillText(label, right + 10 * pixelRatio, bottom - levels.fractionOf(value) * height, 25 * pixelRatio);
  const bar = context.createLinearGradient(0, bottom, 0, top);
  for (let step = 0; step <= 16; step++) bar.addColorStop(step / 16, heatColour(step / 16));
  context.fillStyle = bar;
  context.fillRect(right + 3 * pixelRatio, top, 5 * pixelRatio, height);
}
