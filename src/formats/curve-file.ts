/** Reads a text file that should hold a curve, and says what the file is if it holds a filter instead. */

import { InputError } from "../input-error.ts";
import { isBiquadText } from "./filters/biquad-text.ts";
import { isEqText } from "./filters/eq-lines.ts";
import type { TextFile } from "./text/lines.ts";
import { type EarglassFormat, earglassFormatOf } from "./text/own-files.ts";
import { readTable, type Table } from "./text/table.ts";

const USE_AS_FILTER = "Load it as a filter, or turn it into an impulse response with earglass design.";

const OWN_FILES: Record<EarglassFormat, string> = {
  filter: `a filter preset, not a curve. ${USE_AS_FILTER}`,
  snapshot: "a snapshot, not a table. Export it as text with earglass analyze FILE -o curve.txt.",
};

export function readCurveTable(file: TextFile): Table {
  const format = earglassFormatOf(file);
  if (format) throw new InputError(`${file.name} is ${OWN_FILES[format]}`);
  const table = readTable(file);
  // The header of a curve may list the filters with which it was measured, so a file with rows of numbers is a curve.
  const hasRows = table.rows.some(
    (row) => table.parseCell(row, 0) !== undefined && table.parseCell(row, 1) !== undefined,
  );
  if (!hasRows && (isEqText(file) || isBiquadText(file)))
    throw new InputError(`${file.name} holds an equalizer's settings, not a curve. ${USE_AS_FILTER}`);
  return table;
}
