import type { Equalizer, FilterChain } from "../../filter/filter.ts";
import type { Response } from "../response.ts";
import type { Correction, CorrectionOptions } from "./correction.ts";
import { fitParametric } from "./parametric.ts";
import type { CorrectedSpeaker, Speaker } from "./speakers.ts";
import { correctEach, correctTogether, equalizerOf } from "./speakers.ts";

/** From the speakers' responses to the equalizer that corrects them. */

/** One filter, and the responses that it serves. */
export interface CorrectionPart {
  readonly correction: Correction;
  readonly chain: FilterChain;
  readonly responses: readonly Response[];
}

export interface CorrectionFilter {
  readonly shape: Equalizer;
  /** One for all, or one for `each` speaker. */
  readonly parts: readonly CorrectionPart[];
  readonly each?: readonly CorrectedSpeaker[];
  readonly headroomDb: number;
}

/** With `parametric`, it has at most so many peaks and shelves for each speaker, fitted at `sampleRate`. */
export function correctionFilter(
  speakers: readonly Speaker[],
  options: CorrectionOptions,
  { eachChannel, parametric, sampleRate }: { eachChannel?: boolean; parametric?: number; sampleRate: number },
): CorrectionFilter {
  // A speaker that is turned down needs that much less headroom.
  const partOf = (wanted: Correction, served: readonly Speaker[], gainDb = 0): CorrectionPart => {
    const responses = served.map(({ response }) => response);
    const fitted = parametric === undefined ? undefined : fitParametric(wanted, responses, parametric, sampleRate);
    const correction = fitted ?? wanted;
    return {
      correction: { ...correction, headroomDb: Math.max(0, correction.headroomDb + gainDb) },
      responses,
      chain: fitted ? { bands: fitted.bands } : { bands: [], curve: wanted.curve },
    };
  };
  const each = eachChannel ? correctEach(speakers, options) : undefined;
  const parts = each?.map((own) => partOf(own.correction, [own], own.gainDb)) ?? [
    partOf(correctTogether(speakers, options), speakers),
  ];
  return {
    shape: each ? equalizerOf(each, (own) => parts[each.indexOf(own)].chain) : { kind: "equalizer", ...parts[0].chain },
    parts,
    each,
    headroomDb: Math.max(...parts.map(({ correction }) => correction.headroomDb)),
  };
}
