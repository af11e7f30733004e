/** Recognises tables that hold something other than a frequency response, such as ohms, coherence or distortion. */

import { InputError } from "../../input-error.ts";
import type { Column, TableColumns } from "./columns.ts";
import type { Table } from "./table.ts";

const EXPORT_LEVELS = "Export the frequency response in dB (SPL or magnitude) instead.";
const IMPEDANCE = "impedance in ohms";

/** The first pattern that matches one of a table's titles says what the table holds. */
const QUANTITIES: readonly [title: RegExp, quantity: string, remedy?: string][] = [
  [/impedan|\bohms?\b|Ω/i, IMPEDANCE],
  [/^(EDT|RT ?60|T ?[236]0)\b/i, "reverberation times"],
  [/\bthd|distortion|harmonic|^HD? ?[2-9]\b/i, "distortion"],
  [/^(re|im|real|imag\w*)\b/i, "real and imaginary parts"],
  [/[([]\s*(m?V|m?Pa|lin|linear)\s*[)\]]/i, "linear amplitudes", 'Convert them, and title the column "Level (dB)".'],
  [/delay/i, "delays"],
  [/phase|^fase|angle|\b(deg|degrees|rad|radians)\b|°/i, "phase"],
  [/coheren/i, "coherence"],
];

/** A header that says this describes the data. A remark such as "Impedance: 32 ohms" only describes the device. */
const IMPEDANCE_HEADER =
  /[([]\s*(ohms?|Ω)\s*[)\]](?!\W*\d)|\bin ohms\b(?!\W*\d)|^\W*(data\W+)?impedance( (data|curve|magnitude|measurement))?\W*$/i;

const DISTORTION_TABLE = /^(thd|fundamental|distortion|harmonic ?\d|\d+(nd|rd|th) harm)/i;
const DISTORTION_PRODUCT = /^((h|d|hd|k) ?(?!1\b)\d|harmonic ?(?!1\b)\d|\d+(nd|rd|th)\b|noise|floor)|\bdB[rc]\b/i;
const ROOM_TABLE = /^(EDT|RT ?60|T ?[236]0) ?[([]m?s[)\]]/i;

/**
 * Returns the columns of levels that are not a frequency response: the harmonics and the noise in a table of
 * distortion, and every column in a table of room acoustics.
 */
export function unrelatedLevels({ all }: TableColumns): Column[] {
  const has = (pattern: RegExp) => all.some(({ title }) => pattern.test(title));
  const levels = all.filter(({ role }) => role === "value");
  if (has(ROOM_TABLE)) return levels.filter(({ title }) => !/^(SPL|level|magnitude)\b/i.test(title));
  if (!has(DISTORTION_TABLE) && !(has(/^HD? ?2\b/i) && has(/^HD? ?3\b/i) && !has(/^H ?1\b/i))) return [];
  return levels.filter(({ title }) => DISTORTION_PRODUCT.test(title) && !/^(fundamental|level)/i.test(title));
}

/** Throws an InputError that says what these columns hold, if one of their titles names a known quantity. */
export function refuseOtherQuantity({ file }: Table, columns: readonly Column[]): void {
  const [, quantity, remedy] = QUANTITIES.find(([pattern]) => columns.some(({ title }) => pattern.test(title))) ?? [];
  if (quantity) throw wrongQuantity(file.name, quantity, remedy);
}

/** Throws an InputError if a table without a title for its levels is marked as impedance by its header or its name. */
export function refuseImpedance({ file, header }: Table): void {
  if (/\bdB|\bSPL\b/.test(header.at(-1)?.text ?? "")) return;
  if (/\.zma$/i.test(file.name) || header.some(({ text }) => text.length < 300 && IMPEDANCE_HEADER.test(text)))
    throw wrongQuantity(file.name, IMPEDANCE);
}

/** Throws an InputError if the rows are the bands of a parametric equalizer, whose gains do not form a curve. */
export function refuseBandTable({ file }: Table, { all }: TableColumns): void {
  const has = (pattern: RegExp) => all.some(({ title }) => pattern.test(title));
  if (has(/^gain/i) && has(/^(Q|Q[ -]?(factor|value)|BW|bandwidth)\b/i))
    throw new InputError(
      `${file.name} lists the bands of an equalizer, not a curve. To use it as a filter, write each band as in "Filter: ON PK Fc 100 Hz Gain -3 dB Q 2".`,
    );
}

const wrongQuantity = (name: string, quantity: string, remedy = EXPORT_LEVELS) =>
  new InputError(`${name} holds ${quantity}, not a frequency response in dB. ${remedy}`);
