/** Finds a direct sound that arrives well before a stronger echo. */

import { excerpt, onsetIndex, peakIndex } from "./impulse.ts";
import { meanOf, squaresOf } from "./statistics.ts";

/** ISO 3382 starts a response where it first comes within 20 dB of its peak. */
const ONSET_FRACTION = 0.1;
/** The direct sound has this many times the power of the time before it. Noise alone reaches 30. */
const MIN_PEAK_TO_NOISE = 100;
const QUIET = { fromSeconds: 0.03, toSeconds: 0.01 };
/** The peak of a harmonic lies within this time of its place. */
const HARMONIC_SECONDS = 0.005;
/** An arrival may belong to a harmonic if that harmonic's own peak reaches this fraction of it. */
const HARMONIC_FRACTION = 0.3;

interface Search {
  readonly sampleRate: number;
  /** The search covers from `maxLead` to `minLead` samples before the peak. */
  readonly minLead: number;
  readonly maxLead: number;
  /** The number of samples by which each harmonic of a sweep precedes the peak. */
  readonly harmonicLeads?: readonly number[];
}

/** Returns the number of samples from the direct sound to the peak of a circular response, or 0 if the search finds none. */
export function directSoundLead(response: Float64Array, peak: number, search: Search): number {
  const { sampleRate, minLead, maxLead, harmonicLeads = [] } = search;
  if (maxLead <= minLead) return 0;
  const at = (seconds: number) => Math.ceil(seconds * sampleRate);
  const highest = (start: number, length: number) => {
    const part = excerpt(response, start, length);
    return Math.abs(part[peakIndex(part)]);
  };
  const early = excerpt(response, peak - maxLead, maxLead - minLead);
  const height = Math.abs(early[peakIndex(early)]);
  const threshold = ONSET_FRACTION * highest(peak, 1);
  if (!(height > threshold)) return 0;
  const tolerance = at(HARMONIC_SECONDS);
  if (harmonicLeads.some((lead) => highest(peak - lead - tolerance, 2 * tolerance) > HARMONIC_FRACTION * height))
    return 0;
  const lead = maxLead - onsetIndex(early, Math.max(HARMONIC_FRACTION, threshold / height));
  const before = excerpt(response, peak - lead - at(QUIET.fromSeconds), at(QUIET.fromSeconds - QUIET.toSeconds));
  return height ** 2 > MIN_PEAK_TO_NOISE * meanOf(squaresOf(before)) ? lead : 0;
}
