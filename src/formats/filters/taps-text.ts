/**
 * Reads and writes lists of taps. It reads bare lists, columns, MATLAB's .fcf and REW's impulse response text. Rows of
 * frequency and level are read as a curve instead.
 */

import { levelAt } from "../../dsp/curve.ts";
import { type Equalizer, type Fir, MAX_TAPS } from "../../filter/filter.ts";
import { InputError } from "../../input-error.ts";
import { type Column, leftAndRight, noteOnColumns, readColumns, type TableColumns } from "../text/columns.ts";
import { noLevels, readCurves } from "../text/curve.ts";
import { lineError, quoted, type TextFile } from "../text/lines.ts";
import { decimalMarkOf, parseDecimal } from "../text/numbers.ts";
import { firstOutOfOrder } from "../text/row-order.ts";
import { readTable, type Table, type TableRow } from "../text/table.ts";
import { parseQuantity } from "../text/typed.ts";
import type { LoadedFilter } from "./loaded-filter.ts";

const NOT_TAPS: readonly [RegExp, string][] = [
  [/^(SOS Matrix|Denominator)\b/i, "this is an IIR filter, not a list of taps. Export its impulse response."],
  [/^%.*\b(hexadecimal|binary)\b/i, "these coefficients are not decimal. Export them as decimal."],
];
/** A curve that is this far from 0 dB is more likely a measurement than a filter. */
const SUSPECT_GAIN_DB = 40;
/** A line of a header that states the sample rate, such as "# Sample rate: 48000 Hz" or "Fs = 44.1 kHz". */
const RATE_LINE =
  /^\W{0,9}(?:sampl(?:e|ing)[ _]?(?:rate|frequency)|fs)(?: ?\(Hz\))?[\s:=,;"]{1,40}(\d[\d.,' ]{0,12}(?:k|k?Hz)?)[\s,;"]*$/i;
const EXPECTED_ROW = "a tap, or a frequency and a level";

export function readTapsText(file: TextFile): LoadedFilter {
  for (const [pattern, message] of NOT_TAPS) {
    const line = file.lines.find(({ text }) => pattern.test(text));
    if (line) throw lineError(line, message);
  }
  const dataStart = file.lines.findIndex(({ text }) => /^"?\* *Data start/i.test(text));
  const table = readTable({ ...file, lines: file.lines.slice(dataStart + 1) });
  if (table.rows.length === 0)
    throw new InputError(`${file.name} is not a filter. Use an impulse response, a list of taps, a curve or EQ text.`);
  const columns = readColumns(table);
  if (isCurve(table, columns)) return asCurve(table, columns);

  const used = tapColumns(table, columns);
  const tapAt = (row: TableRow, index: number) => {
    const tap = table.numberAt(row, index, EXPECTED_ROW);
    if (!Number.isFinite(Math.fround(tap))) throw lineError(row.line, "this number is too large for a tap.");
    return tap;
  };
  const lists = used?.map(({ index }) => table.rows.map((row) => tapAt(row, index))) ?? [
    table.rows.flatMap((row) =>
      row.cells.flatMap((cell, index) => (cell === "" && index === 0 ? [] : tapAt(row, index))),
    ),
  ];
  if (lists[0].length > MAX_TAPS)
    throw new InputError(`${file.name} has ${lists[0].length} taps, but the maximum is ${MAX_TAPS}. Shorten it.`);
  const time = columns.all.find(({ role }) => role === "time");
  const sampleRate = dataStart >= 0 ? rewSampleRate(file) : (statedRate(table) ?? (time && rateOfTimes(table, time)));
  const notes = [
    ...(used ? noteOnColumns(columns, time ? [time, ...used] : used) : []),
    ...(lists.length > 1 ? [`The file's ${lists.length} columns of taps are read as channels.`] : []),
  ];
  if (!columns.titleLine && lists.length === 1 && areFrequencies(lists[0])) throw noLevels(table);
  const channels = lists.map((taps) => Float32Array.from(taps));
  return { filter: { name: file.name, shape: { kind: "impulse", channels, sampleRate }, gainDb: 0 }, notes };
}

/**
 * Returns one column for each channel, or undefined if the numbers are a single list that continues from line to line.
 */
function tapColumns({ file, rows }: Table, { all, titleLine }: TableColumns): Column[] | undefined {
  const values = all.filter(({ role }) => role === "value");
  if (titleLine && values.length === 0) throw lineError(titleLine, 'no column holds taps. Title one "Tap".');
  const notTaps = values.find(({ title }) => /\b(dB(FS)?|SPL|step)\b/i.test(title));
  if (titleLine && notTaps)
    throw lineError(
      titleLine,
      `${quoted(notTaps.title)} is not an impulse response. Export the impulse response, in linear amplitude.`,
    );
  const sides = leftAndRight(values);
  if (titleLine) return values.length === 2 && sides.length === 2 ? sides : values;
  const [first, last] = [rows[0], rows[rows.length - 1]];
  const width = first.cells.length;
  const isWrapped =
    width > 2 && last.cells.length < width && rows.every((row) => row === last || row.cells.length === width);
  const isList = first.line.text.endsWith(",") && (!last.line.text.endsWith(",") || width > 2);
  const inBrackets = file.lines.some(({ text }) => /^[[{]|[=] *[[{]/.test(text)) && !/[\]}]/.test(first.line.text);
  if (rows.length === 1 || isWrapped || isList || inBrackets) return undefined;
  const ragged = rows.find(({ cells }) => cells.length !== width);
  if (ragged)
    throw lineError(
      ragged.line,
      `this row has ${ragged.cells.length} cells, and the first has ${width}. Make them equal.`,
    );
  if (values.length > 2)
    throw lineError(
      first.line,
      `${values.length} columns could be channels or one list. Title each column, or use one tap a line.`,
    );
  return values;
}

/**
 * Returns whether the table is a curve rather than taps. Frequencies are never negative, and mostly ascend or mostly
 * descend. A row that is out of order is then reported as an error later.
 */
function isCurve(table: Table, { all, titleLine }: TableColumns): boolean {
  const { header, rows } = table;
  if (all.some(({ role }) => role === "frequency")) return true;
  if (/^Taps of channel/.test(all[0].title)) return false;
  if (all.some(({ role }) => role === "time") || (titleLine && all[0].role === "index")) return false;
  if (all.length < 2 && !header.some(({ text }) => /^\W*freq/i.test(text))) return false;
  const firstColumn = rows.map((row) => table.numberAt(row, all[0].index, EXPECTED_ROW));
  const risingFraction =
    firstColumn.filter((first, index) => first > firstColumn[index - 1]).length / (rows.length - 1);
  // Whatever their order, frequencies reach far higher than levels, whereas two channels of taps are of similar size.
  const peakOf = (values: number[]) => values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
  const secondColumn = rows.map((row) => table.parseCell(row, all[0].index + 1) ?? 0);
  const dwarfsSecond =
    rows.length > 1 && peakOf(firstColumn) > 10 * peakOf(secondColumn) && firstColumn.every((hz) => hz > 0);
  const couldBeFrequency =
    firstColumn.every((hz) => hz >= 0) &&
    firstColumn.some((hz) => hz >= 20) &&
    (Math.abs(risingFraction - 0.5) > 0.2 || dwarfsSecond);
  const couldBeTime =
    firstColumn.length > 4 &&
    firstColumn.every((time, n) => Math.abs(time - n * firstColumn[1]) < firstColumn[1] / 10) &&
    !couldBeFrequency &&
    all[0].role !== "index";
  if ((couldBeFrequency && all[0].role === "index") || couldBeTime)
    throw lineError(
      rows[0].line,
      'the first column could be an index, a time or a frequency. Title the columns, as in "Index, Tap" or "Frequency (Hz), Level (dB)".',
    );
  return couldBeFrequency;
}

/** No filter's taps only ever rise, and to such a size. */
const areFrequencies = (values: readonly number[]): boolean =>
  values.length > 1 && values[values.length - 1] >= Math.max(20, 2 * values[0]) && firstOutOfOrder(values) < 0;

function asCurve(table: Table, columns: TableColumns): LoadedFilter {
  const { curves, notes } = readCurves(table, columns, "filter");
  const chains = curves.map(({ frequencies, levels }) => ({ bands: [], curve: { frequencies, levels } }));
  const gain = levelAt(curves[0], 1000);
  if (Math.abs(gain) > SUSPECT_GAIN_DB)
    notes.push(`The curve's gain is ${gain.toFixed(1)} dB at 1 kHz. It may be a measurement, not a filter.`);
  const shape: Equalizer = {
    kind: "equalizer",
    ...(chains.length === 1 ? chains[0] : { bands: [], perChannel: chains }),
  };
  return { filter: { name: table.file.name, shape, gainDb: 0 }, notes };
}

/**
 * Returns the sample rate of a column of times. Rounded times give the rate only roughly, so a standard rate is
 * preferred if it is within the rounding error.
 */
function rateOfTimes(table: Table, { index, factor }: Column): number {
  const { rows } = table;
  const times = rows.map((row) => factor * table.numberAt(row, index, "a time and a tap"));
  const step = (times[times.length - 1] - times[0]) / (times.length - 1);
  const uneven = times.findIndex((time, n) => !(Math.abs(time - times[0] - n * step) < step / 2));
  if (uneven >= 0 || !(step >= 1e-8 && step <= 1e-3))
    throw lineError(
      rows[Math.max(0, uneven)].line,
      'the times are not those of audio samples. Give the time of every sample, and put the unit in the title, as in "Time (ms)".',
    );
  const standardRates = [11025, 8000].map((base) => base * Math.round(1 / step / base));
  const tolerance = Math.min(0.01, 0.25 / times.length);
  return standardRates.find((rate) => Math.abs(rate * step - 1) < tolerance) ?? Math.round(1 / step);
}

function statedRate({ header }: Table): number | undefined {
  const line = header.find(({ text }) => RATE_LINE.test(text));
  if (line === undefined) return undefined;
  const text = RATE_LINE.exec(line.text)?.[1].replace(/,+$/, "") ?? "";
  const rate = parseQuantity(text, "rate") ?? 0;
  // Design tools write a normalised rate, such as 1 or 2, for a filter that has no rate of its own.
  if (rate > 0 && rate < 8) return undefined;
  if (!(rate >= 1000 && rate <= 1e8))
    throw lineError(line, `${quoted(text)} is not a sample rate. Write it as in "48000 Hz".`);
  return Math.round(rate);
}

function rewSampleRate(file: TextFile): number | undefined {
  const line = file.lines.find(({ text }) => /\/\/ *Sample interval/i.test(text));
  if (line === undefined) return undefined;
  const text = line.text.split("//")[0].replace(/["\s]/g, "");
  const rate = Math.round(1 / (parseDecimal(text, decimalMarkOf([text])) ?? 0));
  if (!(rate >= 1 && rate <= 1e8)) throw lineError(line, "this is not a sample interval in seconds.");
  return rate;
}

/**
 * Writes a comment that states the sample rate, and then one tap per line. If the channels differ, each gets a
 * column with a title. Nine digits represent every float32 exactly.
 */
export function writeTapsText({ channels, sampleRate }: Pick<Fir, "channels" | "sampleRate">): string {
  const [first] = channels;
  // Four equal channels are true stereo, which mixes left and right, so one column could not stand for them.
  const isOneFilter = channels.length !== 4 && channels.every((taps) => taps.every((tap, n) => tap === first[n]));
  const columns = isOneFilter ? [first] : channels;
  const titles = isOneFilter ? [] : [channels.map((_, index) => `Taps of channel ${index + 1}`).join()];
  const rows = Array.from(first, (_, n) => columns.map((taps) => taps[n].toExponential(8)).join());
  return `${[`# Sample rate: ${sampleRate} Hz`, ...titles, ...rows].join("\n")}\n`;
}
