/** Describes a snapshot in words: how it was measured, and what limits its accuracy. */

import type { PowerMismatch } from "../analysis/spectrum/power-mismatch.ts";
import { isMidSide } from "../formats/snapshot/curves.ts";
import type { Snapshot } from "../formats/snapshot/schema.ts";
import { formatCount, formatDuration, formatRounded, formatSigned } from "./readouts.ts";

/** Other programs rely on this text. It must be "nothing dropped", or else start with the number of dropped samples. */
export function describeDropped({
  droppedSamples = 0,
  unplacedSamples = 0,
  lossesUnknown,
}: Pick<Snapshot, "droppedSamples" | "unplacedSamples" | "lossesUnknown">): string {
  if (droppedSamples === 0 && !lossesUnknown) return "nothing dropped";
  const unplaced = `, ${unplacedSamples < droppedSamples ? `${unplacedSamples} of them ` : ""}at unknown places`;
  return `${formatCount(droppedSamples, "sample")} dropped${unplacedSamples > 0 ? unplaced : ""}${lossesUnknown ? ", as far as this browser tells" : ""}`;
}

/** Returns the reasons to doubt a snapshot, such as clipping or dropped samples. */
export function flawsOf(snapshot: Snapshot): string[] {
  const { channels, droppedSamples, lossesUnknown, voiceProcessing = [], series } = snapshot;
  const counts = channels.map(({ clippedSamples = 0, derived }) => (derived ? 0 : clippedSamples));
  // The mid and the side channel each carry the combined count of left and right, so their counts are not added.
  const clipped = isMidSide(snapshot) ? Math.max(...counts) : counts.reduce((a, b) => a + b);
  const flaws = [
    clipped > 0 && `${formatCount(clipped, "sample")} clipped`,
    clipped === 0 && channels.some(({ truePeak = 0 }) => truePeak > 0.01) && "peaks between samples pass full scale",
    droppedSamples ? describeDropped(snapshot) : lossesUnknown && "the browser does not report lost samples",
    ...voiceProcessing.map((name) => `${name} was on`),
    series?.gapSeconds && `it follows a gap of ${series.gapSeconds.toFixed(1)} s`,
  ];
  return flaws.filter((flaw) => typeof flaw === "string");
}

/** Returns short phrases that describe how a snapshot was measured. */
export function methodOf(snapshot: Snapshot): string[] {
  const { analysis, sampleRate, frames, frequencies, corrections, filter, kind, sweep } = snapshot;
  const calibration = corrections?.calibration ? [`calibrated by ${corrections.calibration.name}`] : [];
  if (sweep) {
    const band = `read from ${formatRounded(sweep.fromHz)} to ${formatRounded(sweep.toHz)} Hz`;
    return [`a sweep of ${formatDuration(sweep.seconds)}`, band, ...calibration];
  }
  if (analysis === undefined) return [formatCount(frequencies.length, kind ? "point" : "bin")];
  const { size, window, overlap, averages, averaging, averagingSeconds = 0 } = analysis;
  const mean = frames < size ? "padded with zeros" : `mean of ${formatCount(averages, "frame")}`;
  return [
    `FFT ${size}`,
    window,
    `${formatRounded(100 * overlap)} % overlap`,
    `${formatRounded(sampleRate / size)} Hz per bin`,
    averaging === "exponential"
      ? `${formatDuration(averagingSeconds)} average`
      : averaging === "off"
        ? "no average"
        : mean,
    ...calibration,
    ...(filter ? [`filter ${filter.name}${filter.bypassed ? " bypassed" : ""}`] : []),
  ];
}

/** Explains why the power in the bins differs from the power of the samples, and what the user can do about it. */
export function describePowerMismatch({ cause, db, resolvedHz }: PowerMismatch, size: number, frames: number): string {
  const limit =
    frames < size
      ? "so short an input resolves. Use a longer one."
      : `a size of ${size} resolves. Use a larger --size, or --bands with --from 1.`;
  const amount = db > 100 ? "all" : `${Math.abs(db).toFixed(1)} dB`;
  return {
    slow: `The spectrum misses ${amount} of the power, which lies below the ${formatRounded(resolvedHz)} Hz that ${limit}`,
    edge: `The spectrum misses ${amount} of the power, which lies at the edge of the input or of a frame. --bands counts every sample alike.`,
    middle: `The spectrum reads ${amount} high, since a short sound lies in the middle of a frame. --bands counts every sample alike.`,
  }[cause];
}

export function describeDrift({ driftPpm, sweep }: Pick<Snapshot, "driftPpm" | "sweep">): string {
  if (driftPpm !== undefined)
    return Math.abs(driftPpm) < 0.05 ? "none found" : `${formatSigned(driftPpm, 1)} ppm, taken out`;
  const cause = sweep ? "without timing marks" : "from these recordings";
  return `not known ${cause}. If two devices played and recorded, the phase and the delay may be off`;
}
