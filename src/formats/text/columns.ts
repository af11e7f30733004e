/** The one place that decides, from a table's titles, what each column holds and in which unit. */

import { lineError, quoted, type TextLine } from "./lines.ts";
import { looksNumeric } from "./numbers.ts";
import { splitAt, type Table } from "./table.ts";

/** A `value` is a level in dB or a tap. `other` is a remark, or a quantity of no use here. */
export type ColumnRole = "index" | "frequency" | "time" | "value" | "maximum" | "phase" | "coherence" | "other";

export interface Column {
  readonly place: number;
  /** With its unit. Empty in a table with no titles. */
  readonly title: string;
  readonly role: ColumnRole;
  /** To Hz, seconds or degrees. */
  readonly factor: number;
}

export interface TableColumns {
  /** Where there is none, the roles are only `index`, `value` and `other`. */
  readonly titleLine?: TextLine;
  /** Those that hold anything. */
  readonly all: readonly Column[];
}

const unit = (names: string) => new RegExp(`(^|[\\s(\\[_/])(${names})[)\\]]?$`, "iu");
/** The first that fits a title counts. Our own titles end in their role, after a name that could be any text. */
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
/** How many rows tell what a column holds. */
const SAMPLE_ROWS = 200;
const MAX_COLUMNS = 1024;
const LONGEST_TITLE = 300;

export function readColumns(table: Table): TableColumns {
  const rows = table.rows.slice(0, SAMPLE_ROWS);
  const width = Math.min(MAX_COLUMNS, Math.max(0, ...rows.map(({ cells }) => cells.length)));
  const cellsAt = (place: number) => rows.map(({ cells }) => cells[place] ?? "");
  const counts = (place: number) =>
    rows.length > 1 &&
    cellsAt(place).every((cell, row, [first]) => /^[01]$/.test(first) && cell === `${Number(first) + row}`);
  const found = findTitles(table, width, counts(0));

  const all = Array.from({ length: width }, (_, place) => place).flatMap((place): Column[] => {
    const filled = cellsAt(place).filter(Boolean);
    if (filled.length === 0) return [];
    const title = found?.titles[place] ?? "";
    let role = ROLES.find(([pattern]) => pattern.test(title))?.[1] ?? "value";
    // The title of a column that counts may also be "sample" or "tap".
    if (counts(place) && (role === "index" || /^(samples?|taps?)\b/i.test(title)) && width > 1)
      role = place === 0 || found ? "index" : "value";
    else if (role === "index")
      role = !found || /^(band|bin)$/i.test(title) ? "value" : title === "" ? "other" : "index";
    if (place > 0 && role === "value" && !filled.some(looksNumeric) && (found || place > 1)) role = "other";
    const factor = FACTORS.find(([of, pattern]) => of === role && pattern.test(title))?.[2] ?? 1;
    if (found && role === "frequency" && /rad|rpm|normali[sz]ed|MHz/i.test(title))
      throw lineError(table.file, found.line, `${quoted(title)} is not in Hz or kHz. Convert that column.`);
    return [{ place, title, role, factor }];
  });
  return { titleLine: found?.line, all };
}

/** They stand on the header's last line, or on the one before a row of units. A rule may lie between. */
function findTitles({ header, separator }: Table, width: number, isIndexed: boolean) {
  const [last, before] = header
    .filter(({ text }) => /[\p{L}%°]/u.test(text))
    .slice(-2)
    .reverse()
    .map((line) => ({ line, ...titlesOf(line.text.slice(0, MAX_COLUMNS * LONGEST_TITLE), separator) }));
  if (!last) return undefined;
  const hasUnits = before?.titles.length > 1 && last.titles.every((title) => UNIT_WORD.test(title));
  const { line, titles, separated } = hasUnits ? before : last;
  // A tab in front is trimmed with the line, and some programs give their index no title.
  const fitted = (each: string[]) => (isIndexed && each.length === width - 1 ? ["", ...each] : each);
  const units = hasUnits ? fitted(last.titles) : [];
  const whole = fitted(titles).map((title, place) => `${title} ${units[place] ?? ""}`.trim());
  const named = whole.some(
    (title) => title && ROLES.some(([pattern, role]) => role !== "other" && pattern.test(title)),
  );
  // Words that only blanks separate may be a sentence, so their count must fit.
  const fits = separated
    ? whole.length >= Math.min(2, width) && (named || whole.length === width)
    : whole.length === width && (named || /^(left|l) (right|r)$|taps?$/i.test(whole.join(" ")));
  return fits ? { line, titles: whole } : undefined;
}

function titlesOf(line: string, separator?: string): { titles: string[]; separated: boolean } {
  const text = line.replace(/^("?)(\*+|#(?![,;\t])|%|\/\/) */, "$1");
  const own = [separator?.trim() || separator, "\t", ";", ","].find((each) => each && splitAt(text, each).length > 1);
  if (own) {
    const titles = splitAt(text, own);
    return { titles: titles.slice(0, titles.findLastIndex(Boolean) + 1), separated: true };
  }
  const words = splitAt(text);
  const hasNames = words.length > 2 && !words.every((word) => UNIT_WORD.test(word));
  const titles: string[] = [];
  for (const word of words) {
    // A unit belongs to the name before it, as in "Level (dB)".
    const name = titles.at(-1) ?? "";
    const isUnit = /^([([]|(in|k?Hz|dB\w*|deg|degrees)$)/i.test(word) || name.lastIndexOf("(") > name.lastIndexOf(")");
    if (isUnit && hasNames && name !== "" && name.length < LONGEST_TITLE) titles[titles.length - 1] += ` ${word}`;
    else titles.push(word);
  }
  return { titles, separated: false };
}

const nameOf = ({ title, place }: Column): string => (title ? quoted(title) : `column ${place + 1}`);

/** Says which were used, where any but an index was not. */
export function noteOnColumns({ all }: TableColumns, used: readonly Column[]): string[] {
  const left = all.filter((column) => column.role !== "index" && !used.some(({ place }) => place === column.place));
  const list = (columns: readonly Column[]) => columns.slice(0, 12).map(nameOf).join(", ");
  return left.length === 0 ? [] : [`Read: ${list(used)}. Left out: ${list(left)}.`];
}
