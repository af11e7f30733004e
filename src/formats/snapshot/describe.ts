/** A snapshot in words, and as a chart. */

import { halfBand } from "../../analysis/bands.ts";
import type { Chart } from "../chart/svg.ts";
import { formatCount, formatDuration, formatRate, formatRounded } from "../readouts.ts";
import { baseUnit, curveOf, flawsOf, titleOf, unitOfSnapshot } from "./curves.ts";
import type { Snapshot } from "./schema.ts";

/** How it was measured, in short phrases. */
export function methodOf({ analysis, sampleRate, frames, frequencies, corrections, filter, kind }: Snapshot): string[] {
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
    ...(corrections?.calibration ? [`calibrated by ${corrections.calibration.name}`] : []),
    ...(filter ? [`filter ${filter.name}${filter.bypassed ? " bypassed" : ""}`] : []),
  ];
}

/** Bands are drawn as steps. */
export function chartOf(snapshot: Snapshot, bandsPerOctave?: number): Chart {
  const curves = snapshot.channels.flatMap(({ name = "Level", levels, maxima, bands }) => {
    if (bands && bandsPerOctave) {
      const half = 0.9999 * halfBand(bandsPerOctave);
      return [
        {
          name,
          frequencies: bands.flatMap(({ frequency }) => [frequency / half, frequency * half]),
          levels: bands.flatMap(({ level }) => [level, level]),
        },
      ];
    }
    return [
      { name, ...curveOf(snapshot, levels) },
      ...(maxima ? [{ name: `${name} maximum`, ...curveOf(snapshot, maxima) }] : []),
    ];
  });
  const rate = snapshot.sampleRate > 0 ? [formatRate(snapshot.sampleRate)] : [];
  return {
    title: titleOf(snapshot),
    subtitle: [...rate, ...methodOf(snapshot), ...flawsOf(snapshot)].join(", "),
    unit: bandsPerOctave ? baseUnit(snapshot) : unitOfSnapshot(snapshot),
    curves,
  };
}
