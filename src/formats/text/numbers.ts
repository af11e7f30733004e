/** The one parser for numbers in text. A file has one decimal mark, and the other may only group thousands. */

export type DecimalMark = "." | ",";

const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/, ",": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/ };
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Whether this could be a number under either mark. */
export const looksNumeric = (text: string): boolean => /^[+-]?[.,]?\d[\d.,']*(e[+-]?\d+)?$/i.test(text);

/** The mark that more of these numbers prove. "8.000" proves none, and counts only where nothing else does. */
export function decimalMarkOf(texts: Iterable<string>): DecimalMark {
  const votes = { ".": 0, ",": 0 };
  for (const text of texts) {
    const mark = text[Math.max(text.lastIndexOf("."), text.lastIndexOf(","))];
    if ((mark === "." || mark === ",") && looksNumeric(text)) votes[mark] += GROUPED[mark].test(text) ? 1e-9 : 1;
  }
  return votes[","] > votes["."] ? "," : ".";
}

/** Undefined where it is not a finite number. */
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
