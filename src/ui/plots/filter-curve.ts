/** The filter on the plot. It has a gain axis of its own, on the right. */

import type { RunningFilter } from "../../engine/live-filter.ts";
import { DEFAULT_ATTENUATION_DB } from "../../filter/design/pass.ts";
import { binsOf } from "../live-traces.ts";
import { Axis, type Range } from "./axis.ts";
import { colour } from "./canvas.ts";
import { Scale, type Surface } from "./scale.ts";
import { linearTicks } from "./ticks.ts";
import { drawTraces, type Trace } from "./trace.ts";

const UNLIMITED = { min: Number.NEGATIVE_INFINITY, max: Number.POSITIVE_INFINITY, leastSpan: 0 };
const TRUE_STEREO = ["L→L", "L→R", "R→L", "R→R"];

/** It moves in large steps, so that it stands still under a drag. */
function gainRange({ filter: { shape, gainDb }, report }: RunningFilter): Range {
  const top = 20 * Math.ceil(((report?.peakGainDb ?? 0) + 5) / 20);
  if (shape.kind === "pass") return { from: top - 40 - (shape.attenuationDb ?? DEFAULT_ATTENUATION_DB), to: top };
  if (shape.kind === "impulse") return { from: top - 60, to: top };
  const gains = [...shape.bands.map((band) => band.gainDb), ...(shape.curve?.levels ?? [])];
  const reach = 30 * Math.ceil(gains.reduce((most, gain) => Math.max(most, Math.abs(gain + gainDb)), 1) / 30);
  return { from: -reach, to: reach };
}

export function gainScale(running: RunningFilter, frequency: Axis, surface: Surface): Scale {
  return new Scale({ frequency, level: new Axis(gainRange(running), UNLIMITED) }, surface);
}

export function filterTraces({ report }: RunningFilter, bypassed: boolean): Trace[] {
  const all = report?.levels ?? [];
  const distinct = all.length === 2 && all[0].every((level, bin) => level === all[1][bin]) ? all.slice(0, 1) : all;
  const names = distinct.length === 4 ? TRUE_STEREO : distinct.length === 2 ? ["left", "right"] : [""];
  return distinct.map((levels, channel) => ({
    name: `Filter ${names[channel]}`.trim(),
    colour: "filter",
    frequencies: binsOf(2 * (levels.length - 1), report?.sampleRate ?? 0),
    levels,
    unit: "dB",
    style: bypassed || channel > 0 ? "faint" : "line",
  }));
}

export function drawFilter(context: CanvasRenderingContext2D, scale: Scale, traces: readonly Trace[]): void {
  drawTraces(context, scale, traces);
  context.fillStyle = colour("filter");
  context.textAlign = "left";
  for (const { value, label } of linearTicks(scale.level, (36 * scale.ratio) / scale.height)) {
    if (label) context.fillText(value > 0 ? `+${label}` : label, scale.right + 5 * scale.ratio, scale.y(value));
  }
}
