/** Reads tables of frequency and level: calibrations, responses, targets and filters. */

import type { Curve } from "../../dsp/curve.ts";
import { InputError } from "../../input-error.ts";
import { type Column, leftAndRight, noteOnColumns, type TableColumns } from "./columns.ts";
import { lineError, type TextLine } from "./lines.ts";
import { refuseBandTable, refuseImpedance, refuseOtherQuantity, unrelatedLevels } from "./quantities.ts";
import { groupByFrequency } from "./row-order.ts";
import type { Table } from "./table.ts";

export const MAX_LEVEL_DB = 400;
/** If a filter's curve has levels further apart than this at one frequency, they are a step and are not averaged. */
const MAX_AVERAGED_GAIN_DB = 6;
const EXPECTED_ROW = "a frequency in Hz and a level in dB";
/** An AutoEq result has these columns next to `raw`, which is its measurement. */
const AUTOEQ = /^(error|smoothed|equalization|equalized_raw|target)$/i;
/** Open Sound Meter writes this for a bin that has no reading. */
const NO_READING = "*";

type CurveUse = "measurement" | "calibration" | "filter";

interface CurveColumn extends Curve, Pick<Column, "title" | "role"> {}

interface CurveRow {
  readonly line: TextLine;
  readonly hz: number;
  /** One value for each chosen column. */
  readonly values: readonly number[];
}

/**
 * Returns a table's curves. A measurement gets every column of levels, and the phase, coherence and maximum that go
 * with each. A calibration gets one column. A filter gets one column, or the left and the right.
 */
export function readCurves(
  table: Table,
  columns: TableColumns,
  use: CurveUse,
): { curves: CurveColumn[]; notes: string[] } {
  const noCurve = () =>
    new InputError(`${table.file.name} holds no curve. It needs two or more rows, each with ${EXPECTED_ROW}.`);
  refuseBandTable(table, columns);
  if (table.rows.length < 2) throw noCurve();
  const [frequency, ...candidates] = columns.all.some(({ role }) => role === "frequency")
    ? columnsByTitle(table, columns)
    : columnsByPosition(table, columns);
  const chosen = chooseColumns(candidates, use);
  const rows = readRows(table, frequency, chosen);
  if (rows.length < 2) throw noCurve();
  const { groups, steppedBack } = groupByFrequency(rows);
  if (groups.length < 2) throw noCurve();

  const notes = noteOnColumns(columns, [frequency, ...chosen]);
  if (rows.length < table.rows.length)
    notes.push(
      `Rows with no reading (${NO_READING}) are left out: ${table.rows.length - rows.length} of ${table.rows.length}.`,
    );
  const repeated = groups.filter(({ length }) => length > 1);
  const firstDiffering = (tolerance: number) =>
    repeated.flatMap((group) =>
      group.filter(({ values }) =>
        values.some((value, column) => Math.abs(value - group[0].values[column]) > tolerance),
      ),
    )[0];
  const step = use === "filter" && firstDiffering(MAX_AVERAGED_GAIN_DB);
  if (step)
    throw lineError(step.line, `${step.hz} Hz has two different gains. For a step, give each its own frequency.`);
  const untidy = steppedBack ?? firstDiffering(0);
  if (untidy)
    notes.push(
      `Some frequencies repeat or step back, as on line ${untidy.line.number}. The rows are sorted, and rows of equal frequency are averaged.`,
    );

  const frequencies = groups.map(([{ hz }]) => hz);
  const curves = chosen.map(({ title, role }, column) => {
    const levels = groups.map((group) =>
      group.length === 1
        ? group[0].values[column]
        : meanOf(
            group.map(({ values }) => values[column]),
            role === "phase",
          ),
    );
    return { title, role, frequencies, levels };
  });
  return { curves, notes };
}

function chooseColumns(candidates: Column[], use: CurveUse): Column[] {
  const levels = candidates.filter(({ role }) => role === "value");
  const titled = (pattern: RegExp) => levels.filter(({ title }) => pattern.test(title));
  const sides = leftAndRight(levels);
  const [autoEq] =
    titled(AUTOEQ).length > 0 ? [...titled(use === "filter" ? /^equalization$/i : /^$/), ...titled(/^raw$/i)] : [];
  if (autoEq) return [autoEq];
  if (use === "measurement") {
    // The left channel comes first, together with the columns that follow it.
    const start = levels.length === 2 && sides.length === 2 ? candidates.indexOf(sides[0]) : 0;
    return [...candidates.slice(start), ...candidates.slice(0, start)];
  }
  return use === "filter" && sides.length === 2 ? sides : levels.slice(0, 1);
}

/** Returns the rows that have a reading in every chosen column. */
function readRows(table: Table, frequency: Column, chosen: readonly Column[]): CurveRow[] {
  const complete = table.rows.filter(({ cells }) => chosen.every(({ index }) => cells[index] !== NO_READING));
  return complete.map((row) => {
    const { line } = row;
    const hz = Number((frequency.factor * table.numberAt(row, frequency.index, EXPECTED_ROW)).toPrecision(15));
    if (!(hz >= 0 && Number.isFinite(hz)))
      throw lineError(line, `${hz} is not a frequency. Each row needs ${EXPECTED_ROW}.`);
    const values = chosen.map(({ index, role, factor }) => {
      const value = factor * table.numberAt(row, index, EXPECTED_ROW);
      if (role !== "phase" && Math.abs(value) > MAX_LEVEL_DB)
        throw lineError(line, `${value} is not a level in dB. Each row needs ${EXPECTED_ROW}.`);
      return value;
    });
    return { line, hz, values };
  });
}

/** Angles in degrees are averaged the short way round, so that 179° and −179° give 180°. */
function meanOf([first, ...others]: readonly number[], isAngle: boolean): number {
  const offsets = others.map((value) => value - first - (isAngle ? 360 * Math.round((value - first) / 360) : 0));
  return first + offsets.reduce((sum, offset) => sum + offset, 0) / (others.length + 1);
}

/** Returns the frequency column, and then each column of levels followed by the columns that belong to it. */
function columnsByTitle(table: Table, columns: TableColumns): Column[] {
  const { rows } = table;
  const { all, titleLine = rows[0].line } = columns;
  const [frequency, another] = all.filter(({ role }) => role === "frequency");
  if (another) throw lineError(titleLine, "two columns hold frequencies. Save each curve in a file of its own.");
  const unrelated = unrelatedLevels(columns);
  const used = all.filter(
    (column) => ["value", "maximum", "phase", "coherence"].includes(column.role) && !unrelated.includes(column),
  );
  const first = used.findIndex(({ role }) => role === "value");
  if (first >= 0) {
    if (!/dB|SPL/i.test(used[first].title)) refuseImpedance(table);
    // If there are several columns of levels, it is not known to which of them a column in front belongs.
    const isOnlyLevel = used.findLastIndex(({ role }) => role === "value") === first;
    return [frequency, used[first], ...used.filter((_, index) => index > first || (index < first && isOnlyLevel))];
  }
  refuseOtherQuantity(table, all);
  if (all.length === 1) throw noLevels(table);
  if (rows[0].cells.length !== all.length)
    throw lineError(rows[0].line, `each row needs ${EXPECTED_ROW}, as bare numbers.`);
  throw lineError(titleLine, 'no column holds levels in dB. Convert one, and title it "Level (dB)".');
}

function columnsByPosition(table: Table, { all, titleLine }: TableColumns): Column[] {
  const { rows } = table;
  const [first, second, third] = titleLine ? all.filter(({ role }) => role !== "index") : all;
  const remedy = 'Title the columns, as in "Frequency (Hz)" and "Level (dB)".';
  if (!first || first.role === "time")
    throw lineError(titleLine ?? rows[0].line, `no column holds frequencies. ${remedy}`);
  if (!second) throw noLevels(table);
  refuseImpedance(table);
  // If a title is missing, the others may stand above the wrong columns.
  if (second.role !== "value" && first.title && all[all.length - 1].title) refuseOtherQuantity(table, [second]);
  const secondAt = (n: number) => (n < 0 ? -1 : table.numberAt(rows[n], second.index, EXPECTED_ROW));
  if (first.role === "index" && third && rows.every((_, n) => secondAt(n) > secondAt(n - 1)))
    throw lineError(rows[0].line, `the first column could be an index or the frequency. ${remedy}`);
  return [first, { ...second, role: "value" }, ...(titleLine ? [] : phaseAndCoherence(table, all))];
}

/** Open Sound Meter writes four untitled columns: frequency, level, phase and coherence. Their ranges identify them. */
function phaseAndCoherence(table: Table, all: readonly Column[]): Column[] {
  if (all.length !== 4) return [];
  const isWithin = ({ index }: Column, min: number, max: number) =>
    table.rows.every((row) => {
      const value = table.parseCell(row, index) ?? Number.NaN;
      return row.cells[index] === NO_READING || (value >= min && value <= max);
    });
  const [, , phase, coherence] = all;
  if (!isWithin(phase, -360, 360) || !isWithin(coherence, 0, 1)) return [];
  return [
    { ...phase, role: "phase" },
    { ...coherence, role: "coherence" },
  ];
}

export const noLevels = ({ file }: Table): InputError =>
  new InputError(`${file.name} has only one column of numbers, so it is not a curve. Each row needs ${EXPECTED_ROW}.`);
