/** Finds the range in which the response to a sweep is clearly above the noise. */

import { logFrequencies } from "../../dsp/curve.ts";
import { nextFftSize, powerResponse } from "../../dsp/frequency-response.ts";
import type { FrequencyRange } from "../impulse.ts";
import { meanOf, quantile } from "../statistics.ts";

const PER_OCTAVE = 6;
/**
 * Signal-to-noise ratios of power. Below `min` there is no reading, and below `good` a reading is uncertain by 0.4 dB.
 */
const SIGNAL_TO_NOISE = { min: 10, good: 300 };
const REMEDY = "Raise the level, move closer, or use a longer sweep.";

export const formatHz = (hz: number): string => `${Number(hz.toPrecision(3))} Hz`;

/** `noiseAt` gives the part of |H|² that is noise. Returns undefined if the whole response is noise. */
export function findValidRange(
  response: Float64Array,
  sampleRate: number,
  swept: FrequencyRange,
  noiseAt: (hz: number) => number,
): { band: FrequencyRange; warnings: string[] } | undefined {
  const size = nextFftSize(Math.max(response.length, sampleRate));
  const binHz = sampleRate / size;
  const ratios = powerResponse(response, size).map((power, bin) =>
    bin * binHz < swept.fromHz - binHz || bin * binHz > swept.toHz + binHz
      ? 0
      : power / (noiseAt(bin * binHz) + 1e-300),
  );
  const edges = logFrequencies(swept.fromHz, swept.toHz, PER_OCTAVE).map((hz) => Math.min(hz, swept.toHz));
  const cells = edges.slice(1).map((hz, cell) => meanOf(ratios, edges[cell] / binHz - 0.5, hz / binHz + 0.5));
  const isClear = (ratio: number) => ratio >= SIGNAL_TO_NOISE.min;
  const [first, last] = [cells.findIndex(isClear), cells.findLastIndex(isClear)];
  if (last - first < 1) return undefined;

  const band = { fromHz: edges[first], toHz: edges[last + 1] };
  const inside = cells.slice(first, last + 1);
  const isHole = (ratio: number) => !isClear(ratio);
  const [firstHole, lastHole] = [inside.findIndex(isHole), inside.findLastIndex(isHole)];
  const lost = [
    ...(first > 0 ? [`below ${formatHz(band.fromHz)}`] : []),
    ...(last < cells.length - 1 ? [`above ${formatHz(band.toHz)}`] : []),
  ];
  const warnings = [];
  if (lost.length > 0)
    warnings.push(`There is no reading ${lost.join(" or ")}, where the response is under the noise.`);
  if (firstHole >= 0) {
    const [from, to] = [edges[first + firstHole], edges[first + lastHole + 1]].map(formatHz);
    warnings.push(`Between ${from} and ${to}, the response sinks into the noise where its coherence is low.`);
  }
  const median = quantile(inside, 0.5);
  if (median < SIGNAL_TO_NOISE.good)
    warnings.push(`The response is only ${(10 * Math.log10(median)).toFixed(0)} dB above the noise. ${REMEDY}`);
  return { band, warnings };
}
