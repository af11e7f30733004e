/** Rows of numbers under any header, whatever separates them. */

import { faultAt, type Line, quoted, type TextFile } from "./lines.ts";
import { decimalMarkOf, looksNumeric, parseDecimal } from "./numbers.ts";

export interface Row {
  readonly line: Line;
  readonly values: readonly number[];
}

export interface Table {
  /** The lines above the first row. */
  readonly header: readonly Line[];
  readonly rows: readonly Row[];
}

const COMMENT = /^("?([*#%]|\/\/)|"[^"]*[a-z]{2})/i;
const STARTS_WITH_NUMBER = /^["\s;,[{]*[+-]?[.,]?\d/;
/** So many lines are enough to tell how a file is written. */
const SAMPLE_LINES = 2000;

/** `expected` ends the sentence "Each row needs …". Cells beyond `columns` are not read. */
export function readTable(file: TextFile, expected: string, columns?: number): Table {
  const candidates = file.lines.filter(({ text }) => !COMMENT.test(text));
  const numeric = candidates.filter(({ text }) => STARTS_WITH_NUMBER.test(text));
  const step = Math.ceil(numeric.length / SAMPLE_LINES);
  const sample = numeric.filter((_, index) => index % step === 0).map(({ text }) => text);
  const split = commaSeparates(sample) ? (text: string) => cellsOf(text, /"[^"]*"|[^\s,;"]+/g) : cellsOf;
  const mark = decimalMarkOf(sample.flatMap((text) => split(text)));

  const first = candidates.findIndex(
    ({ text }, index) => !isHeading(split(text), split(candidates[index + 1]?.text ?? "")),
  );
  const rows = (first < 0 ? [] : candidates.slice(first)).map((line) => ({
    line,
    values: split(line.text)
      .slice(0, columns)
      .map((cell) => {
        const value = parseDecimal(cell, mark);
        if (value === undefined)
          throw faultAt(file, line, `${quoted(cell)} is not a number. Each row needs ${expected}.`);
        return value;
      }),
  }));
  const start = rows[0]?.line.number ?? Number.POSITIVE_INFINITY;
  return { header: file.lines.filter(({ number }) => number < start), rows };
}

/** Brackets around a list, and a comment after it, are left out. */
function cellsOf(text: string, cell = /"[^"]*"|[^\s;"]+/g): string[] {
  const cells = text.replace(/(#|\/\/).*|[[\]{}]/g, " ").match(cell) ?? [];
  return cells.map((each) => each.replace(/^"|"$|^,$/g, "").trim()).filter((each) => each !== "");
}

/** Otherwise a comma is part of a number. */
function commaSeparates(lines: readonly string[]): boolean {
  const bare = lines.map((text) => text.replace(/"[^"]*"/g, "_"));
  const most = (test: (text: string) => boolean) => 2 * bare.filter(test).length >= bare.length;
  if (most((text) => /,\s|\s,|,[+-]|,$|^,|_,|,_/.test(text))) return true;
  if (most((text) => /[;\s]/.test(text))) return false;
  if (bare.some((text) => /\.|,.*,|,[+-]/.test(text) && text.includes(","))) return true;
  // "20,5" on every line is a column of decimals, unless the whole numbers in front rise as frequencies do.
  const fronts = bare.map((text) => Number(/^([1-9]\d*),\d+$/.exec(text)?.[1]));
  return fronts.length > 1 && fronts.every((front, index) => front > (fronts[index - 1] ?? 0));
}

/** A title may begin with a number. One stray word is more likely a fault in the first row. */
function isHeading(cells: readonly string[], next: readonly string[]): boolean {
  if (cells.length === 0) return true;
  if (/^[+-]?(nan|inf(inity)?)$/i.test(cells[0])) return false;
  if (!looksNumeric(cells[0])) return /[^\d\s.,+-]/.test(cells[0]) || !/\d/.test(cells[0]) || cells.length > 1;
  const words = cells.filter((cell) => /\p{L}{2}/u.test(cell)).length;
  return words > 1 || (words === 1 && cells.length === 2 && next.length !== 2);
}
