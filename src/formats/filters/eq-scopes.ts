/**
 * Resolves Equalizer APO's `Include`, `Device`, `Stage` and `Channel` commands, which decide which statements apply and
 * to which channels.
 */

import { type InputError, messageOf, type Warn } from "../../input-error.ts";
import type { ByteSource } from "../audio/audio-file.ts";
import { lineError, quoted, readTextFile, type TextFile } from "../text/lines.ts";
import { type Statement, statementsOf } from "./eq-lines.ts";
import { ChoiceNeededError, type FilterContext } from "./loaded-filter.ts";

interface StatementScope {
  /** If `device` or `channels` is absent, the statement applies to all devices or to all channels. */
  readonly device?: string;
  readonly stage: string;
  readonly channels?: readonly string[];
}

type ScopedStatement = Statement & StatementScope;

const MAX_INCLUDES = 64;
const NO_FILE_ACCESS =
  "a file that is opened in the window cannot refer to other files. Start Earglass with --filter and this file, or put the whole filter in one file.";
const CHANNEL_INDICES = new Map(Object.entries({ L: 0, R: 1, C: 2, SUB: 3, LFE: 3, RL: 4, RR: 5, SL: 6, SR: 7 }));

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
      if (command === "device") scope = { ...scope, device: isAll ? outer.device : name };
      else if (command === "stage") scope = { ...scope, stage: name.toLowerCase() };
      else if (command === "channel") scope = { ...scope, channels: isAll ? undefined : channelNamesIn(words) };
      else if (command !== "include") all.push({ ...statement, ...scope });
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
  await walk(file, { stage: "post-mix" });
  const ofDevice = chosenSection(all, "device", file.name, context.section, note);
  return chosenSection(ofDevice, "stage", file.name, context.section, note);
}

/** Returns each name once, so that a line with very many names still gives a short list. */
const channelNamesIn = (words: readonly string[]): string[] => [
  ...new Set(words.flatMap((word) => word.toUpperCase().split(",").filter(Boolean))),
];

function chosenSection(
  all: ScopedStatement[],
  kind: "device" | "stage",
  fileName: string,
  wanted: readonly string[] = [],
  note: Warn,
): ScopedStatement[] {
  const names = [...new Set(all.flatMap((statement) => statement[kind] ?? []))];
  if (names.length === 0 || (kind === "stage" && names.length === 1)) return all;
  const matching = (test: (name: string, part: string) => boolean) =>
    names.filter((name) => wanted.some((part) => test(name.toLowerCase(), part.toLowerCase())));
  const candidates = [names, matching((name, part) => name === part), matching((name, part) => name.includes(part))];
  const chosen = candidates.find(({ length }) => length === 1)?.[0];
  if (chosen === undefined)
    throw new ChoiceNeededError(
      `${fileName} has a section for each ${kind}: ${names.map(quoted).join(", ")}. Choose one.`,
      "section",
      names,
    );
  note(`Earglass uses the file's section for the ${kind} ${quoted(chosen)}.`);
  return all.filter((statement) => (statement[kind] ?? chosen) === chosen);
}

/** Returns the smallest layout (stereo, 5.1 or 7.1) that has every channel that the statements name. */
export function channelLayout(statements: readonly ScopedStatement[]): {
  count: number;
  channelIndicesOf(statement: ScopedStatement): number[];
} {
  const hasRear = statements.some(({ channels }) => channels?.some((name) => /^R[LR]$/.test(name)));
  const channelIndicesOf = ({ line, channels = [] }: ScopedStatement) =>
    channels.map((name) => {
      const channelIndex = /^[1-8]$/.test(name) ? Number(name) - 1 : CHANNEL_INDICES.get(name);
      if (channelIndex === undefined)
        throw lineError(
          line,
          `this line is for the unknown channel ${quoted(name)}. Use ${[...CHANNEL_INDICES.keys()].join(", ")}, 1 to 8, or all.`,
        );
      // 5.1 has only one surround pair, which may be called either SL and SR or RL and RR.
      return /^S[LR]$/.test(name) && !hasRear ? channelIndex - 2 : channelIndex;
    });
  const highest = statements.reduce((max, statement) => Math.max(max, ...channelIndicesOf(statement)), 0);
  return {
    count: highest < 2 ? 2 : highest < 6 ? 6 : 8,
    channelIndicesOf: (statement) => [...new Set(channelIndicesOf(statement))],
  };
}
