/** Decides from a table's titles what each column holds, and in which unit. Every format that is a table uses this. */

import { lineError, quoted, type TextLine } from "./lines.ts";
import { looksNumeric } from "./numbers.ts";
import { splitAt, type Table } from "./table.ts";

/** A `value` is a level in dB or a tap. `other` is a remark, or a quantity that Earglass does not use. */
type ColumnRole = "index" | "frequency" | "time" | "value" | "maximum" | "phase" | "coherence" | "other";

export interface Column {
  readonly index: number;
  /** The title, including its unit. It is empty if the table has no titles. */
  readonly title: string;
  readonly role: ColumnRole;
  /** The factor that converts the column to Hz, seconds or degrees. */
  readonly factor: number;
}

export interface TableColumns {
  /** The line of titles. If there is none, only units in the cells can mark a column as frequency or phase. */
  readonly titleLine?: TextLine;
  /** The columns that are not empty. */
  readonly all: readonly Column[];
}

const unit = (names: string) => new RegExp(`(^|[\\s(\\[_/])(${names})[)\\]]?$`, "iu");
/**
 * The first pattern that matches a title decides its role. Earglass's own titles come first: they end in their role,
 * after a name that could be any text.
 */
const ROLES: readonly [RegExp, ColumnRole][] = [
  [/ maximum \(dB.{0,12}\)$/, "maximum"],
  [/: .* \(dB.{0,12}\)$/, "value"],
  [/ phase \(degrees\)$/, "phase"],
  [/coheren/i, "coherence"],
  [/^(|#|i|n|k|index|idx|no\.?|nr\.?|number|row|point|bin|band|unnamed: 0)$/i, "index"],
  [
    /^(f|f ?[([].*|fr[eé][qc](?!.*(response|gang|dB)).*)$|^(f\b|cent(re|er)\b|band\b|x\b)?\W*(in )?k?Hz\W*$|频率|周波数|частота/iu,
    "frequency",
  ],
  [/phase|^fase|angle/i, "phase"],
  [unit("deg|degrees|°|rad|radians"), "phase"],
  [/^(t|time|zeit|temps|seconds)(?!\p{L})/iu, "time"],
  [/remark|comment|^notes?$|delay|thd|distortion|impedance|^std|deviation|^(re|im|real|imag\w*)$/i, "other"],
  [unit("%|ms|s|k?Hz|ohms?|Ω|m?V|m?Pa|lin|linear"), "other"],
];
const FACTORS: readonly [ColumnRole, RegExp, number][] = [
  ["frequency", /kHz/i, 1e3],
  ["time", unit("ms"), 1e-3],
  ["time", unit("[uμ]s"), 1e-6],
  ["phase", unit("rad|radians"), 180 / Math.PI],
];
const UNIT_WORD = /^([([].*|[^([]*[)\]]|in|k?Hz|dB\w*|deg|degrees|°|rad|[mμu]?s|%|-|)$/iu;
/** The number of rows that are examined to decide what a column holds. */
const SAMPLE_ROWS = 200;
const MAX_COLUMNS = 1024;
const MAX_TITLE_LENGTH = 300;

export function readColumns(table: Table): TableColumns {
  const rows = table.rows.slice(0, SAMPLE_ROWS);
  const width = Math.min(MAX_COLUMNS, Math.max(0, ...rows.map(({ cells }) => cells.length)));
  const cellsAt = (index: number) => rows.map(({ cells }) => cells[index] ?? "");
  const isCounter = (index: number) =>
    rows.length > 1 &&
    cellsAt(index).every((cell, row, [first]) => /^[01]$/.test(first) && cell === `${Number(first) + row}`);
  const found = findTitles(table, width, isCounter(0));

  const all = Array.from({ length: width }, (_, index) => index).flatMap((index): Column[] => {
    const filled = cellsAt(index).filter(Boolean);
    if (filled.length === 0) return [];
    const title = found?.titles[index] ?? "";
    let role = ROLES.find(([pattern]) => pattern.test(title))?.[1] ?? "value";
    // A unit in the cells overrides the title. The table has already converted such frequencies to Hz.
    const cellUnit = table.cellUnits[index] ?? "";
    if (/^(k|k?Hz)$/i.test(cellUnit)) return [{ index, title, role: "frequency", factor: 1 }];
    if (/^(°|deg)$/i.test(cellUnit)) return [{ index, title, role: "phase", factor: 1 }];
    // A column that counts upwards from 0 or 1 is also an index if its title is "sample" or "tap".
    if (isCounter(index) && (role === "index" || /^(samples?|taps?)\b/i.test(title)) && width > 1)
      role = index === 0 || found ? "index" : "value";
    else if (role === "index")
      role = !found || /^(band|bin)$/i.test(title) ? "value" : title === "" ? "other" : "index";
    if (index > 0 && role === "value" && !filled.some(looksNumeric) && (found || index > 1)) role = "other";
    const factor = FACTORS.find(([forRole, pattern]) => forRole === role && pattern.test(title))?.[2] ?? 1;
    if (found && role === "frequency" && /rad|rpm|normali[sz]ed|MHz/i.test(title))
      throw lineError(found.line, `${quoted(title)} is not in Hz or kHz. Convert that column.`);
    return [{ index, title, role, factor }];
  });
  return { titleLine: found?.line, all };
}

/**
 * Finds the titles, which are on the header's last line, or on the line before a row of units. Ruled lines are skipped.
 */
function findTitles({ header, separator }: Table, width: number, isIndexed: boolean) {
  const [last, before] = header
    .filter(({ text }) => /[\p{L}%°]/u.test(text))
    .slice(-2)
    .reverse()
    .map((line) => ({ line, ...titlesOf(line.text.slice(0, MAX_COLUMNS * MAX_TITLE_LENGTH), separator) }));
  if (!last) return undefined;
  const hasUnits = before?.titles.length > 1 && last.titles.every((title) => UNIT_WORD.test(title));
  const { line, titles, separated } = hasUnits ? before : last;
  // The index column may lack a title: some programs give it none, and a leading tab is trimmed with the line.
  const alignToColumns = (each: string[]) => (isIndexed && each.length === width - 1 ? ["", ...each] : each);
  const units = hasUnits ? alignToColumns(last.titles) : [];
  const fullTitles = alignToColumns(titles).map((title, index) => `${title} ${units[index] ?? ""}`.trim());
  const hasKnownTitle = fullTitles.some(
    (title) => title && ROLES.some(([pattern, role]) => role !== "other" && pattern.test(title)),
  );
  // Words that are separated only by spaces may be a sentence, so their number must equal the number of columns.
  const fits = separated
    ? fullTitles.length >= Math.min(2, width) && (hasKnownTitle || fullTitles.length === width)
    : fullTitles.length === width && (hasKnownTitle || /^(left|l) (right|r)$|taps?$/i.test(fullTitles.join(" ")));
  return fits ? { line, titles: fullTitles } : undefined;
}

function titlesOf(line: string, separator?: string): { titles: string[]; separated: boolean } {
  const text = line.replace(/^("?)(\*+|#(?![,;\t])|%|\/\/) */, "$1");
  const titleSeparator = [separator?.trim() || separator, "\t", ";", ","].find(
    (each) => each && splitAt(text, each).length > 1,
  );
  if (titleSeparator) {
    const titles = splitAt(text, titleSeparator);
    return { titles: titles.slice(0, titles.findLastIndex(Boolean) + 1), separated: true };
  }
  const words = splitAt(text);
  const hasNames = words.length > 2 && !words.every((word) => UNIT_WORD.test(word));
  const titles: string[] = [];
  for (const word of words) {
    // A unit belongs to the name before it, as in "Level (dB)".
    const name = titles.at(-1) ?? "";
    const isUnit = /^([([]|(in|k?Hz|dB\w*|deg|degrees)$)/i.test(word) || name.lastIndexOf("(") > name.lastIndexOf(")");
    if (isUnit && hasNames && name !== "" && name.length < MAX_TITLE_LENGTH) titles[titles.length - 1] += ` ${word}`;
    else titles.push(word);
  }
  return { titles, separated: false };
}

/** Returns the columns that are titled as the left and the right channel, in that order. */
export function leftAndRight(columns: readonly Column[]): Column[] {
  const titled = (pattern: RegExp) => columns.filter(({ role, title }) => role === "value" && pattern.test(title));
  return [...titled(/^(left|l)\b|: Left \(/i), ...titled(/^(right|r)\b|: Right \(/i)];
}

const nameOf = ({ title, index }: Column): string => (title ? quoted(title) : `column ${index + 1}`);

/** Returns a note that says which columns were read, if any column other than an index was left out. */
export function noteOnColumns({ all }: TableColumns, used: readonly Column[]): string[] {
  const unused = all.filter((column) => column.role !== "index" && !used.some(({ index }) => index === column.index));
  const list = (columns: readonly Column[]) => columns.slice(0, 12).map(nameOf).join(", ");
  return unused.length === 0 ? [] : [`Columns read: ${list(used)}. Left out: ${list(unused)}.`];
}
