/** The pass-or-fail rule of `earglass compare` and of the window. */

import { alignCurves, sameRows, worstDifference } from "../analysis/spectrum/align-curves.ts";
import type { LevelCurve } from "../dsp/level-curve.ts";
import { baseUnit, channelCurve, inputChannels, isMidSide, midSideChannels } from "../formats/snapshot/curves.ts";
import type { Snapshot } from "../formats/snapshot/schema.ts";
import { InputError } from "../input-error.ts";
import { checkRange, RANGES } from "../option-ranges.ts";

/** One of the two things that are compared: a spectrum, or a table of levels, which has no bin widths. */
export interface ComparisonSide {
  readonly name: string;
  /** A spectrum's unit never ends in "/Hz", because its curves state their own scale. A table's unit may. */
  readonly unit: string;
  readonly midSide: boolean;
  readonly curves: readonly (LevelCurve & { readonly channel?: string })[];
}

export interface CompareOptions {
  /** The largest difference that passes, in dB. */
  readonly tolerance: number;
  /** The number of bands per octave. Without it, single bins are compared. */
  readonly bands?: number;
  /** The frequency range that counts, in Hz. */
  readonly from: number;
  readonly to: number;
}

/** The worst difference, as the first side minus the second. `channel` is absent if both sides are mono. */
export interface Verdict {
  readonly passes: boolean;
  readonly db: number;
  readonly hz: number;
  readonly channel?: string;
  /** If the two sides' bins differ, the width of the bands that were compared instead. */
  readonly pooledHz?: number;
}

/** A mono side is compared with every channel of the other. Throws an InputError if no verdict is possible. */
export function compare(a: ComparisonSide, b: ComparisonSide, { tolerance, bands, from, to }: CompareOptions): Verdict {
  checkRange("tolerance", tolerance, RANGES.tolerance);
  const reason = whyIncomparable(a, b, Boolean(bands));
  if (reason) throw new InputError(reason);
  const [countA, countB] = [a.curves.length, b.curves.length];
  if (countA !== countB && Math.min(countA, countB) > 1)
    throw new InputError(
      `${a.name} has ${countA} channels and ${b.name} has ${countB}. They must match, or one must be mono.`,
    );
  const verdicts = channelPairs(a, b).map(({ channel, pair }) => {
    const aligned = alignCurves(...pair, bands, { fromHz: from, toHz: to });
    const worst = worstDifference(aligned, from, to);
    if (!worst)
      throw new InputError(`${a.name} and ${b.name} share no frequency from ${from} to ${to} Hz. Widen the range.`);
    return { ...worst, passes: Math.abs(worst.db) <= tolerance, channel, pooledHz: aligned.pooledHz };
  });
  return verdicts.reduce((worst, each) => (Math.abs(each.db) > Math.abs(worst.db) ? each : worst));
}

/** Returns a sentence that says why the levels of two sides cannot be compared, or undefined if they can. */
export function whyIncomparable(a: ComparisonSide, b: ComparisonSide, inBands: boolean): string | undefined {
  // Two spectra can be converted between the tone and the density scale, but a table cannot.
  const twoSpectra = a.curves[0].bins && b.curves[0].bins;
  const [unitA, unitB] = [a, b].map(({ unit, curves }) =>
    !twoSpectra && curves[0].bins?.density ? `${unit}/Hz` : unit,
  );
  if (unitA !== unitB) return `${a.name} is in ${unitA} and ${b.name} in ${unitB}. Measure both in the same way.`;
  const table = spectrumTable(a, b);
  if (table && (inBands || !sameRows(a.curves[0], b.curves[0])))
    return `${table.name} is a table, which does not say how wide its bins or bands are. Compare a snapshot (.json).`;
  const [midSide, other] = a.midSide ? [a, b] : [b, a];
  if (a.midSide === b.midSide) return undefined;
  return `${midSide.name} has mid and side, and ${other.name} does not. Measure both in the same way.`;
}

/** Returns the side that is a spectrum exported as a table, if any. Such a table has lost its window and bin width. */
export const spectrumTable = (a: ComparisonSide, b: ComparisonSide): ComparisonSide | undefined =>
  [a, b].find(({ curves, unit }) => !curves[0].bins && (a.curves[0].bins || b.curves[0].bins || unit.includes("dBFS")));

/** Pairs the channels of two sides, and repeats a mono side. */
export function channelPairs(a: ComparisonSide, b: ComparisonSide) {
  return (a.curves.length >= b.curves.length ? a : b).curves.map(({ channel }, index, { length }) => ({
    channel: length > 1 ? (channel ?? `Channel ${index + 1}`) : undefined,
    pair: [a.curves[index % a.curves.length], b.curves[index % b.curves.length]] as const,
  }));
}

/** With `preferMidSide`, uses the snapshot's mid and side if it has them. `channels` matches `curves` one for one. */
export function snapshotSide(snapshot: Snapshot, name: string, preferMidSide: boolean) {
  const midAndSide = midSideChannels(snapshot);
  const channels = preferMidSide && midAndSide.length === 2 ? midAndSide : inputChannels(snapshot);
  const curves = channels.map((channel) => ({ ...channelCurve(snapshot, channel), channel: channel.name }));
  return { name, unit: baseUnit(snapshot), midSide: channels === midAndSide || isMidSide(snapshot), curves, channels };
}
