/**
 * Parses the numbers of every text format. A file uses either the point or the comma as its decimal mark, and the other
 * character may only group thousands.
 */

export type DecimalMark = "." | ",";

const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/, ",": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/ };
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Returns whether the text could be a number with either decimal mark. */
export const looksNumeric = (text: string): boolean => /^[+-]?[.,]?\d[\d.,']*(e[+-]?\d+)?$/i.test(text);

/**
 * Returns the decimal mark that most of these numbers use. An ambiguous number such as "8.000" counts only if the
 * others do not decide.
 */
export function decimalMarkOf(texts: Iterable<string>): DecimalMark {
  const votes = { ".": 0, ",": 0 };
  for (const text of texts) {
    const mark = text[Math.max(text.lastIndexOf("."), text.lastIndexOf(","))];
    if ((mark === "." || mark === ",") && looksNumeric(text)) votes[mark] += GROUPED[mark].test(text) ? 1e-9 : 1;
  }
  return votes[","] > votes["."] ? "," : ".";
}

/** Returns undefined if the text is not a finite number. */
export function parseDecimal(text: string, mark: DecimalMark): number | undefined {
  const other = mark === "." ? "," : ".";
  let digits = text.includes("'") ? text.replace(/(?<=\d)'(?=\d{3})/g, "") : text;
  if (digits.includes(other)) {
    if (!GROUPED[other].test(digits)) return undefined;
    digits = digits.replaceAll(other, "");
  }
  if (mark === ",") digits = digits.replace(",", ".");
  return PLAIN.test(digits) && Number.isFinite(Number(digits)) ? Number(digits) : undefined;
}
