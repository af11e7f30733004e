import type { Axis } from "./axis.ts";
import { linearTicks, type Tick } from "./ticks.ts";

/** The size of a canvas in device pixels. */
export interface Surface {
  readonly width: number;
  readonly height: number;
  /** Device pixels per CSS pixel. */
  readonly pixelRatio: number;
}

/** A tick with its x or y coordinate in device pixels. */
export type PlacedTick = Tick & { readonly position: number };

/** The space between the plot area and the edges of its canvas, in CSS pixels. */
export const MARGIN = { left: 46, right: 36, top: 8, bottom: 26 };

/** Maps the values of two axes to device pixels. Traces, the grid, cursors and handles all use this one mapping. */
export class Scale {
  readonly xAxis: Axis;
  readonly yAxis: Axis;
  readonly pixelRatio: number;
  /** The edges of the plot area. */
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;

  constructor(xAxis: Axis, yAxis: Axis, { width, height, pixelRatio }: Surface, margin = MARGIN) {
    this.xAxis = xAxis;
    this.yAxis = yAxis;
    this.pixelRatio = pixelRatio;
    this.left = Math.round(margin.left * pixelRatio);
    this.right = Math.max(this.left + 1, width - Math.round(margin.right * pixelRatio));
    this.top = Math.round(margin.top * pixelRatio);
    this.bottom = Math.max(this.top + 1, height - Math.round(margin.bottom * pixelRatio));
  }

  get width(): number {
    return this.right - this.left;
  }

  get height(): number {
    return this.bottom - this.top;
  }

  x(value: number): number {
    return this.left + this.xAxis.fractionOf(value) * this.width;
  }

  y(value: number): number {
    return this.bottom - this.yAxis.fractionOf(value) * this.height;
  }

  /** `labelSpacing` is the minimum distance between labels, in CSS pixels. */
  xTicks(labelSpacing: number, ticksOf = linearTicks): PlacedTick[] {
    const ticks = ticksOf(this.xAxis, (labelSpacing * this.pixelRatio) / this.width);
    return ticks.map((tick) => ({ ...tick, position: this.x(tick.value) }));
  }

  yTicks(labelSpacing: number, ticksOf = linearTicks): PlacedTick[] {
    const ticks = ticksOf(this.yAxis, (labelSpacing * this.pixelRatio) / this.height);
    return ticks.map((tick) => ({ ...tick, position: this.y(tick.value) }));
  }

  /** Returns a pointer's position as fractions of the two axes, from 0 to 1 inside the plot. `box` bounds the canvas. */
  fractionsAt(pointer: { clientX: number; clientY: number }, box: { left: number; top: number }) {
    return {
      x: ((pointer.clientX - box.left) * this.pixelRatio - this.left) / this.width,
      y: (this.bottom - (pointer.clientY - box.top) * this.pixelRatio) / this.height,
    };
  }
}
