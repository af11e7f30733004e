/** Reads tables of frequency and level: calibrations, responses, targets and filters. */

import type { Curve } from "../../dsp/curve.ts";
import { InputError } from "../../input-error.ts";
import { type Column, noteOnColumns, type TableColumns } from "./columns.ts";
import { lineError, type TextLine } from "./lines.ts";
import type { Table } from "./table.ts";

const MAX_LEVEL_DB = 400;
const EXPECTED_ROW = "a frequency in Hz and a level in dB";
/** An AutoEq result has these columns next to `raw`, which is its measurement. */
const AUTOEQ = /^(error|smoothed|equalization|equalized_raw|target)$/i;

interface CurvePoint {
  readonly line: TextLine;
  readonly hz: number;
  readonly db: number;
}

interface CurveColumn extends Curve, Pick<Column, "title" | "role"> {}

/**
 * Returns a table's curves. A measurement gets every column of levels, and the phase, coherence and maximum that go
 * with each. A calibration gets one column. A filter gets one column, or the left and the right.
 */
export function readCurves(
  table: Table,
  columns: TableColumns,
  use: "measurement" | "calibration" | "filter",
): { curves: CurveColumn[]; notes: string[] } {
  const { file, rows } = table;
  if (rows.length < 2)
    throw new InputError(`${file.name} holds no curve. It needs two or more rows, each with ${EXPECTED_ROW}.`);
  const [frequency, ...candidates] = columns.all.some(({ role }) => role === "frequency")
    ? columnsByTitle(table, columns)
    : columnsByPosition(table, columns);
  const levels = candidates.filter(({ role }) => role === "value");
  const titled = (pattern: RegExp) => levels.filter(({ title }) => pattern.test(title));
  const sides = [...titled(/^(left|l)\b|: Left \(/i), ...titled(/^(right|r)\b|: Right \(/i)];
  const [autoEq] =
    titled(AUTOEQ).length > 0 ? [...titled(use === "filter" ? /^equalization$/i : /^$/), ...titled(/^raw$/i)] : [];
  let chosen = levels.slice(0, 1);
  if (autoEq) chosen = [autoEq];
  else if (use === "measurement") chosen = candidates;
  else if (use === "filter" && sides.length === 2) chosen = sides;
  const curves = chosen.map(({ index, title, role, factor }) => {
    const points = rows.map((row) => ({
      line: row.line,
      hz: Number((frequency.factor * table.numberAt(row, frequency.index, EXPECTED_ROW)).toPrecision(15)),
      db: factor * table.numberAt(row, index, EXPECTED_ROW),
    }));
    return { title, role, ...toCurve(points, role === "phase" ? Number.POSITIVE_INFINITY : MAX_LEVEL_DB) };
  });
  return { curves, notes: noteOnColumns(columns, [frequency, ...chosen]) };
}

/** Returns the frequency column, and then each column of levels followed by the columns that belong to it. */
function columnsByTitle({ rows }: Table, { all, titleLine = rows[0].line }: TableColumns): Column[] {
  const [frequency, another] = all.filter(({ role }) => role === "frequency");
  if (another) throw lineError(titleLine, "two columns hold frequencies. Save each curve in a file of its own.");
  const used = all.filter(({ role }) => ["value", "maximum", "phase", "coherence"].includes(role));
  const first = used.findIndex(({ role }) => role === "value");
  if (first < 0 && rows[0].cells.length !== all.length)
    throw lineError(rows[0].line, `each row needs ${EXPECTED_ROW}, as bare numbers.`);
  if (first < 0) throw lineError(titleLine, 'no column holds levels in dB. Convert one, and title it "Level (dB)".');
  return [frequency, ...used.slice(first)];
}

function columnsByPosition(table: Table, { all, titleLine }: TableColumns): Column[] {
  const { rows } = table;
  const [first, second = first && { ...first, index: first.index + 1 }, third] = titleLine
    ? all.filter(({ role }) => role !== "index")
    : all;
  const remedy = 'Title the columns, as in "Frequency (Hz)" and "Level (dB)".';
  if (!first || first.role === "time")
    throw lineError(titleLine ?? rows[0].line, `no column holds frequencies. ${remedy}`);
  const secondAt = (n: number) => (n < 0 ? -1 : table.numberAt(rows[n], second.index, EXPECTED_ROW));
  if (first.role === "index" && third && rows.every((_, n) => secondAt(n) > secondAt(n - 1)))
    throw lineError(rows[0].line, `the first column could be an index or the frequency. ${remedy}`);
  return [first, { ...second, role: "value" }];
}

/** The points may ascend or descend in frequency. A point that only repeats the previous one is dropped. */
export function toCurve(points: readonly CurvePoint[], maxMagnitude = MAX_LEVEL_DB): Curve {
  const falls = points[0].hz > points[points.length - 1].hz;
  const frequencies: number[] = [];
  const levels: number[] = [];
  for (const { line, hz, db } of falls ? points.toReversed() : points) {
    const previousHz = frequencies.at(-1) ?? -1;
    if (!(hz >= 0 && Number.isFinite(hz)))
      throw lineError(line, `${hz} is not a frequency. Each row needs ${EXPECTED_ROW}.`);
    if (Math.abs(db) > maxMagnitude)
      throw lineError(line, `${db} is not a level in dB. Each row needs ${EXPECTED_ROW}.`);
    if (hz === previousHz && db === levels.at(-1)) continue;
    if (hz <= previousHz)
      throw lineError(
        line,
        `${hz} Hz is out of order next to ${previousHz} Hz. Sort the rows, with each frequency once.`,
      );
    frequencies.push(hz);
    levels.push(db);
  }
  return { frequencies, levels };
}
