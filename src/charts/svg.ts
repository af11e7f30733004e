/** Labelled line charts as SVG. */

import type { Axis } from "./axis.ts";
import { svgPath } from "./line.ts";
import type { Scale } from "./scale.ts";
import {
  FREQUENCY_TITLE,
  type Frame,
  svgBox,
  svgDocument,
  svgGrid,
  svgScale,
  svgText,
  type Titles,
  truncate,
} from "./svg-frame.ts";
import { colourIndices, extremesOf, fitLevelAxis, type Trace } from "./trace.ts";

export interface SpectrumChart extends Titles {
  readonly unit: string;
  readonly traces: readonly Trace[];
  readonly frequency: Axis;
  /** By default, the axis runs down from the highest level: 120 dB for a spectrum, and 60 dB for a gain. */
  readonly level?: Axis;
  /** The region in which a difference passes a comparison. It is shaded. */
  readonly tolerance?: Tolerance;
}

export interface Tolerance {
  readonly toleranceDb: number;
  readonly fromHz: number;
  readonly toHz: number;
}

/** Colours from Okabe and Ito's palette, which colour-blind readers can tell apart. */
export const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/** If the colours come from a colour map, the legend names at most this many traces. */
const MAX_LEGEND_ENTRIES = 11;
const CHARACTER_WIDTH = 7.5;

export function spectrumSvg({ unit, traces, frequency, level, tolerance, ...titles }: SpectrumChart): string {
  const scale = svgScale(frequency, level ?? fitLevelAxis(extremesOf(traces, frequency), unit === "dB" ? 60 : 120));
  return lineChartSvg({ ...titles, scale, xTitle: FREQUENCY_TITLE, yTitle: `Level (${unit})`, tolerance }, traces);
}

function toleranceSvg(scale: Scale, { toleranceDb, fromHz, toHz }: Tolerance): string {
  const [left, top] = [scale.x(Math.max(fromHz, 1e-3)), scale.y(toleranceDb)];
  const box = svgBox(left, top, Math.round(scale.x(toHz) - left), Math.round(scale.y(-toleranceDb) - top));
  return `<rect class="tolerance" clip-path="url(#plot)" ${box} fill="#009e73" fill-opacity="0.15"/>`;
}

/** The first trace is drawn on top. `colourMap` replaces the palette, and gets 0 for the first trace and 1 for the last. */
export function lineChartSvg(
  frame: Frame & { tolerance?: Tolerance },
  traces: readonly Trace[],
  colourMap?: (fraction: number) => string,
): string {
  const { scale, tolerance } = frame;
  const solid = traces.filter(({ dashed }) => !dashed);
  const colourOf = (index: number) => colourMap?.(index / (solid.length - 1)) ?? PALETTE[index % PALETTE.length];
  const colours = colourIndices(traces).map(colourOf);
  const paths = traces.map(
    (trace, index) =>
      `<path stroke="${colours[index]}"${trace.dashed ? ' stroke-dasharray="3 4"' : ""} d="${svgPath(trace, scale)}"/>`,
  );
  const step = colourMap ? Math.ceil(solid.length / MAX_LEGEND_ENTRIES) : 1;
  const entryWidth = Math.min(220, scale.width / solid.length);
  const maxLength = Math.max(3, Math.floor((step * entryWidth) / CHARACTER_WIDTH) - 2);
  const legend = solid.map(({ name }, index) =>
    svgText(
      scale.left + index * entryWidth,
      scale.top - 12,
      `— ${truncate(name, maxLength)}`,
      `fill="${colourOf(index)}"`,
    ),
  );
  return svgDocument(frame, [
    svgGrid(frame),
    `<clipPath id="plot"><rect ${svgBox(scale.left, scale.top, scale.width, scale.height)}/></clipPath>`,
    ...(tolerance ? [toleranceSvg(scale, tolerance)] : []),
    `<g clip-path="url(#plot)" fill="none" stroke-width="1.2" stroke-linejoin="round" stroke-linecap="round">${paths.reverse().join("")}</g>`,
    ...legend.filter((_, index) => index % step === 0),
  ]);
}
