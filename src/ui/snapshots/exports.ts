/** Exports snapshots and plots as files that the user downloads. */

import { chartOf } from "../../charts/snapshot-chart.ts";
import { type SpectrumChart, spectrumSvg } from "../../charts/svg.ts";
import { SVG_SIZE } from "../../charts/svg-frame.ts";
import { type Snapshot, SUFFIX, serializeSnapshot } from "../../formats/snapshot/schema.ts";
import { toCsv, toFrd } from "../../formats/snapshot/tables.ts";
import { download } from "../state/files.ts";
import { overlayName } from "./overlays.ts";

export const EXPORTS = [
  ["json", "Snapshot"],
  ["csv", "CSV"],
  ["txt", "REW text"],
  ["png", "PNG"],
  ["svg", "SVG"],
] as const;
export type ExportFormat = (typeof EXPORTS)[number][0];

const PNG_ZOOM = 1.5;

/**
 * REW's text format holds only one channel, so each channel gets its own file. The name of a snapshot from a series ends
 * in its number.
 */
export async function exportSnapshot(snapshot: Snapshot, format: ExportFormat): Promise<void> {
  const name = overlayName(snapshot);
  const { channels } = snapshot;
  const named = { ...snapshot, name };
  if (format === "json") download(name + SUFFIX, serializeSnapshot(snapshot));
  else if (format === "csv") download(`${name}.csv`, toCsv(named));
  else if (format !== "txt") await exportChart(chartOf(named), format);
  else
    for (const [index, channel] of channels.entries())
      download(`${name}${channels.length > 1 ? ` ${channel.name}` : ""}.txt`, toFrd(named, index));
}

export async function exportChart(chart: SpectrumChart, format: "png" | "svg"): Promise<void> {
  const svg = spectrumSvg(chart);
  download(`${chart.title}.${format}`, format === "svg" ? svg : await toPng(svg));
}

async function toPng(svg: string): Promise<Blob> {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" })) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = new OffscreenCanvas(PNG_ZOOM * SVG_SIZE.width, PNG_ZOOM * SVG_SIZE.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}
