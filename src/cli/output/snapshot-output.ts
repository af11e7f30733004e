import type { Spectrogram } from "../../analysis/spectrum/spectrogram.ts";
import type { AxisOptions } from "../../charts/frequency-axis.ts";
import { levelSvg } from "../../charts/level-chart.ts";
import { type ChartOptions, chartOf } from "../../charts/snapshot-chart.ts";

import { spectrumSvg } from "../../charts/svg.ts";
import type { Bitmap, Titles } from "../../charts/svg-frame.ts";
import { titleOf } from "../../formats/snapshot/curves.ts";
import { type LevelTable, levelCsv } from "../../formats/snapshot/level-table.ts";
import { type Snapshot, serializeSnapshot } from "../../formats/snapshot/schema.ts";
import { toCsv, toFrd } from "../../formats/snapshot/tables.ts";
import { InputError } from "../../input-error.ts";
import { channelOf } from "../options/arguments.ts";
import { say } from "../process/terminal.ts";
import { formatOf, writeOutput } from "./output-file.ts";

export const PICTURE_FORMATS = ["svg", "png"] as const;
export const TABLE_FORMATS = ["csv", ...PICTURE_FORMATS] as const;
export const SNAPSHOT_FORMATS = ["json", "csv", "txt", "frd", ...PICTURE_FORMATS] as const;

/** Writes a snapshot in the format that the extension names. With `channel`, it writes only that channel. */
export async function saveSnapshot(
  path: string,
  snapshot: Snapshot,
  { channel, ...picture }: ChartOptions & { channel?: string } = {},
): Promise<void> {
  const asBands = picture.bands !== undefined;
  const names = snapshot.channels.map(({ name }) => name);
  const channels =
    channel === undefined ? snapshot.channels : [snapshot.channels[channelOf(channel, names, titleOf(snapshot))]];
  const chosen = { ...snapshot, channels };
  const format = formatOf(path, SNAPSHOT_FORMATS);
  if (format === "svg" || format === "png") return savePicture(path, spectrumSvg(chartOf(chosen, picture)));
  if (format === "json") return writeOutput(path, serializeSnapshot(chosen));
  if (format === "csv") return writeOutput(path, toCsv(chosen, asBands));
  if (channels.length > 1)
    say(`${path} holds only the first of ${channels.length} channels. Choose another with --channel.`);
  await writeOutput(path, toFrd(chosen, 0, asBands));
}

export async function saveSpectrogram(
  path: string,
  spectrogram: Spectrogram,
  { source = "", analysis }: Snapshot,
  choice: AxisOptions,
): Promise<void> {
  const { spectrogramPicture } = await import("../../charts/spectrogram-svg.ts");
  const subtitle = `FFT ${analysis?.size}, ${analysis?.window}, the highest level of all channels`;
  const { bitmap, svg } = spectrogramPicture(spectrogram, { title: source, subtitle }, choice);
  if (formatOf(path, PICTURE_FORMATS) === "png") return savePicture(path, svg(), bitmap);
  const { encodePng } = await import("./png-encoder.ts");
  await savePicture(path, svg(`data:image/png;base64,${encodePng(bitmap).toString("base64")}`));
}

export async function saveLevels(path: string, table: LevelTable, titles: Titles): Promise<void> {
  if (table.seconds.length === 0)
    throw new InputError(`${titles.title} is too short for a level over time, which has a row for each 0.1 s.`);
  if (formatOf(path, TABLE_FORMATS) === "csv") await writeOutput(path, levelCsv(table));
  else await savePicture(path, levelSvg(table, titles));
}

export async function savePicture(path: string, svg: string, bitmap?: Bitmap): Promise<void> {
  const isSvg = formatOf(path, PICTURE_FORMATS) === "svg";
  await writeOutput(path, isSvg ? svg : await (await import("./svg-to-png.ts")).svgToPng(svg, bitmap));
}
