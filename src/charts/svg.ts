/** Labelled line charts for reports, as SVG. */

import type { LevelCurve } from "../dsp/level-curve.ts";
import { Axis, UNLIMITED } from "./axis.ts";
import { columnsOf } from "./columns.ts";
import { frequencyAxisFor } from "./frequency-axis.ts";
import type { Scale } from "./scale.ts";
import {
  FREQUENCY_TITLE,
  type Frame,
  fittingRange,
  shortened,
  svgBox,
  svgGrid,
  svgNumber,
  svgPicture,
  svgScale,
  svgText,
  type Titles,
} from "./svg-frame.ts";

/** `x` rises. The line has a gap where `y` is NaN. */
export interface Line {
  readonly name: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** A dashed line has the colour of the line before it, and no name in the legend. */
  readonly dashed?: boolean;
  readonly colour?: string;
}

export interface Chart extends Titles {
  readonly unit: string;
  readonly curves: readonly (LevelCurve & { readonly name: string })[];
  /** By default the band in which the sound lies, and 120 dB down from the top of the curves. */
  readonly frequency?: Axis;
  readonly level?: Axis;
}

/** From Okabe and Ito's set, which stays apart for colour-blind eyes. */
const INKS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

/** Where the colours run through a map, the legend need not name every line. */
const MAX_NAMES = 11;

export function spectrumSvg({ unit, curves, frequency = frequencyAxisFor(curves), level, ...titles }: Chart): string {
  const lines = curves.map(({ name, frequencies, levels }) => ({ name, x: frequencies, y: levels }));
  const upright = level ?? new Axis(fittingRange(extremesOf(lines, frequency).to, unit === "dB" ? 60 : 120), UNLIMITED);
  const frame = {
    ...titles,
    scale: svgScale(frequency, upright),
    acrossTitle: FREQUENCY_TITLE,
    uprightTitle: `Level (${unit})`,
  };
  return linesSvg(frame, lines);
}

/** The lowest and the highest value in view. */
export function extremesOf(lines: readonly Line[], { range }: Axis): { from: number; to: number } {
  let [from, to] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const { x, y } of lines) {
    for (let point = 0; point < x.length; point++) {
      if (x[point + 1] < range.from || x[point - 1] > range.to || Number.isNaN(y[point])) continue;
      [from, to] = [Math.min(from, y[point]), Math.max(to, y[point])];
    }
  }
  return from <= to ? { from, to } : { from: 0, to: 0 };
}

export function linesSvg(frame: Frame, lines: readonly Line[]): string {
  const { scale } = frame;
  const named = lines.filter(({ dashed }) => !dashed);
  const inkOf = (index: number) => named[index]?.colour ?? INKS[index % INKS.length];
  const paths = lines.map((line, index) => {
    const ink = inkOf(lines.slice(0, index + 1).filter(({ dashed }) => !dashed).length - 1);
    return `<path stroke="${ink}"${line.dashed ? ' stroke-dasharray="3 4"' : ""} d="${pathOf(line, scale)}"/>`;
  });
  const step = named.every(({ colour }) => colour) ? Math.ceil(named.length / MAX_NAMES) : 1;
  const room = Math.min(220, scale.width / named.length);
  const legend = named.flatMap(({ name }, index) =>
    index % step > 0
      ? []
      : svgText(
          scale.left + index * room,
          scale.top - 12,
          `— ${shortened(name, Math.max(3, Math.floor((step * room) / 7.5) - 2))}`,
          `fill="${inkOf(index)}"`,
        ),
  );
  return svgPicture(frame, [
    svgGrid(frame),
    `<clipPath id="plot"><rect ${svgBox(scale.left, scale.top, scale.width, scale.height)}/></clipPath>`,
    `<g clip-path="url(#plot)" fill="none" stroke-width="1.2" stroke-linejoin="round" stroke-linecap="round">${paths.reverse().join("")}</g>`,
    ...legend,
  ]);
}

/** Through the lowest and the highest point of each column of pixels. */
function pathOf({ x, y }: Line, scale: Scale): string {
  const { x: places, starts } = columnsOf(x, scale);
  let drawing = false;
  return places
    .map((place, column) => {
      const own = Array.from({ length: starts[column + 1] - starts[column] }, (_, n) => y[starts[column] + n]).filter(
        (value) => !Number.isNaN(value),
      );
      const start = drawing ? "L" : "M";
      drawing = own.length > 0;
      if (!drawing) return "";
      const extremes = [Math.min, Math.max].map((pick) => own.reduce((a, b) => pick(a, b)));
      const points = [...new Set(own.filter((value) => extremes.includes(value)))].map(
        (value) => `${svgNumber(place)},${svgNumber(scale.y(value))}`,
      );
      // A point that stands alone shows as a dot.
      return `${start}${points.join(" ")}${start === "M" ? "h0" : ""}`;
    })
    .join("");
}
