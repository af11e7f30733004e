/** Reads the FILTER argument, and defines the flags that control its design. */

import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { type Command, Option } from "commander";
import { type DesignOptions, designFilter, withDesignOptions } from "../../api/design-filter.ts";
import { fileSource } from "../../devices/input-file.ts";
import { edgeCount, type Filter, type Fir, PASS_TYPES, PHASES } from "../../filter/filter.ts";
import { readFilterFile } from "../../formats/filters/filter-file.ts";
import { ChoiceNeededError, type FilterChoices, type LoadedFilter } from "../../formats/filters/loaded-filter.ts";
import { parseName, parseQuantity } from "../../formats/text/typed.ts";
import { InputError } from "../../input-error.ts";
import { RANGES } from "../../option-ranges.ts";
import { oneOf, parseCount, parseFrequency, parseInRange, parseRate } from "../options/arguments.ts";
import { say } from "../process/terminal.ts";

export const FILTER_HELP = "a file, or lowpass:1000, highpass:80, bandpass:300-3400 or bandstop:45-55";

export type FilterFlags = DesignOptions & FilterChoices;

/** Adds the flags that settle what a filter file leaves ambiguous. */
export function addFilterChoices(command: Command): Command {
  return command
    .option(
      "--section <name>",
      "the Device or Stage section to use from an Equalizer APO file",
      (name: string, previous: string[] = []) => [...previous, name],
    )
    .option("--biquad-rate <hz>", "the sample rate that miniDSP biquads were designed for", parseRate);
}

export function addDesignOptions(command: Command): Command {
  return addFilterChoices(command)
    .option("--taps <count>", "the number of taps (default: as many as the design needs)", parseCount)
    .addOption(
      oneOf(new Option("--phase <phase>", "by default linear for a pass filter, and minimum for an EQ"), PHASES),
    )
    .option(
      "--transition <hz>",
      "a pass filter's transition width (default: a fifth of the lowest cut-off)",
      parseFrequency,
    )
    .option(
      "--attenuation <db>",
      "a pass filter's stop-band attenuation (default: 100)",
      parseInRange(RANGES.attenuation),
    );
}

/** Returns a filter for a signal with these channels. Without them, the filter's own file decides the channels. */
export type FilterForChannels = (channelNames?: readonly string[]) => Filter;

/**
 * Reads a FILTER argument and applies the design flags. `onOpen` is called with the path of every other file that the
 * filter's file includes.
 */
export async function loadFilter(
  argument: string,
  flags: FilterFlags,
  onOpen?: (path: string) => void,
): Promise<FilterForChannels> {
  const loaded = await readFilter(argument, flags, onOpen);
  // A flag that does not apply is refused before any input is opened.
  withDesignOptions(loaded.filter, flags);
  const printed = new Set<string>();
  return (channelNames = []) => {
    // A mono signal feeds every channel of the filter.
    const { filter, notes } = (channelNames.length > 1 && loaded.forChannels?.(channelNames)) || loaded;
    for (const note of notes.filter((each) => !printed.has(each))) {
      printed.add(note);
      say(`${argument}: ${note}`);
    }
    return withDesignOptions(filter, flags);
  };
}

async function readFilter(
  argument: string,
  choices: FilterChoices,
  onOpen?: (path: string) => void,
): Promise<LoadedFilter> {
  if (/^[a-z-]{3,}:/i.test(argument) && !existsSync(argument)) return { filter: parsePassFilter(argument), notes: [] };
  const open = (named: string, from: string) => {
    const path = resolveIncluded(named, from);
    onOpen?.(path);
    return fileSource(path);
  };
  return readFilterFile(await fileSource(argument), { ...choices, open }).catch(addFlagToError);
}

/** Resolves a path that the file `from` names. It may have backslashes, because Equalizer APO runs on Windows. */
const resolveIncluded = (path: string, from: string) => {
  const posixPath = path.replaceAll("\\", "/");
  return isAbsolute(posixPath) ? posixPath : join(dirname(from), posixPath);
};

function addFlagToError(error: unknown): never {
  if (!(error instanceof ChoiceNeededError)) throw error;
  const option = error.choice === "section" ? "--section NAME" : "--biquad-rate HZ";
  throw new InputError(`${error.message.slice(0, -1)}, with ${option}.`);
}

export const tapsAt = (filter: Filter, sampleRate: number, maxTaps?: number): Fir =>
  designFilter(filter, { sampleRate, maxTaps }, say);

function parsePassFilter(name: string): Filter {
  const [word, edges] = name.split(/:(.*)/);
  const type = parseName(word, PASS_TYPES);
  const edgesHz = edges.split(/[-−–]/).map((edge) => parseQuantity(edge, "Hz") ?? Number.NaN);
  if (type === undefined || edgesHz.length !== edgeCount(type) || edgesHz.some(Number.isNaN))
    throw new InputError(`"${name}" is not a filter. Use ${FILTER_HELP}.`);
  return { name, shape: { kind: "pass", type, edgesHz }, gainDb: 0 };
}
