import type { LevelTable } from "../formats/snapshot/level-table.ts";
import { Axis } from "./axis.ts";
import { lineChartSvg } from "./svg.ts";
import { svgScale, type Titles } from "./svg-frame.ts";
import { extremesOf, fitLevelAxis } from "./trace.ts";

const TIME_UNITS = [
  ["h", 3600],
  ["min", 60],
  ["s", 1],
] as const;
const SPAN_DB = { min: 20, max: 80 };

/** Draws levels over time as SVG. */
export function levelSvg({ seconds, columns }: LevelTable, titles: Titles): string {
  const duration = seconds[seconds.length - 1] || 1;
  const [timeUnit, unitSeconds] = TIME_UNITS.find(([, each]) => duration > 5 * each) ?? TIME_UNITS[2];
  const shown = columns.filter(({ minor }) => !minor);
  const x = seconds.map((time) => time / unitSeconds);
  const traces = shown.map(({ name, levels }) => ({ name, x, y: levels }));
  const time = new Axis({ from: 0, to: duration / unitSeconds });
  const scale = svgScale(time, fitLevelAxis(extremesOf(traces, time), SPAN_DB.min, SPAN_DB.max));
  const units = [...new Set(shown.map(({ unit }) => unit))].join(", ");
  return lineChartSvg({ ...titles, scale, xTitle: `Time (${timeUnit})`, yTitle: `Level (${units})` }, traces);
}
