/** The verdict on a comparison, in the words that the window and a saved plot both use. */

import { compare } from "../../api/compare.ts";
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
  const { judged, toleranceDb, bands, fromHz, toHz } = settings.comparison;
  const sides = judged && pair && sidesOf(pair, displayOf(settings), live.spectra);
  if (!sides) return undefined;
  if (live.isStale && !pair.compared) return { details: "No verdict. The input has stopped." };
  try {
    const options = { tolerance: toleranceDb, bands: bands || undefined, from: fromHz, to: toHz };
    const { passes, db, hz, channel } = compare(...sides, options);
    const place = `${bands > 0 ? `in the 1/${bands} octave ` : ""}at ${formatFrequency(hz)}${channel ? ` (${channel})` : ""}`;
    const details = `The worst difference is ${formatSigned(db, 2)} dB ${place}. The tolerance is ${toleranceDb} dB.`;
    return { passes, details };
  } catch (error) {
    if (error instanceof InputError) return { details: `No verdict. ${error.message}` };
    throw error;
  }
}
