/** Reads the filter text of Equalizer APO, AutoEq and REW, and writes a curve as a GraphicEQ line. */

import type { Curve } from "../../dsp/curve.ts";
import { type FilterChain, GAIN_DB, inSeries, MAX_BANDS } from "../../filter/filter.ts";
import { InputError, type Warn } from "../../input-error.ts";
import { toCurve } from "../text/curve.ts";
import { lineError, quoted, type TextFile } from "../text/lines.ts";
import { parseDecimal } from "../text/numbers.ts";
import { type LineReader, readBand, readSection } from "./apo-band.ts";
import type { Statement } from "./eq-lines.ts";
import { channelLayout, openReferencedFile, scopedStatements } from "./eq-scopes.ts";
import { readImpulse } from "./impulse-file.ts";
import type { FilterContext, LoadedFilter } from "./loaded-filter.ts";

const MAX_DELAY = { ms: 10_000, samples: 2 ** 21 };

export async function readEqText(file: TextFile, context: FilterContext): Promise<LoadedFilter> {
  const notes = new Set<string>();
  const note = (message: string) => notes.add(message);
  const statements = await scopedStatements(file, context, note);
  if (statements.length === 0) throw new InputError(`${file.name} lists no filter. Export it again.`);
  const { count, channelIndicesOf } = channelLayout(statements);
  const allChannels = Array.from({ length: count }, (_, channel) => channel);
  let common: FilterChain = { bands: [] };
  const perChannel = allChannels.map(() => common);
  let [filterCount, differsPerChannel] = [0, false];

  for (const statement of statements) {
    const reader = lineReaderFor(statement, note);
    const chains = await readChains(statement, reader, context);
    const channels = statement.channels ? channelIndicesOf(statement) : allChannels;
    if (chains.length === 1 && channels.length === count) common = inSeries(common, chains[0]);
    else if (chains.length > 0) {
      differsPerChannel = true;
      // As in Equalizer APO, the channels of an impulse response are assigned to the selected channels cyclically.
      for (const [position, channel] of channels.entries())
        perChannel[channel] = inSeries(perChannel[channel], chains[position % chains.length]);
    }
    if (chains.length > channels.length)
      note(`Of the ${chains.length} channels of ${quoted(statement.rest)}, the first ${channels.length} are used.`);
    for (const { gainDb = 0 } of [common, ...perChannel])
      if (!(gainDb >= GAIN_DB.min && gainDb <= GAIN_DB.max))
        throw reader.error(`a gain of ${gainDb} dB is not possible.`);
    if (chains.length > 0 && statement.command !== "preamp" && ++filterCount > MAX_BANDS)
      throw reader.error(`a file may have at most ${MAX_BANDS} filters.`);
  }
  if (differsPerChannel && count > 2)
    note(`The file names other channels than left and right, so it is read as a filter for ${count - 1}.1 sound.`);
  const { gainDb = 0, ...shared } = common;
  const shape = { kind: "equalizer", ...shared, ...(differsPerChannel && { perChannel }) } as const;
  return { filter: { name: file.name, shape, gainDb }, notes: [...notes] };
}

function lineReaderFor({ line, decimalMark }: Statement, note: Warn): LineReader {
  return {
    error: (message) => lineError(line, message),
    note,
    number(text = "", meaning) {
      const value = parseDecimal(text, decimalMark);
      if (value === undefined) throw lineError(line, `${quoted(text)} is not a number. It should be ${meaning}.`);
      return value;
    },
  };
}

/**
 * Returns what one statement adds to the filter, as one chain for each channel. Only an impulse response has more than
 * one.
 */
async function readChains(statement: Statement, reader: LineReader, context: FilterContext): Promise<FilterChain[]> {
  const { command, words, rest } = statement;
  const [state, type] = words.map((word) => word.toUpperCase());
  switch (command) {
    case "refused":
      throw reader.error(rest);
    case "missing":
      throw new InputError(rest);
    case "preamp":
      return [{ bands: [], gainDb: reader.number(words[0], "a gain in dB") }];
    case "graphiceq":
      return [{ bands: [], curve: readGraphicEq(statement, reader) }];
    case "delay": {
      const [delay, unit] = [reader.number(words[0], "a delay"), type?.toLowerCase()];
      if ((unit !== "ms" && unit !== "samples") || delay < 0 || delay > MAX_DELAY[unit])
        throw reader.error('write a delay of 0 to 10 s, as "2.5 ms" or "120 samples".');
      return [{ bands: [], [unit === "ms" ? "delayMs" : "delaySamples"]: delay }];
    }
    case "convolution": {
      const impulse = await readImpulse(await openReferencedFile(statement, context), reader.note);
      return impulse.channels.map((taps) => ({ bands: [], impulses: [{ ...impulse, channels: [taps] }] }));
    }
    default:
      if (state !== "ON" && state !== "OFF") throw reader.error(`${quoted(words[0] ?? "")} should be ON or OFF.`);
      if (state === "OFF" || type === "NONE") return [];
      if (type === "IIR") return [{ bands: [], sections: [readSection(words.slice(2), reader)] }];
      return [{ bands: [readBand(words.slice(1), reader)] }];
  }
}

function readGraphicEq({ line, words }: Statement, reader: LineReader): Curve {
  const pairs = words
    .join(" ")
    .split(";")
    .map((pair) => pair.trim().split(" "))
    .filter(([hz]) => hz !== "");
  const malformed = pairs.find((pair) => pair.length !== 2);
  if (malformed || pairs.length === 0)
    throw reader.error(
      `${quoted(malformed?.join(" ") ?? "")} is not a frequency and a gain. Write them as "20 -1.2; 25 -1.0".`,
    );
  const points = pairs.map(([hz, db]) => ({
    line,
    hz: reader.number(hz, "a frequency"),
    db: reader.number(db, "a gain in dB"),
  }));
  return toCurve(points.sort((a, b) => a.hz - b.hz));
}

export function writeGraphicEq({ frequencies, levels }: Curve, preampDb: number): string {
  const points = new Map(frequencies.map((hz, point) => [Number(hz.toPrecision(5)), levels[point].toFixed(2)]));
  return `Preamp: ${preampDb.toFixed(2)} dB\nGraphicEQ: ${[...points].map((point) => point.join(" ")).join("; ")}\n`;
}
