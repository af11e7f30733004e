/** Splits a text into its header, rows and cells, and detects the separator. columns.ts decides what the cells mean. */

import { lineError, quoted, type TextFile, type TextLine } from "./lines.ts";
import { decimalMarkOf, looksNumeric, parseDecimal } from "./numbers.ts";

export interface TableRow {
  readonly line: TextLine;
  /** Empty cells are kept, except at the end of the row. */
  readonly cells: readonly string[];
}

export interface Table {
  readonly file: TextFile;
  /** The lines above the first row. */
  readonly header: readonly TextLine[];
  readonly rows: readonly TableRow[];
  /** Undefined if whitespace separates the cells. */
  readonly separator?: string;
  /** The unit that follows the numbers of each column, as in "20 Hz". It is empty if the numbers are bare. */
  readonly cellUnits: readonly string[];
  /** Returns the number in a cell, or undefined if it has none. */
  parseCell(row: TableRow, column: number): number | undefined;
  /** Returns the number in a cell, and throws if it has none. `expected` completes the sentence "Each row needs …". */
  numberAt(row: TableRow, column: number, expected: string): number;
}

/** A spreadsheet error such as #N/A starts like a comment, but stands in place of a number. */
const COMMENT = /^(?!"?#(N\/A|DIV|VALUE|NUM|REF|NAME))("?([*#%]|\/\/)|"[^"]*[a-z]{2})/i;
const STARTS_WITH_NUMBER = /^["\s;,[{]*[+-]?[.,]?\d/;
/** This many lines are enough to detect a file's separator and decimal mark. */
const SAMPLE_LINES = 2000;

/** A unit after a number, at the end of a cell. */
const CELL_UNIT = /(?<=\d) ?(k?Hz|k|dB(?: ?SPL|FS)?|°|deg)(?=["\s,;]|$)/gi;

export const isComment = ({ text }: TextLine): boolean => COMMENT.test(text);

export function readTable(file: TextFile): Table {
  const { lines, rowWithUnits } = dataLines(file);
  const numeric = lines.filter(({ text }) => STARTS_WITH_NUMBER.test(text));
  const step = Math.ceil(numeric.length / SAMPLE_LINES);
  const sample = numeric.filter((_, index) => index % step === 0).map(({ text }) => text);
  const separator = separatorOf(sample);
  const mark = decimalMarkOf(sample.flatMap((text) => cellsOf(text, separator)));

  const all = lines.map((line) => ({ line, cells: cellsOf(line.text, separator) }));
  const first = all.findIndex(
    ({ cells }, index) =>
      !isHeading(cells, all[index + 1]?.cells ?? []) || isUnderTitles(cells, all[index - 1]?.cells ?? []),
  );
  const last = all.findLastIndex(({ cells, line }) =>
    STARTS_WITH_NUMBER.test(line.text) ? looksNumeric(cells.find(Boolean) ?? "") || cells.length < 3 : !isFooter(line),
  );
  const rows = first < 0 ? [] : all.slice(first, last + 1).filter(({ cells }) => cells.length > 0);
  const start = rows[0]?.line.number ?? Number.POSITIVE_INFINITY;
  const parseCell = ({ cells }: TableRow, column: number) => parseDecimal(cells[column] ?? "", mark);
  return {
    file,
    header: file.lines.filter(({ number }) => number < start),
    rows,
    separator,
    cellUnits: cellsOf(rowWithUnits ?? "", separator).map((cell) => /\d(\p{L}+|°)$/u.exec(cell)?.[1] ?? ""),
    parseCell,
    numberAt(row, column, expected) {
      const { line, cells } = row;
      const value = parseCell(row, column);
      if (value !== undefined) return value;
      const problem = cells[column] ? `${quoted(cells[column])} is not a number` : `column ${column + 1} is empty`;
      throw lineError(line, `${problem}. Each row needs ${expected}.`);
    },
  };
}

/**
 * Returns the lines that are not comments. If most rows have units after their numbers, the units are removed, and kHz
 * becomes Hz. In any other table, a line with units is a heading, such as "1000 Hz, 94 dB".
 */
function dataLines({ lines }: TextFile): { lines: TextLine[]; rowWithUnits?: string } {
  const numeric = lines.slice(0, SAMPLE_LINES).filter(({ text }) => STARTS_WITH_NUMBER.test(text));
  const withoutUnits = (text: string) => text.replace(CELL_UNIT, (_, unit) => (/^k/i.test(unit) ? "e3" : ""));
  const withUnits = numeric.filter(({ text }) => withoutUnits(text) !== text);
  if (2 * withUnits.length <= numeric.length) return { lines: lines.filter((line) => !isComment(line)) };
  const bare = lines.map((line) =>
    STARTS_WITH_NUMBER.test(line.text) ? { ...line, text: withoutUnits(line.text) } : line,
  );
  // A row from the middle is certainly not a heading.
  const rowWithUnits = withUnits[withUnits.length >> 1].text.replace(CELL_UNIT, (_, unit) => unit.replace(" ", ""));
  return { lines: bare.filter((line) => !isComment(line)), rowWithUnits };
}

/** Splits a line into cells. A separator inside quotes does not split a cell. */
export function splitAt(text: string, separator?: string): string[] {
  const unquoted = (cell: string) => cell.trim().replace(/^"|"$/g, "").trim();
  if (separator === undefined) return (text.match(/"[^"]*"|[^\s"]+/g) ?? []).map(unquoted);
  const cells = [""];
  for (const [index, piece] of text.split('"').entries()) {
    const [continued, ...others] = index % 2 === 1 ? [piece] : piece.split(separator);
    cells[cells.length - 1] += continued;
    for (const other of others) cells.push(other);
  }
  return cells.map(unquoted);
}

/**
 * Returns a row's cells, without any brackets around a list or a trailing comment. Whitespace between two numbers
 * always separates them.
 */
function cellsOf(text: string, separator?: string): string[] {
  const bare = text.replace(/(?<=[^,;\t])(#|\/\/).*|[[\]{}]|;$/g, " ");
  const cells = splitAt(bare, separator).flatMap((cell) => {
    const words = cell.split(/\s+/);
    return words.length > 1 && words.every(looksNumeric) ? words : cell;
  });
  return cells.slice(0, cells.findLastIndex(Boolean) + 1);
}

function separatorOf(lines: readonly string[]): string | undefined {
  const bare = lines.map((text) => text.replace(/"[^"]*"/g, "_"));
  const mostLinesMatch = (pattern: RegExp) => 2 * bare.filter((text) => pattern.test(text)).length >= bare.length;
  if (mostLinesMatch(/;./)) return ";";
  if (mostLinesMatch(/[^,]\t[^,]/)) return "\t";
  // In "20,0, -3,5", a comma with a space after it is the separator, and a comma without one is the decimal mark.
  if (mostLinesMatch(/\d,\d+, [+-]?\d|, [+-]?\d+,\d/) && !bare.some((text) => /\.|\d,\d+,\d/.test(text))) return ", ";
  if (mostLinesMatch(/,\s|\s,|,[+-]|,$|^,|_,|,_|,\p{L}/u)) return ",";
  if (bare.some((text) => /^\d+,[#\p{L}]/u.test(text)) && !mostLinesMatch(/\s/)) return ",";
  if (mostLinesMatch(/\s/)) return undefined;
  if (bare.some((text) => /\.|,.*,|,[+-]/.test(text) && text.includes(","))) return ",";
  // Lines such as "20,5" are one column of decimals, unless the integers before the comma ascend as frequencies do.
  const integerParts = bare.map((text) => Number(/^([1-9]\d*),\d+$/.exec(text)?.[1]));
  return integerParts.length > 1 &&
    integerParts.every((integerPart, index) => integerPart > (integerParts[index - 1] ?? 0))
    ? ","
    : undefined;
}

/** These words stand in place of a number or in front of one, so a line that starts with them is a faulty row. */
const NOT_A_NUMBER =
  /^"?([+-]?(nan|inf(inity)?)\b|#|(about|approx\w{0,7}|around|roughly|circa|ca)\.? ?[+-]?\.?\d[\d.,]*(?! ?\p{L}|[\d.,]))/iu;

/**
 * Returns whether a row is a heading rather than data. A heading may begin with a number, but a single stray word is
 * more likely a mistake in the first row of data.
 */
function isHeading(row: readonly string[], nextRow: readonly string[]): boolean {
  const [cells, next] = [row, nextRow].map((each) => each.flatMap((cell) => cell.split(/\s+/)).filter(Boolean));
  if (cells.length === 0) return true;
  if (NOT_A_NUMBER.test(cells.slice(0, 3).join(" ")) || isDamagedRow(row, nextRow)) return false;
  if (!looksNumeric(cells[0])) return /[^\d\s.,+-]/.test(cells[0]) || !/\d/.test(cells[0]) || cells.length > 1;
  const words = cells.filter((cell) => /\p{L}{2}/u.test(cell));
  const isSentence = words.length > 1 && words.some((word) => !/^(k?Hz|dB\w*|SPL|deg\w*)$/i.test(word));
  if (isSentence && !looksNumeric(cells[1]) && next.every(looksNumeric)) return true;
  if (looksNumeric(cells[1] ?? "") || (row.length > 2 && row.filter(looksNumeric).length > 1)) return false;
  return words.length > 1 || (words.length === 1 && cells.length === 2 && next.length !== 2);
}

/** Returns whether a row stands right below a curve's titles and has a number in it, so that it must be data. */
function isUnderTitles(cells: readonly string[], above: readonly string[]): boolean {
  const isFrequencyTitle = (cell = "") => /^(freq[^:=\d]*|f|\W?k?Hz\W?)$/i.test(cell);
  if (cells.length < 2 || cells.length !== above.length || !isFrequencyTitle(above[0])) return false;
  if (above.some(looksNumeric) || isFrequencyTitle(cells[0])) return false;
  return /\d/.test(cells[0]) || cells.slice(1).every(looksNumeric);
}

/**
 * Returns whether a row has the same shape as the next, except for one cell with a typing error or a spreadsheet's
 * placeholder.
 */
function isDamagedRow(cells: readonly string[], next: readonly string[]): boolean {
  const nonNumeric = cells.filter((cell) => !looksNumeric(cell));
  if (cells.length !== next.length || !next.every(looksNumeric) || nonNumeric.length !== 1) return false;
  if (/^[~≈<>≤≥'=(] ?[+-]?\d[\d.,]*\)?$/.test(nonNumeric[0])) return true;
  return /^([+-]?[\dOoIl.,]*\d[\dOoIl.,]*[^\s\p{L}]?|[\d.,]+[a-z]|n\/?a|null|none|-+|\?+)$/iu.test(nonNumeric[0]);
}

/**
 * A footer line begins with a word or a ruled line. Any other line at the end is a row of data, though it may be
 * invalid.
 */
const isFooter = ({ text }: TextLine): boolean =>
  /^["\s;,]*(\p{L}{2}|[-=_]{3}|[\]}])/u.test(text) && !NOT_A_NUMBER.test(text);
