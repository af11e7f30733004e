/** Decides which of Equalizer APO's `Device` and `Stage` sections apply. */

import type { Warn } from "../../input-error.ts";
import { lineError, quoted, type TextLine } from "../text/lines.ts";
import { ChoiceNeededError } from "./loaded-filter.ts";

export interface EqSection {
  /** The patterns that the device must all match: that of the statement's own file, and those of the including files. */
  readonly devices: readonly string[];
  /** Absent before the first `Stage` command, which means post-mix for playback, and capture for recording. */
  readonly stages?: readonly string[];
}

const PLAYBACK_STAGES = ["pre-mix", "post-mix"];
const STAGES = [...PLAYBACK_STAGES, "capture"];

export function readStages(line: TextLine, words: readonly string[]): string[] {
  const stages = words.flatMap((word) => word.toLowerCase().split(",").filter(Boolean));
  const unknown = stages.length === 0 ? "" : stages.find((stage) => !STAGES.includes(stage));
  if (unknown !== undefined) throw lineError(line, `${quoted(unknown)} is not a stage. Use ${STAGES.join(", ")}.`);
  return stages;
}

/** Semicolons separate a pattern's alternatives. */
const alternativesOf = (pattern: string) =>
  pattern
    .split(";")
    .map((each) => each.trim())
    .filter(Boolean);

/** A device matches an alternative if its name contains every word of the alternative, in any order and letter case. */
const matches = (device: string, pattern: string) =>
  alternativesOf(pattern.toLowerCase()).some(
    (each) => each === "all" || each.split(/\s+/).every((word) => device.toLowerCase().includes(word)),
  );

/** Returns the statements of every `Device` section that matches the device that `wanted` names. */
export function forDevice<Item extends EqSection>(
  all: Item[],
  fileName: string,
  wanted: readonly string[],
  note: Warn,
): Item[] {
  const patterns = [...new Set(all.flatMap(({ devices }) => devices))];
  if (patterns.length === 0) return all;
  const names = [...new Map(patterns.flatMap(alternativesOf).map((name) => [name.toLowerCase(), name])).values()];
  const parts = wanted.flatMap((part) => alternativesOf(part.toLowerCase()).slice(0, 1));
  const candidates = [
    patterns.length === 1 || names.length === 1 ? names.slice(0, 1) : [],
    names.filter((name) => parts.includes(name.toLowerCase())),
    names.filter((name) => parts.some((part) => name.toLowerCase().includes(part))),
    parts.filter((part) => names.some((name) => matches(part, name))),
  ];
  const device = candidates.find(({ length }) => length === 1)?.[0];
  if (device === undefined)
    throw new ChoiceNeededError(
      `${fileName} has a section for each device: ${names.map(quoted).join(", ")}. Choose one.`,
      "section",
      names,
    );
  const used = new Set(patterns.filter((pattern) => matches(device, pattern)));
  note(
    `Earglass uses the file's ${used.size > 1 ? "sections" : "section"} for the device ${[...used].map(quoted).join(" and ")}.`,
  );
  return all.filter(({ devices }) => devices.every((pattern) => used.has(pattern)));
}

/**
 * Returns the statements of the stages that apply. Playback passes through both pre-mix and post-mix, so a statement
 * that names both applies twice. `wanted` may choose "playback" or a single stage.
 */
export function forStages<Item extends EqSection>(
  all: Item[],
  fileName: string,
  wanted: readonly string[],
  note: Warn,
): Item[] {
  const statementsIn = (stage: string) => all.filter(({ stages }) => stages?.includes(stage) ?? stage !== "pre-mix");
  const named = STAGES.filter((stage) => all.some(({ stages }) => stages?.includes(stage)));
  if (named.length === 0) return all;
  const choices = ["playback", ...STAGES].filter((name) => wanted.some((part) => name.startsWith(part.toLowerCase())));
  const hasPlayback = PLAYBACK_STAGES.some((stage) => statementsIn(stage).length > 0);
  if (!hasPlayback) return all;
  if (choices.length !== 1 && named.includes("capture"))
    throw new ChoiceNeededError(`${fileName} has sections for "playback" and for "capture". Choose one.`, "section", [
      "playback",
      "capture",
    ]);
  const stages = choices.length === 1 && choices[0] !== "playback" ? choices : PLAYBACK_STAGES;
  const used = stages.filter((stage) => statementsIn(stage).length > 0);
  if (used.length > 1) note("Earglass applies the pre-mix stage and then the post-mix stage, as Equalizer APO does.");
  else if (stages === choices || named.includes("capture"))
    note(`Earglass uses the file's section for the stage ${quoted(used[0] ?? stages[0])}.`);
  return stages.flatMap(statementsIn);
}
