/**
 * Reads miniDSP's biquad text: a title such as "biquad1," followed by b0, b1, b2, a1 and a2. The signs of a1 and a2 are
 * the opposite of the usual convention.
 */

import { decaySamples, type IirSection } from "../../dsp/biquad.ts";
import { MAX_BANDS } from "../../filter/filter.ts";
import { lineError, quoted, type TextFile, type TextLine } from "../text/lines.ts";
import { parseDecimal } from "../text/numbers.ts";
import { isComment } from "../text/table.ts";
import { ChoiceNeededError, type LoadedFilter } from "./loaded-filter.ts";

const TITLE = /^"?biquad ?\d+\b/i;
const TERMS = ["b0", "b1", "b2", "a1", "a2"];

export const isBiquadText = ({ lines }: TextFile): boolean => lines.some(({ text }) => TITLE.test(text));

export function readBiquadText(file: TextFile, sampleRate: number | undefined): LoadedFilter {
  const biquads: { line: TextLine; terms: Map<string, number> }[] = [];
  for (const line of file.lines) {
    if (isComment(line) && !TITLE.test(line.text) && !/^"?[ab]\d/i.test(line.text)) continue;
    if (TITLE.test(line.text)) biquads.push({ line, terms: new Map() });
    const terms = biquads.at(-1)?.terms;
    if (!terms) continue;
    const assignments = line.text.replace(TITLE, "").replace(/["\s;]/g, "");
    for (const assignment of assignments.split(/(?=[ab]\d=)/i)) {
      const bare = assignment.replace(/^,+|(?<!,),+$/g, "");
      const [name, text = ""] = bare.toLowerCase().split("=");
      const value = parseDecimal(text, text.includes(",") ? "," : ".");
      if (name === "" || (name === "a0" && value === 1)) continue;
      if (!TERMS.includes(name) || value === undefined || terms.has(name))
        throw lineError(
          line,
          `${quoted(assignment)} is not expected here. A biquad has ${TERMS.join(", ")}, each once.`,
        );
      terms.set(name, value);
    }
    if (biquads.length > MAX_BANDS) throw lineError(line, `a file may have at most ${MAX_BANDS} biquads.`);
  }
  const sections = biquads.map(({ line, terms }): IirSection => {
    if (terms.size < TERMS.length) throw lineError(line, `this biquad needs all of ${TERMS.join(", ")}.`);
    const [b0, b1, b2, a1, a2] = TERMS.map((name) => terms.get(name) ?? 0);
    const section = { b: [b0, b1, b2], a: [1, -a1, -a2] };
    if (!Number.isFinite(decaySamples(section)))
      throw lineError(line, "this biquad is unstable. Check the signs of a1 and a2.");
    return section;
  });
  if (sampleRate === undefined)
    throw new ChoiceNeededError(
      `${file.name}: miniDSP biquads state no sample rate. Give the rate for which they were designed.`,
      "biquadRate",
      ["48000", "96000", "192000"],
    );
  return {
    filter: { name: file.name, shape: { kind: "equalizer", bands: [], sections, sampleRate }, gainDb: 0 },
    notes: [],
  };
}
