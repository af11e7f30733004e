/** Splits one file of Equalizer APO, AutoEq or REW filter text into statements. */

import { quoted, type TextFile, type TextLine } from "../text/lines.ts";
import { type DecimalMark, decimalMarkOf } from "../text/numbers.ts";
import { splitAt } from "../text/table.ts";

export interface Statement {
  readonly line: TextLine;
  /** The command in lower case, without any number. */
  readonly command: string;
  /** The text after the colon. */
  readonly rest: string;
  readonly words: readonly string[];
  /** The decimal mark that the file uses. */
  readonly decimalMark: DecimalMark;
}

const COMMAND = /^"?(Preamp|GraphicEQ|Filter ?\d*|Filter +\d+|Channel|Include|Delay|Convolution|Device|Stage) *:/i;
/** These commands do not prove that a file is EQ text, because the headers of many measurements have them too. */
const AMBIGUOUS_COMMAND = /^"?(Channel|Device|Stage|Delay|Filter *: *(?!ON|OFF)\S)/i;
const UNSUPPORTED_COMMAND = /^"?(Copy|If|ElseIf|Else|EndIf|Eval|VSTPlugin|LoudnessCorrection) *:/i;
const METADATA = /^"?(#|\/\/|\*|(Dated?|Notes?|Equali[sz]er|Name|Title|Author|Comment|Source|Measurement) *:)/i;
const SETTING = /\b(Fc|Gain|Q|BW)\b[ :=]{0,9}[+-]?\d|\d ?(dB|k?Hz|ms|samples)\b/i;
const HAS_GAIN = /^(PK|Modal|[LH]S)/i;
const REW_TABLE = /^"?Number\W+Enabled\W+Control\W+Type\W+Frequency/i;

export function isEqText({ lines }: TextFile): boolean {
  const commands = lines.filter(
    ({ text }) => COMMAND.test(text) || UNSUPPORTED_COMMAND.test(text) || REW_TABLE.test(text),
  );
  const hasRows = () => lines.some(({ text }) => /^"?[+-]?\d/.test(text));
  return commands.some(({ text }) => !AMBIGUOUS_COMMAND.test(text)) || (commands.length > 0 && !hasRows());
}

/**
 * Returns the file's statements. A line that is not understood but could change the sound becomes the command
 * "refused", with the reason in `rest`.
 */
export function statementsOf(file: TextFile): Statement[] {
  const table = file.lines.find(({ text }) => REW_TABLE.test(text));
  const first = file.lines.find(({ text }) => COMMAND.test(text)) ?? table;
  const statements = file.lines.flatMap((line): Omit<Statement, "decimalMark">[] => {
    const text =
      table && line.number > table.number && /^"?\d/.test(line.text) ? filterLineOf(line.text, table) : line.text;
    const match = COMMAND.exec(text);
    if (!match) {
      const reason = REW_TABLE.test(text)
        ? undefined
        : rejectionReason(text, first !== undefined && line.number > first.number);
      return reason ? [{ line, command: "refused", rest: reason, words: [] }] : [];
    }
    const command = match[1].replace(/[\s\d]/g, "").toLowerCase();
    const rest = text
      .slice(match[0].length)
      .replace(/(^|\s)#.*|"/g, "")
      .trim();
    const spaced = rest
      .replace(/#.*/, "")
      .replace(/H +z/gi, "Hz")
      .replace(/(?<=\d)(?=(dB|k?Hz|ms|samples)\b)/gi, " ");
    const words = spaced.match(command === "graphiceq" ? /[^\s;]+|;/g : /[^\s;]+/g) ?? [];
    return [{ line, command, rest, words }];
  });
  const decimalMark = decimalMarkOf(statements.flatMap(({ words }) => words));
  return statements.map((statement) => ({ ...statement, decimalMark }));
}

/**
 * Returns why a line that is not a known command must be refused, or undefined if it is only a title or a note. Titles
 * and notes usually come first, so the test is stricter after the first command.
 */
function rejectionReason(text: string, amongCommands: boolean): string | undefined {
  const unsupported = UNSUPPORTED_COMMAND.exec(text)?.[1];
  if (unsupported)
    return `"${unsupported}" changes the result, and Earglass does not support it. Remove it, or load each part separately.`;
  if (METADATA.test(text)) return undefined;
  if (/^(Preamp\s+[+-]?\d|Filter(\s*\d+)?\s+(ON|OFF)\b)/i.test(text)) return "a colon is missing.";
  if (/\bON\s+\w+\s.{0,80}\bFc\b/i.test(text)) return 'a filter\'s line must begin with "Filter:".';
  const [isCommand, isSetting] = [/^"?\w{1,40} ?\d* ?:/.test(text), SETTING.test(text)];
  if (amongCommands ? isCommand || isSetting : isCommand && isSetting)
    return `${quoted(text)} is not a line that Earglass knows, and could change the sound. If it is only a note, put # in front.`;
  return undefined;
}

/** Converts a row of REW's filter table to the equivalent "Filter:" line. */
function filterLineOf(row: string, titles: TextLine): string {
  const cell = /^"?Number"?,/i.test(titles.text) ? /"[^"]*"|[^\s,]+/g : /[^\s;]+/g;
  const cells = (row.replace(/(?<=\b(?:[LH][PS]|Notch|All)) (?=Q\b|pass|\d+dB)/i, "_").match(cell) ?? []).map((each) =>
    each.replaceAll('"', ""),
  );
  // A band with a gain fills the columns under their titles, so an empty cell must keep its place.
  const separator = ["\t", ";", ","].find((each) => titles.text.includes(each) && row.includes(each));
  const aligned = separator ? splitAt(row, separator) : [];
  const [, enabled = "", , type = "", hz = "", ...rest] = HAS_GAIN.test(aligned[3] ?? "") ? aligned : cells;
  const state = /^true$/i.test(enabled) ? "ON" : /^false$/i.test(enabled) ? "OFF" : enabled;
  const hasGain = HAS_GAIN.test(type);
  // A filter type that has no gain may still have a zero in the gain column.
  const values = !hasGain && /^[+-]?[0.,]+$/.test(rest[0] ?? "") ? rest.slice(1) : rest;
  const names = hasGain ? ["Gain", "Q"] : /^L-T$/i.test(type) ? ["Q", "Fp", "Qp"] : ["Q"];
  const fields = names.flatMap((name, index) => (values[index] ? [name, values[index]] : []));
  return ["Filter:", state, type.replace("_", " "), "Fc", hz, ...fields].join(" ");
}
