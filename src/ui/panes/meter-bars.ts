import type { Level } from "../../analysis/meters/level.ts";
import { formatNumber } from "../../charts/readouts.ts";
import type { Surface } from "../../charts/scale.ts";
import { colour } from "../plots/canvas.ts";
import { channelColour } from "../state/trace.ts";

const FLOOR_DB = -90;

function layoutOf({ height, pixelRatio }: Surface) {
  const pixels = (css: number) => Math.round(css * pixelRatio);
  const [top, bottom, left] = [pixels(14), height - pixels(8), pixels(36)];
  const y = (db: number) => Math.round(top + (bottom - top) * Math.max(0, Math.min(1, db / FLOOR_DB)));
  return { pixels, top, bottom, left, y };
}

export function drawMeterScale(context: CanvasRenderingContext2D, surface: Surface): void {
  const { pixels, left, y } = layoutOf(surface);
  context.textAlign = "right";
  context.fillStyle = colour("muted");
  for (let db = 0; db >= FLOOR_DB; db -= surface.height > pixels(240) ? 10 : 30) {
    context.fillText(formatNumber(db, 0), left - pixels(6), y(db));
  }
}

/**
 * Redraws the bars beside the scale: a solid bar for the RMS level, a pale one for the peak, and a line for the held
 * peak.
 */
export function drawMeterBars(context: CanvasRenderingContext2D, surface: Surface, meters: readonly Level[]): void {
  const { pixels, top, bottom, left, y } = layoutOf(surface);
  const { width, height } = surface;
  context.clearRect(left, 0, width - left, height);
  const count = Math.max(1, meters.length);
  const pitch = Math.floor((width - left - pixels(8)) / count);
  const gap = Math.min(pixels(4), Math.ceil(pitch / 5));
  for (let channel = 0; channel < count; channel++) {
    const bar = (fill: string, from: number, to = bottom) => {
      context.fillStyle = fill;
      context.fillRect(left + channel * pitch, from, pitch - gap, to - from);
    };
    bar(colour("grid"), top);
    if (channel >= meters.length) continue;
    const { rmsDb, peakDb, heldPeakDb } = meters[channel];
    const barColour = channelColour(channel);
    bar(colour(barColour, 0.25), y(peakDb));
    bar(colour(barColour, 0.75), y(rmsDb));
    if (heldPeakDb > FLOOR_DB) bar(colour("text"), y(heldPeakDb), y(heldPeakDb) + pixels(1.5));
  }
}
