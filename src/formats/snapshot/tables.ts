/** Writes a snapshot's numbers as CSV or FRD text, and reads such tables back. */

import { SILENCE_DB } from "../../dsp/decibels.ts";
import type { Warn } from "../../input-error.ts";
import { readCurveTable } from "../curve-file.ts";
import { readColumns } from "../text/columns.ts";
import { readCurves } from "../text/curve.ts";
import type { TextFile } from "../text/lines.ts";
import { SNAPSHOT_HEADER } from "./build.ts";
import { baseUnit, titleOf, unitOfSnapshot } from "./curves.ts";
import type { Snapshot, SnapshotChannel } from "./schema.ts";

const FIRST_TITLE = "Frequency (Hz)";

/** Puts text on one line, and replaces its control characters with spaces. */
export const plainText = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\u2028\u2029\ufffe\uffff]+/gu, " ");

/** A spreadsheet would run a cell that starts like a formula, unless an apostrophe comes first. */
const csvCell = (text: string) =>
  `"${plainText(text)
    .replace(/^(?=\s*[=+\-@])/, "'")
    .replaceAll('"', '""')}"`;

/** Writes one row for each bin, or one for each band if `asBands` is true and the snapshot has bands. */
export function toCsv(snapshot: Snapshot, asBands = false): string {
  const bands = asBands ? snapshot.channels[0].bands : undefined;
  const unit = bands ? baseUnit(snapshot) : unitOfSnapshot(snapshot);
  const columns = snapshot.channels.flatMap((channel) => {
    const title = [titleOf(snapshot), channel.name].filter(Boolean).join(": ");
    const all = bands
      ? { [`(${unit})`]: channel.bands?.map(({ level }) => level) }
      : {
          [`(${unit})`]: channel.levels,
          [`maximum (${unit})`]: channel.maxima,
          "phase (degrees)": channel.phase,
          "coherence (0 to 1)": channel.coherence,
        };
    return Object.entries(all).flatMap(([ending, values]) => (values ? [{ title: `${title} ${ending}`, values }] : []));
  });
  const rows = (bands?.map(({ frequency }) => frequency) ?? snapshot.frequencies).map((hz, row) => [
    hz,
    ...columns.map(({ values }) => values[row]),
  ]);
  return csvOf(
    FIRST_TITLE,
    columns.map(({ title }) => title),
    rows,
  );
}

/** Every title except the first is escaped, because it may hold a user's text. */
export function csvOf(
  firstTitle: string,
  titles: readonly string[],
  rows: readonly (readonly (number | string)[])[],
): string {
  // The byte order mark tells a spreadsheet that the names are UTF-8. It is left out if they are plain ASCII.
  const header = [firstTitle, ...titles.map(csvCell)].join();
  return `${/[^ -~]/.test(header) ? "\ufeff" : ""}${[header, ...rows.map((row) => row.join())].join("\r\n")}\r\n`;
}

/**
 * Writes one channel as REW and speaker design programs read it. 0 Hz is left out, because their axes are logarithmic.
 */
export function toFrd(snapshot: Snapshot, channel = 0, asBands = false): string {
  const { name, levels, phase, bands } = snapshot.channels[channel];
  const points =
    asBands && bands
      ? bands.map(({ frequency, level }) => [frequency, level])
      : snapshot.frequencies.map((hz, point) => [hz, levels[point], ...(phase ? [phase[point]] : [])]);
  const comments = [
    `Measurement: ${[titleOf(snapshot), name].filter(Boolean).join(": ")}`,
    ...(snapshot.note ? [`Note: ${snapshot.note}`] : []),
    ...(snapshot.time ? [`Dated: ${snapshot.time}`] : []),
    `Freq(Hz) Level(${asBands && bands ? baseUnit(snapshot) : unitOfSnapshot(snapshot)})${phase ? " Phase(degrees)" : ""}`,
  ];
  return `${[...comments.map((text) => `* ${plainText(text)}`), ...points.filter(([hz]) => hz > 0).map((point) => point.join(" "))].join("\n")}\n`;
}

/** Reads a table as a snapshot, in which each column of levels becomes a channel. */
export function readResponse(file: TextFile, note: Warn): Snapshot {
  const table = readCurveTable(file);
  const { curves, notes } = readCurves(table, readColumns(table), "measurement");
  for (const each of notes) note(`${file.name}: ${each}`);
  const [{ frequencies, title: firstTitle }] = curves;
  const unit =
    /\((dB(?:FS| SPL)?(?:\([AC]\))?(?:\/Hz)?)\)/.exec(firstTitle || (table.header.at(-1)?.text ?? ""))?.[1] ?? "dB";
  const several = curves.filter(({ role }) => role === "value").length > 1;
  const channels: SnapshotChannel[] = [];
  for (const { title, role, levels } of curves) {
    const name = /: ([^:]*) \(dB.*$/.exec(title)?.[1] ?? (several ? title.replace(/ ?[([]dB.*/i, "") : undefined);
    const values =
      role === "phase"
        ? levels.map((degrees) => degrees - (Math.abs(degrees) > 180 ? 360 * Math.round(degrees / 360) : 0))
        : levels;
    if (role === "value") channels.push({ name, rms: SILENCE_DB, peaks: [], levels });
    else Object.assign(channels[channels.length - 1], { [role === "maximum" ? "maxima" : role]: values });
  }
  return {
    ...SNAPSHOT_HEADER,
    kind: "response",
    name: file.name,
    time: new Date().toISOString(),
    source: file.name,
    sampleRate: 0,
    frames: 0,
    unit,
    frequencies,
    channels,
  };
}
