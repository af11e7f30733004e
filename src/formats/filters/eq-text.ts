/** Reads the filter text of Equalizer APO, AutoEq and REW, and writes a curve as a GraphicEQ line. */

import type { Curve } from "../../dsp/curve.ts";
import { type Filter, type FilterChain, GAIN_DB, inSeries, MAX_BANDS } from "../../filter/filter.ts";
import { InputError, type Warn } from "../../input-error.ts";
import { MAX_LEVEL_DB } from "../text/curve.ts";
import { lineError, quoted, type TextFile } from "../text/lines.ts";
import { parseDecimal } from "../text/numbers.ts";
import { type LineReader, readBand, readSection } from "./apo-band.ts";
import { channelIndexOf, checkChannelWords, smallestLayout } from "./eq-channels.ts";
import type { Statement } from "./eq-lines.ts";
import { openReferencedFile, type ScopedStatement, scopedStatements } from "./eq-scopes.ts";
import { readImpulse } from "./impulse-file.ts";
import type { FilterContext, LoadedFilter } from "./loaded-filter.ts";

const MAX_DELAY = { ms: 10_000, samples: 2 ** 21 };

/** A statement that changes the sound, with one chain for each channel of its impulse response, or else one chain. */
interface EqStep {
  readonly statement: ScopedStatement;
  readonly chains: readonly FilterChain[];
}

export async function readEqText(file: TextFile, context: FilterContext): Promise<LoadedFilter> {
  const notes = new Set<string>();
  const note = (message: string) => notes.add(message);
  const statements = await scopedStatements(file, context, note);
  if (statements.length === 0) throw new InputError(`${file.name} lists no filter. Export it again.`);
  const steps: EqStep[] = [];
  let filterCount = 0;
  for (const statement of statements) {
    checkChannelWords(statement.line, statement.channels ?? []);
    const chains = await readChains(statement, lineReaderFor(statement, note), context);
    if (chains.length === 0) continue;
    steps.push({ statement, chains });
    if (statement.command !== "preamp" && ++filterCount > MAX_BANDS)
      throw lineError(statement.line, `a file may have at most ${MAX_BANDS} filters.`);
  }

  const forChannels = (channelNames: readonly string[]): LoadedFilter => {
    const layoutNotes = new Set(notes);
    const filter = assignToChannels(file.name, steps, channelNames, (message) => layoutNotes.add(message));
    return { filter, notes: [...layoutNotes] };
  };
  const layout = smallestLayout([...new Set(statements.flatMap(({ channels }) => channels ?? []))]);
  const loaded = forChannels(layout);
  const layoutName = layout.length > 8 ? `${layout.length} channels` : `${layout.length - 1}.1 sound`;
  const isSurround = layout.length > 2 && "perChannel" in loaded.filter.shape;
  const layoutNote = `The file names other channels than left and right, so it is read as a filter for ${layoutName}.`;
  return { filter: loaded.filter, notes: isSurround ? [...loaded.notes, layoutNote] : loaded.notes, forChannels };
}

/** Builds the filter for a signal with these channels. A channel that no step selects passes unchanged. */
function assignToChannels(name: string, steps: readonly EqStep[], channelNames: readonly string[], note: Warn): Filter {
  let common: FilterChain = { bands: [] };
  const perChannel = channelNames.map(() => common);
  let differsPerChannel = false;
  for (const { statement, chains } of steps) {
    const selected = statement.channels?.map((word) => {
      const index = channelIndexOf(word, channelNames);
      if (index < 0) note(`The signal has no channel ${word}, so the lines for that channel have no effect.`);
      return index;
    });
    // As in Equalizer APO, the selected channels are in the signal's order, whatever order the file names them in.
    const channels = [...channelNames.keys()].filter((channel) => selected?.includes(channel) ?? true);
    if (chains.length === 1 && channels.length === channelNames.length) common = inSeries(common, chains[0]);
    else {
      differsPerChannel = true;
      // The channels of an impulse response are assigned to the selected channels cyclically.
      for (const [position, channel] of channels.entries())
        perChannel[channel] = inSeries(perChannel[channel], chains[position % chains.length]);
    }
    if (chains.length > channels.length && channels.length > 0)
      note(`Of the ${chains.length} channels of ${quoted(statement.rest)}, the first ${channels.length} are used.`);
    for (const { gainDb = 0 } of [common, ...perChannel])
      if (!(gainDb >= GAIN_DB.min && gainDb <= GAIN_DB.max))
        throw lineError(statement.line, `a gain of ${gainDb} dB is not possible.`);
  }
  const { gainDb = 0, ...shared } = common;
  return { name, shape: { kind: "equalizer", ...shared, ...(differsPerChannel && { perChannel }) }, gainDb };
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

function readGraphicEq({ words }: Statement, reader: LineReader): Curve {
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
  const gains = new Map<number, number>();
  for (const pair of pairs) {
    const [hz, db] = [reader.number(pair[0], "a frequency"), reader.number(pair[1], "a gain in dB")];
    if (hz < 0 || Math.abs(db) > MAX_LEVEL_DB)
      throw reader.error(`${quoted(pair.join(" "))} is not a frequency and a gain in dB.`);
    if ((gains.get(hz) ?? db) !== db)
      throw reader.error(`${hz} Hz has two different gains. For a step, give each its own frequency.`);
    gains.set(hz, db);
  }
  const points = [...gains].sort(([a], [b]) => a - b);
  return { frequencies: points.map(([hz]) => hz), levels: points.map(([, db]) => db) };
}

export function writeGraphicEq({ frequencies, levels }: Curve, preampDb: number): string {
  const points = new Map(frequencies.map((hz, point) => [Number(hz.toPrecision(5)), levels[point].toFixed(2)]));
  return `Preamp: ${preampDb.toFixed(2)} dB\nGraphicEQ: ${[...points].map((point) => point.join(" ")).join("; ")}\n`;
}
