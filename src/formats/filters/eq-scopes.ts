/**
 * Resolves Equalizer APO's `Include`, `Device`, `Stage` and `Channel` commands, which decide which statements apply and
 * to which channels.
 */

import { type InputError, messageOf, type Warn } from "../../input-error.ts";
import type { ByteSource } from "../audio/audio-file.ts";
import { lineError, quoted, readTextFile, type TextFile } from "../text/lines.ts";
import { type Statement, statementsOf } from "./eq-lines.ts";
import { type EqSection, forDevice, forStages, readStages } from "./eq-sections.ts";
import type { FilterContext } from "./loaded-filter.ts";

interface StatementScope extends EqSection {
  /** The words of the `Channel` command. Without them, the statement applies to all channels. */
  readonly channels?: readonly string[];
}

export type ScopedStatement = Statement & StatementScope;

const MAX_INCLUDES = 64;
const NO_FILE_ACCESS =
  "a file that is opened in the window cannot refer to other files. Start Earglass with --filter and this file, or put the whole filter in one file.";

/** Opens the file that an `Include` or `Convolution` statement names. */
export async function openReferencedFile({ line, rest }: Statement, { open }: FilterContext): Promise<ByteSource> {
  if (!open) throw lineError(line, `${quoted(rest)} cannot be opened: ${NO_FILE_ACCESS}`);
  return open(rest, line.fileName).catch((error) => Promise.reject(lineError(line, messageOf(error))));
}

/** Returns the statements that affect the sound, with every `Include` replaced by the statements of its file. */
export async function scopedStatements(file: TextFile, context: FilterContext, note: Warn): Promise<ScopedStatement[]> {
  const all: ScopedStatement[] = [];
  let includes = 0;
  // An included file inherits the scope of its `Include` line. Its own changes of scope end with the file.
  async function walk(each: TextFile, outer: StatementScope): Promise<void> {
    let scope = outer;
    for (const statement of statementsOf(each)) {
      const { command, line, words } = statement;
      const name = statement.rest.replace(/[;,]+$/, "");
      const isAll = /^all$/i.test(name);
      if (command === "device") scope = { ...scope, devices: isAll ? outer.devices : [...outer.devices, name] };
      else if (command === "stage") scope = { ...scope, stages: readStages(line, words) };
      else if (command === "channel") {
        const channels = channelNamesIn(words);
        scope = { ...scope, channels: channels.includes("ALL") ? undefined : channels };
      } else if (command !== "include") all.push({ ...statement, ...scope });
      else if (++includes > MAX_INCLUDES)
        throw lineError(line, "the files include each other without end. Remove one Include.");
      else {
        // A missing file is an error only if the user chooses the section that includes it.
        const included = await openReferencedFile(statement, context)
          .then(readTextFile)
          .catch((error: InputError) => error);
        if (included instanceof Error) all.push({ ...statement, ...scope, command: "missing", rest: included.message });
        else await walk(included, scope);
      }
    }
  }
  await walk(file, { devices: [] });
  const { section = [] } = context;
  return forStages(forDevice(all, file.name, section, note), file.name, section, note);
}

/** Returns each name once, so that a line with very many names still gives a short list. */
const channelNamesIn = (words: readonly string[]): string[] => [
  ...new Set(words.flatMap((word) => word.toUpperCase().split(",").filter(Boolean))),
];
