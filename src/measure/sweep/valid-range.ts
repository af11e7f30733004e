/** Where a response stands clear of the noise. */

import { logFrequencies } from "../../dsp/curve.ts";
import { nextFftSize, powerResponse } from "../../dsp/frequency-response.ts";
import type { FrequencyRange } from "../impulse.ts";
import { meanOf, quantile } from "../statistics.ts";

const PER_OCTAVE = 6;
/** As ratios of power. With less than `least` there is no reading, and with less than `good` it is 0.4 dB uncertain. */
const SIGNAL_TO_NOISE = { least: 10, good: 300 };
const REMEDY = "Raise the level, move closer, or use a longer sweep.";

export const hertz = (hz: number): string => `${Number(hz.toPrecision(3))} Hz`;

/** `noiseAt` is the noise's share of |H|². Undefined where all is noise. */
export function readableBand(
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
  const isClear = (ratio: number) => ratio >= SIGNAL_TO_NOISE.least;
  const [first, last] = [cells.findIndex(isClear), cells.findLastIndex(isClear)];
  if (last - first < 1) return undefined;

  const band = { fromHz: edges[first], toHz: edges[last + 1] };
  const inside = cells.slice(first, last + 1);
  const [firstHole, lastHole] = [
    inside.findIndex((each) => !isClear(each)),
    inside.findLastIndex((each) => !isClear(each)),
  ];
  const lost = [
    ...(first > 0 ? [`below ${hertz(band.fromHz)}`] : []),
    ...(last < cells.length - 1 ? [`above ${hertz(band.toHz)}`] : []),
  ];
  const warnings = [];
  if (lost.length > 0)
    warnings.push(`There is no reading ${lost.join(" or ")}, where the response is under the noise.`);
  if (firstHole >= 0) {
    const [from, to] = [edges[first + firstHole], edges[first + lastHole + 1]].map(hertz);
    warnings.push(`Between ${from} and ${to}, the response sinks into the noise where its coherence is low.`);
  }
  const usual = quantile(inside, 0.5);
  if (usual < SIGNAL_TO_NOISE.good)
    warnings.push(`The response is only ${(10 * Math.log10(usual)).toFixed(0)} dB above the noise. ${REMEDY}`);
  return { band, warnings };
}
