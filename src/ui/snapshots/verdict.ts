/** The verdict on a comparison, in the words that the window and a saved plot both use. */

import { type ComparisonSide, compare, type Verdict } from "../../api/compare.ts";
import { formatFrequency, formatSigned } from "../../charts/readouts.ts";
import type { Settings } from "../../formats/settings.ts";
import { InputError } from "../../input-error.ts";
import type { Spectra } from "../../live/analysis/live-analysis.ts";
import { displayOf } from "../state/trace.ts";
import type { ComparedOverlays } from "./library.ts";
import { sidesOf } from "./scenes.ts";

export interface WordedVerdict {
  /** Absent if there is no verdict. `details` then gives the reason. */
  readonly passes?: boolean;
  readonly details: string;
}

/** Returns undefined if the user has not asked for a verdict, or if it needs a live spectrum and there is none. */
export function verdictOn(
  pair: ComparedOverlays | undefined,
  settings: Settings,
  live: { spectra: Spectra | undefined; isStale: boolean },
): WordedVerdict | undefined {
  const { judged, toleranceDb, bands } = settings.comparison;
  const sides = judged && pair && sidesOf(pair, displayOf(settings), live.spectra);
  if (!sides) return undefined;
  if (live.isStale && !pair.compared) return { details: "No verdict. The input has stopped." };
  const verdict = judge(...sides, settings.comparison);
  if (typeof verdict === "string") return { details: `No verdict. ${verdict}` };
  const { passes, db, hz, channel } = verdict;
  const place = `${bands > 0 ? `in the 1/${bands} octave ` : ""}at ${formatFrequency(hz)}${channel ? ` (${channel})` : ""}`;
  const details = `The worst difference is ${formatSigned(db, 2)} dB ${place}. The tolerance is ${toleranceDb} dB.`;
  return { passes, details };
}

/** Returns the verdict of `compare`, or a sentence that says why there is none. */
export function judge(a: ComparisonSide, b: ComparisonSide, settings: Settings["comparison"]): Verdict | string {
  const { toleranceDb, bands, fromHz, toHz } = settings;
  try {
    return compare(a, b, { tolerance: toleranceDb, bands: bands || undefined, from: fromHz, to: toHz });
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
