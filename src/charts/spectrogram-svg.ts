import { mergeRowsBetween, type Spectrogram, STEPS_PER_DB } from "../analysis/spectrum/spectrogram.ts";
import { Axis } from "./axis.ts";
import { type AxisOptions, frequencyAxisFor } from "./frequency-axis.ts";
import { heatColour, spectrogramShades, toPixels } from "./heat.ts";
import {
  type Bitmap,
  FREQUENCY_TITLE,
  MUTED,
  svgBox,
  svgDocument,
  svgScale,
  svgText,
  type Titles,
} from "./svg-frame.ts";
import { hasLabel } from "./ticks.ts";
import { extremesOf, fitLevelAxis } from "./trace.ts";

const SPAN_DB = 100;

/**
 * Draws a spectrogram with time from left to right. The result's `svg` function takes the URL of an image that holds
 * the bitmap. Without a URL, it leaves the plot area empty.
 */
export function spectrogramPicture(
  { frequencies, unit, rows, bins }: Spectrogram,
  titles: Titles,
  options: AxisOptions,
): { bitmap: Bitmap; svg(url?: string): string } {
  const seconds = rows[rows.length - 1].toSeconds;
  const maxima = Float32Array.from(mergeRowsBetween(rows, 0, seconds)?.levels ?? [], (steps) => steps / STEPS_PER_DB);
  const frequency = frequencyAxisFor([{ frequencies, levels: maxima, bins }], options);
  const levels = fitLevelAxis(extremesOf([{ x: frequencies, y: maxima }], frequency), SPAN_DB);
  const scale = svgScale(new Axis({ from: 0, to: seconds }), frequency);
  const { left, top, right, width, height } = scale;
  const data = toPixels(spectrogramShades({ frequencies, rows }, scale, levels.range));
  const stops = Array.from(
    { length: 17 },
    (_, step) => `<stop offset="${step / 16}" stop-color="${heatColour(1 - step / 16)}"/>`,
  );
  const levelTicks = svgScale(scale.xAxis, levels).yTicks(40).filter(hasLabel);
  const svg = (url?: string) =>
    svgDocument({ ...titles, scale, xTitle: "Time (s)", yTitle: FREQUENCY_TITLE }, [
      url ? `<image ${svgBox(left, top, width, height)} image-rendering="optimizeSpeed" href="${url}"/>` : "",
      `<linearGradient id="heat" x2="0" y2="1">${stops.join("")}</linearGradient><rect ${svgBox(right + 16, top, 14, height)} fill="url(#heat)"/>`,
      svgText(right + 16, top - 12, unit, `fill="${MUTED}"`),
      ...levelTicks.map(({ position, label }) => svgText(right + 36, position + 4, label, `fill="${MUTED}"`)),
    ]);
  return { bitmap: { left, top, width, height, data }, svg };
}
