/** Decodes bytes into lines of text. Every text format starts here. */

import { InputError } from "../../input-error.ts";
import type { ByteSource } from "../audio/audio-file.ts";
import { isAudio, SIGNATURE_BYTES } from "../audio/file-kinds.ts";
import { refuseForeignFile } from "../foreign-files.ts";
import { checkJsonSize } from "./json-size.ts";

// TypeScript's standard library declares TextDecoder only together with the DOM.
declare const TextDecoder: new (
  encoding: string,
  options?: { fatal: boolean },
) => { decode(bytes: Uint8Array): string };

export const MAX_TEXT_BYTES = 2 ** 27;
/** This leaves room for the longest list of taps. */
const MAX_LINES = 5_000_000;

export interface TextLine {
  readonly fileName: string;
  /** The line number, counted from 1. */
  readonly number: number;
  /** The trimmed text, with Unicode spaces and minus signs replaced by ASCII ones. */
  readonly text: string;
}

/** The lines of a text file, without the empty ones. */
export interface TextFile {
  readonly name: string;
  readonly lines: readonly TextLine[];
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. Anything else is read as Windows-1252. */
export function decodeText(bytes: Uint8Array, name: string): string {
  refuseForeignFile(bytes, name);
  if (bytes.length > MAX_TEXT_BYTES) throw textTooLarge(name);
  const text = decodeAs(bytes, utf16Of(bytes) ?? "utf-8") ?? new TextDecoder("windows-1252").decode(bytes);
  checkJsonSize(text, name);
  if (!text.includes("\0")) return text;
  throw new InputError(
    isAudio(bytes)
      ? `${name} is audio, not text. To make a curve of it, run earglass analyze FILE -o curve.txt.`
      : `${name} is neither audio nor text. Check that it is the right file.`,
  );
}

const textTooLarge = (name: string) =>
  new InputError(
    `${name} is larger than ${MAX_TEXT_BYTES / 2 ** 20} MB, which is the maximum for a text file. Use a smaller file.`,
  );

/** Reads all bytes of a file that should be text, unless it is too large. */
export async function readTextBytes({ name, size, read }: ByteSource): Promise<Uint8Array> {
  if (size <= MAX_TEXT_BYTES) return read(0, size);
  refuseForeignFile(await read(0, SIGNATURE_BYTES), name);
  throw textTooLarge(name);
}

export const readTextFile = async (source: ByteSource): Promise<TextFile> =>
  readText(await readTextBytes(source), source.name);

export function readText(bytes: Uint8Array, name: string): TextFile {
  const plain = decodeText(bytes, name)
    // Remove no-break and thin spaces that separate the thousands of a number.
    .replace(/(?<=\d)[\u00a0\u202f\u2009](?=\d{3}(?!\d))/g, "")
    // Convert other special spaces and full-width digits to ASCII.
    .normalize("NFKC")
    // Remove a terminal's colour codes.
    .replace(/\p{Cc}\[[\d;]*m/gu, "")
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/[\u200b\ufeff]/g, "");
  const lines: TextLine[] = [];
  let number = 0;
  for (const [line] of plain.matchAll(/[^\r\n]*(?:\r{0,2}\n|\r|$)/g)) {
    const text = withoutMarkdown(line.trim());
    number++;
    // Skip a spreadsheet's empty rows, which have only separators, and the Ctrl-Z with which an old editor ends a file.
    if (/[^\s,;"\p{Cc}]/u.test(text)) lines.push({ fileName: name, number, text });
    if (lines.length > MAX_LINES)
      throw new InputError(`${name} has more than ${MAX_LINES} lines, which is the maximum. Use a smaller file.`);
  }
  return { name, lines };
}

/** Empties a code fence and the rule under a table's titles, and separates the cells of a table's row with tabs. */
function withoutMarkdown(text: string): string {
  if (/^(```|~~~)[`~]{0,9}[\w -]{0,20}$/.test(text)) return "";
  if (!text.includes("|")) return text;
  if (/^[-|:+\s]+$/.test(text)) return "";
  return text.startsWith("|")
    ? text
        .split("|")
        .map((cell) => cell.trim())
        .join("\t")
        .trim()
    : text;
}

export function lineError({ fileName, number }: TextLine, message: string): InputError {
  return new InputError(`${fileName}, line ${number}: ${message}`);
}

/** Quotes a piece of the user's text for a message, and shortens it to fit on one line. */
export const quoted = (text: string): string => `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;

function decodeAs(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: encoding === "utf-8" }).decode(bytes);
  } catch {
    return undefined;
  }
}

function utf16Of([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? "utf-16be" : undefined;
}
