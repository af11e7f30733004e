/** Snapshots on the plot, and the differences between them and the live input. */

import { unitOf } from "../../analysis/corrections.ts";
import { alignCurves, difference, sameBins } from "../../analysis/spectrum/align-curves.ts";
import { halfBand } from "../../analysis/spectrum/bands.ts";
import { type ComparisonSide, channelPairs, snapshotSide, whyIncomparable } from "../../api/compare.ts";
import { flawsOf } from "../../charts/describe-snapshot.ts";
import { formatRounded, formatSigned } from "../../charts/readouts.ts";
import { convertScale, isFftGrid, type LevelCurve, offsetLevels } from "../../dsp/level-curve.ts";
import { smoothedForDisplay } from "../../dsp/smoothing.ts";
import { channelCurve, curveOf, filteredChannels, titleOf } from "../../formats/snapshot/curves.ts";
import { COLOUR_COUNT, type Snapshot, type Summary } from "../../formats/snapshot/schema.ts";
import type { Spectra } from "../../live/analysis/live-analysis.ts";
import { liveCurve, shownSignal } from "../state/live-traces.ts";
import {
  channelColour,
  type DisplaySettings,
  type StyledTrace,
  shownChannels,
  showsMidSide,
  toTrace,
} from "../state/trace.ts";

export interface Overlay {
  readonly id: string;
  readonly snapshot: Snapshot;
  readonly offsetDb: number;
  /** A series keeps the name and the colour of its first snapshot. */
  readonly name: string;
  readonly colour: string;
}

/** A snapshot that was saved without a colour, as on the command line, gets one from its time. */
export const colourIndex = ({ time = "", colour = Date.parse(time) || 0 }: Pick<Summary, "colour" | "time">): number =>
  Math.floor(Math.abs(colour)) % COLOUR_COUNT;

export const colourOf = (summary: Pick<Summary, "colour" | "time">): string => `snapshot-${colourIndex(summary) + 1}`;

export function overlayName(snapshot: Snapshot, label = titleOf(snapshot)): string {
  return snapshot.series ? `${label} #${snapshot.series.index + 1}` : label;
}

export function liveSide(spectra: Spectra, display: DisplaySettings): ComparisonSide {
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

/** Returns the channels that are shown, on the scale on which they were stored. */
export function overlaySide({ snapshot, offsetDb, name }: Overlay, display: DisplaySettings) {
  const label = offsetDb === 0 ? name : `${name} (${formatSigned(offsetDb, 1)} dB)`;
  const { channels, ...side } = snapshotSide(snapshot, label, showsMidSide(display.channels));
  const moved = (curve: LevelCurve) => (offsetDb === 0 ? curve : offsetLevels(curve, () => offsetDb));
  const curves = shownChannels(display.channels, channels.length).map((index) => {
    const { name: channel, maxima } = channels[index];
    return { ...moved(side.curves[index]), channel, maxima: maxima && moved(curveOf(snapshot, maxima)) };
  });
  return { ...side, curves };
}

const shownUnit = ({ unit, curves }: ComparisonSide, { scale }: DisplaySettings): string =>
  curves[0].bins && scale === "density" ? `${unit}/Hz` : unit;

/** A snapshot that was taken with a filter on has dashed traces of the filter's output as well. */
export function overlayTraces(overlay: Overlay, display: DisplaySettings): StyledTrace[] {
  const { snapshot, offsetDb, colour } = overlay;
  const side = overlaySide(overlay, display);
  const appearance = { colour, unit: shownUnit(side, display) };
  const trace = (stored: LevelCurve, name: string, style: StyledTrace["style"]) =>
    toTrace(convertScale(stored, display.scale === "density"), display, { ...appearance, name, style });
  const inputs = side.curves.flatMap(({ channel, maxima, ...curve }, index) => {
    const name = index === 0 ? side.name : `${side.name}, ${channel ?? index + 1}`;
    const showsMaxima = maxima && display.peakHold && display.view !== "bands";
    const peakHolds = showsMaxima ? [trace(maxima, `${name} peak`, "faint")] : [];
    return [trace(curve, name, index === 0 ? "bold" : "line"), ...peakHolds];
  });
  const filtered = side.midSide ? [] : filteredChannels(snapshot);
  const outputs = shownChannels(display.channels, filtered.length).map((index): StyledTrace => {
    const curve = offsetLevels(channelCurve(snapshot, filtered[index]), () => offsetDb);
    const name = `${side.name}, ${filtered.length === 1 ? "filtered" : filtered[index].name}`;
    return { ...trace(curve, name, "line"), dashed: true };
  });
  return [...inputs, ...outputs];
}

export function differenceTraces(
  a: ComparisonSide,
  b: ComparisonSide,
  { view, bands, smoothing }: DisplaySettings,
): StyledTrace[] {
  return channelPairs(a, b).flatMap(({ channel, pair }, index): StyledTrace[] => {
    const inBands = view === "bands";
    // Smoothed spectra are converted to densities, which agree whatever the width of their bins.
    const [first, second] =
      smoothing && !inBands
        ? pair.map((curve) =>
            smoothedForDisplay(pair.every(({ bins }) => bins) ? convertScale(curve, true) : curve, smoothing),
          )
        : pair;
    const { frequencies: x, levels: y } = difference(alignCurves(first, second, inBands ? bands : undefined));
    const curved = !inBands && (smoothing > 0 || isFftGrid(x));
    const name = `${channel ? `${channel}: ` : ""}${a.name} − ${b.name}`;
    const appearance = { name, colour: channelColour(index), unit: "dB", style: "line", curved } as const;
    return y.length > 0 ? [{ x, y, ...appearance, bands: inBands ? { edgeRatio: halfBand(bands) } : undefined }] : [];
  });
}

/** Returns the reason why showing the two sides together, or subtracting one from the other, could mislead. */
export function mismatchWarning(
  a: ComparisonSide,
  b: ComparisonSide,
  display: DisplaySettings,
  subtracted: boolean,
): string | undefined {
  const { view, scale, smoothing } = display;
  const [first, second] = [a.curves[0], b.curves[0]];
  const [unitA, unitB] = [shownUnit(a, display), shownUnit(b, display)];
  if (!subtracted && view !== "bands" && unitA !== unitB)
    return `${b.name} is in ${unitB} and ${a.name} in ${unitA}, so their levels do not compare.`;
  const reason = whyIncomparable(a, b, view === "bands");
  if (reason) return reason;
  if (!first.bins || !second.bins || view === "bands" || sameBins(first, second)) return undefined;
  const ratioDb = 10 * Math.log10(second.bins.noiseBandwidthHz / first.bins.noiseBandwidthHz);
  if (subtracted)
    return smoothing
      ? undefined
      : `The bins of ${a.name} and ${b.name} differ, so the power in bands of ${formatRounded(alignCurves(first, second).pooledHz ?? 0)} Hz is compared.`;
  if (Math.abs(ratioDb) < 0.1) return undefined;
  const [what, db] = scale === "tone" ? ["Noise", ratioDb] : ["A tone", -ratioDb];
  return `${b.name} has another bin width. ${what} reads ${formatSigned(db, 1)} dB in it against ${a.name}. Bands compare truly.`;
}

export function overlayWarnings({ snapshot, name }: Overlay): string[] {
  const flaws = flawsOf(snapshot);
  return flaws.length > 0 ? [`${name}: ${flaws.join(", ")}.`] : [];
}
