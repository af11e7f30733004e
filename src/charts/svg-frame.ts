/** The parts that all SVG charts share: titles, axes and a grid. */

import { plainText } from "../formats/snapshot/tables.ts";
import type { Axis } from "./axis.ts";
import { Scale } from "./scale.ts";
import { frequencyTicks, hasLabel, type Tick } from "./ticks.ts";

export const SVG_SIZE = { width: 1200, height: 700, pixelRatio: 1 };
const MARGIN = { left: 76, right: 96, top: 92, bottom: 56 };
export const MUTED = "#535e6e";
export const FREQUENCY_TITLE = "Frequency (Hz)";
export const BACKGROUND = `<rect width="${SVG_SIZE.width}" height="${SVG_SIZE.height}" fill="#fff"/>`;

export interface Titles {
  readonly title: string;
  readonly subtitle: string;
}

/** RGBA pixels that cover a rectangle of a chart. */
export interface Bitmap {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;
}

export interface Frame extends Titles {
  readonly scale: Scale;
  readonly xTitle: string;
  readonly yTitle: string;
}

export const svgScale = (xAxis: Axis, yAxis: Axis): Scale => new Scale(xAxis, yAxis, SVG_SIZE, MARGIN);

const escapeXml = (text: string) => plainText(text).replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
export const truncate = (text: string, length: number): string =>
  [...text].length > length ? `${[...text].slice(0, length - 1).join("")}…` : text;
export const svgText = (x: number, y: number, text: string, attributes = ""): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escapeXml(text)}</text>`;
export const svgBox = (x: number, y: number, width: number, height: number): string =>
  `x="${x.toFixed(1)}" y="${y.toFixed(1)}" width="${width}" height="${height}"`;

const ticksOf = ({ scale, xTitle, yTitle }: Frame) => ({
  x: xTitle === FREQUENCY_TITLE ? scale.xTicks(48, frequencyTicks) : scale.xTicks(64),
  y: yTitle === FREQUENCY_TITLE ? scale.yTicks(30, frequencyTicks) : scale.yTicks(30),
});

export function svgGrid(frame: Frame): string {
  const { left, right, top, bottom } = frame.scale;
  const { x, y } = ticksOf(frame);
  const line = (path: string, { label }: Tick) => `<path d="${path}" stroke="${label ? "#d3d9e1" : "#f0f2f6"}"/>`;
  return [
    ...x.map((tick) => line(`M${tick.position.toFixed(1)} ${top}V${bottom}`, tick)),
    ...y.map((tick) => line(`M${left} ${tick.position.toFixed(1)}H${right}`, tick)),
  ].join("");
}

export function svgDocument(frame: Frame, content: readonly string[]): string {
  const { scale, title, subtitle, xTitle, yTitle } = frame;
  const { width, height } = SVG_SIZE;
  const { x, y } = ticksOf(frame);
  const middle = (scale.top + scale.bottom) / 2;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Inter, sans-serif" font-size="13">`,
    `<title>${escapeXml(title)}</title>${BACKGROUND}`,
    // The bundled typeface has no arrow.
    svgText(scale.left, 34, truncate(title.replaceAll("→", "to"), 100), 'font-size="19"'),
    ...content,
    `<g fill="${MUTED}">${svgText(scale.left, 55, truncate(subtitle, 160))}`,
    ...x
      .filter(hasLabel)
      .map(({ position, label }) => svgText(position, scale.bottom + 19, label, 'text-anchor="middle"')),
    ...y
      .filter(hasLabel)
      .map(({ position, label }) => svgText(scale.left - 8, position + 4, label, 'text-anchor="end"')),
    svgText((scale.left + scale.right) / 2, height - 14, xTitle, 'text-anchor="middle"'),
    svgText(22, middle, yTitle, `text-anchor="middle" transform="rotate(-90 22 ${middle})"`),
    "</g></svg>\n",
  ].join("\n");
}
