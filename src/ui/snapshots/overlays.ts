/** Snapshots on the plot, and the differences between them and the live input. */

import { unitOf } from "../../analysis/corrections.ts";
import { halfBand } from "../../analysis/spectrum/bands.ts";
import { align, difference, sameBins, sameRows, worstDifference } from "../../analysis/spectrum/compare.ts";
import { flawsOf } from "../../charts/describe-snapshot.ts";
import { formatRounded, formatSigned } from "../../charts/readouts.ts";
import { convertScale, type LevelCurve, offsetLevels } from "../../dsp/level-curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import type { Settings } from "../../formats/settings.ts";
import {
  baseUnit,
  channelCurve,
  curveOf,
  inputChannels,
  isMidSide,
  midSideChannels,
  titleOf,
} from "../../formats/snapshot/curves.ts";
import { COLOUR_COUNT, type Snapshot, type Summary } from "../../formats/snapshot/schema.ts";
import type { Spectra } from "../../live/analysis/live-analysis.ts";
import { liveCurve, shownSignal } from "../state/live-traces.ts";
import { channelColour, type Display, shownChannels, showsMidSide, type Trace, toTrace } from "../state/trace.ts";

export interface Overlay {
  readonly id: string;
  readonly snapshot: Snapshot;
  readonly offsetDb: number;
  /** A series keeps the name and the colour of its first snapshot. */
  readonly name: string;
  readonly colour: string;
}

/** One side of a comparison: the channels that are on show. */
export interface ComparisonSide {
  readonly name: string;
  readonly unit: string;
  readonly midSide: boolean;
  readonly curves: readonly (LevelCurve & { readonly channel?: string; readonly maxima?: LevelCurve })[];
}

/** One that was saved with no colour, as on the command line, gets one from its time. */
export const colourIndex = ({ time = "", colour = Date.parse(time) || 0 }: Pick<Summary, "colour" | "time">): number =>
  Math.floor(Math.abs(colour)) % COLOUR_COUNT;

export const colourOf = (summary: Pick<Summary, "colour" | "time">): string => `snapshot-${colourIndex(summary) + 1}`;

export function overlayName(snapshot: Snapshot, label = titleOf(snapshot)): string {
  return snapshot.series ? `${label} #${snapshot.series.index + 1}` : label;
}

export function liveSide(spectra: Spectra, display: Display): ComparisonSide {
  const { reading, channels } = shownSignal(spectra, display);
  const curves = channels.map(({ index, name }) => ({
    ...liveCurve(reading, index),
    channel: name,
  }));
  return {
    name: "Live",
    unit: unitOf("tone", reading.settings.corrections),
    midSide: reading === spectra.midSide,
    curves,
  };
}

export function overlaySide({ snapshot, offsetDb, name }: Overlay, display: Display): ComparisonSide {
  const midSide = midSideChannels(snapshot);
  const channels = showsMidSide(display.channels) && midSide.length === 2 ? midSide : inputChannels(snapshot);
  const placed = (stored: LevelCurve) => {
    const curve = convertScale(stored, display.scale === "density");
    return offsetDb === 0 ? curve : offsetLevels(curve, () => offsetDb);
  };
  const shown = shownChannels(display.channels, channels.length).map((index) => channels[index]);
  const curves = shown.map((channel) => ({
    ...placed(channelCurve(snapshot, channel)),
    channel: channel.name,
    maxima: channel.maxima && display.peakHold ? placed(curveOf(snapshot, channel.maxima)) : undefined,
  }));
  return {
    name: offsetDb === 0 ? name : `${name} (${formatSigned(offsetDb, 1)} dB)`,
    unit: baseUnit(snapshot),
    midSide: channels === midSide || isMidSide(snapshot),
    curves,
  };
}

const shownUnit = ({ unit, curves }: ComparisonSide): string => (curves[0].bins?.density ? `${unit}/Hz` : unit);

export function overlayTraces(overlay: Overlay, display: Display): Trace[] {
  const side = overlaySide(overlay, display);
  const { name, curves } = side;
  return curves.flatMap(({ channel, maxima, ...curve }, index) => {
    const look = {
      name: index === 0 ? name : `${name}, ${channel ?? index + 1}`,
      colour: overlay.colour,
      unit: shownUnit(side),
    };
    const held =
      maxima && display.view !== "bands"
        ? [toTrace(maxima, display, { ...look, name: `${look.name} peak`, style: "faint" })]
        : [];
    return [toTrace(curve, display, { ...look, style: index === 0 ? "bold" : "line" }), ...held];
  });
}

export function differenceTraces(a: ComparisonSide, b: ComparisonSide, { view, bands, smoothing }: Display): Trace[] {
  return (a.curves.length >= b.curves.length ? a : b).curves.flatMap(({ channel }, index, { length }): Trace[] => {
    const pair = [a, b].map(({ curves }): LevelCurve => curves[index % curves.length]);
    const inBands = view === "bands";
    // As densities, smoothed spectra agree whatever their bins.
    const [first, second] =
      smoothing && !inBands
        ? pair.map((curve) => smoothed(pair.every(({ bins }) => bins) ? convertScale(curve, true) : curve, smoothing))
        : pair;
    const curve = difference(align(first, second, inBands ? bands : undefined));
    const name = `${length > 1 ? `${channel}: ` : ""}${a.name} − ${b.name}`;
    const look = { name, colour: channelColour(index), unit: "dB", style: "line" } as const;
    return curve.levels.length > 0
      ? [{ ...curve, ...look, bands: inBands ? { half: halfBand(bands), narrow: [] } : undefined }]
      : [];
  });
}

/** Why setting the one beside the other, or taking it off the other, could mislead. */
export function mismatch(
  a: ComparisonSide,
  b: ComparisonSide,
  { view, scale, smoothing }: Display,
  subtracted: boolean,
): string | undefined {
  const [first, second] = [a.curves[0], b.curves[0]];
  const units = [a, b].map((side) => (view === "bands" ? side.unit : shownUnit(side)));
  if (units[0] !== units[1])
    return `${b.name} is in ${units[1]} and ${a.name} in ${units[0]}, so their levels do not compare.`;
  if (a.midSide !== b.midSide)
    return `${(a.midSide ? a : b).name} shows mid and side, and ${(a.midSide ? b : a).name} does not.`;
  const table = [a, b].find(({ curves, unit }) => !curves[0].bins && (first.bins || second.bins || /dBFS/.test(unit)));
  if (table && (view === "bands" || !sameRows(first, second)))
    return `${table.name} is a table, which does not say how wide its bins or bands are, so levels may not compare.`;
  if (!first.bins || !second.bins || view === "bands" || sameBins(first, second)) return undefined;
  const ratioDb = 10 * Math.log10(second.bins.noiseBandwidthHz / first.bins.noiseBandwidthHz);
  if (subtracted)
    return smoothing
      ? undefined
      : `The bins of ${a.name} and ${b.name} differ, so the power in bands of ${formatRounded(align(first, second).pooledHz ?? 0)} Hz is compared.`;
  if (Math.abs(ratioDb) < 0.1) return undefined;
  const [what, db] = scale === "tone" ? ["Noise", ratioDb] : ["A tone", -ratioDb];
  return `${b.name} has another bin width. ${what} reads ${formatSigned(db, 1)} dB in it against ${a.name}. Bands compare truly.`;
}

export function doubts({ snapshot, name }: Overlay): string[] {
  const flaws = flawsOf(snapshot);
  return flaws.length > 0 ? [`${name}: ${flaws.join(", ")}.`] : [];
}

/** As `compare` judges them. The result is a sentence that says why not, where they cannot be judged. */
export function judge(
  a: ComparisonSide,
  b: ComparisonSide,
  { toleranceDb, bands, fromHz, toHz }: Settings["comparison"],
): { passes: boolean; db: number; hz: number; channel?: string } | string {
  const [first, second] = [a.curves[0], b.curves[0]];
  const { curves } = a.curves.length >= b.curves.length ? a : b;
  const isTable = [a, b].some((side) => !side.curves[0].bins && (first.bins || second.bins || /dBFS/.test(side.unit)));
  if (a.unit !== b.unit || a.midSide !== b.midSide) return "They were not measured alike.";
  if (isTable && (bands || !sameRows(first, second))) return "A table does not say how wide its bins or bands are.";
  if (a.curves.length !== b.curves.length && Math.min(a.curves.length, b.curves.length) > 1)
    return "Their channels differ.";
  const results = curves.flatMap(({ channel }, index) => {
    const aligned = align(a.curves[index % a.curves.length], b.curves[index % b.curves.length], bands || undefined, {
      fromHz,
      toHz,
    });
    const worst = worstDifference(aligned, fromHz, toHz);
    return worst ? [{ ...worst, channel: curves.length > 1 ? channel : undefined }] : [];
  });
  const [worst] = results.sort((x, y) => Math.abs(y.db) - Math.abs(x.db));
  return worst ? { ...worst, passes: Math.abs(worst.db) <= toleranceDb } : "They share no frequency in that range.";
}
