/**
 * Detects what can spoil the recording of a sweep: clipping, the click of a dropout, or a different sweep than the
 * reference.
 */

import { logFrequencies } from "../../dsp/curve.ts";
import { nextFftSize } from "../../dsp/frequency-response.ts";
import { excerpt, type FrequencyRange, onsetIndex, peakIndex } from "../impulse.ts";
import { meanOf, quantile, squaresOf } from "../statistics.ts";
import { framePowers } from "./frames.ts";

const FLAT_TOP = { minSamples: 6, excess: 5 };
const FRAME_SECONDS = 0.005;
/**
 * Three bands, as fractions of a frame's bins. A click fills most of a band at once, which a sweep and its harmonics
 * never do.
 */
const CLICK_BANDS = [
  [0.03, 0.12],
  [0.12, 0.35],
  [0.35, 0.8],
];
/**
 * In the given `fraction` of a band's bins, a click exceeds `contrast` times the recent power plus `ofSweep` times the
 * sweep's power.
 */
const CLICK = { fraction: 0.6, contrast: 12, ofSweep: 1e-5, memorySeconds: 0.02 };
/** The number of frames that overlap each sample. */
const OVERLAP = 3;
/**
 * An octave arrives when it reaches this `fraction` of its maximum power, which must be `contrast` times its
 * background.
 */
const ARRIVAL = { fromHz: 250, fraction: 0.1, contrast: 30, frameSeconds: 0.02 };

/**
 * Detects clipping at any level and of either sign. A sine has no more samples at its peak than in the three steps
 * below.
 */
export function hasFlatTops(samples: Float32Array): boolean {
  return [1, -1].some((sign) => {
    let [top, next] = [0, 0];
    for (let n = 0; n < samples.length; n++) {
      const value = sign * samples[n];
      if (value <= next || value === top) continue;
      next = Math.min(top, value);
      top = Math.max(top, value);
    }
    const step = Math.max(top / 30000, top - next);
    let [atTop, below] = [0, 0];
    for (let n = 0; n < samples.length; n++) {
      const depth = (top - sign * samples[n]) / step;
      if (depth < 0.99) atTop++;
      else if (depth < 3.99) below++;
    }
    return atTop >= FLAT_TOP.minSamples && atTop > FLAT_TOP.excess * below;
  });
}

/** Returns the index of the first click from `start` up to `end`, or undefined if there is none. */
export function firstClick(recorded: Float32Array, start: number, end: number, sampleRate: number): number | undefined {
  const size = nextFftSize(Math.max(128, FRAME_SECONDS * sampleRate));
  const hop = Math.floor(size / OVERLAP);
  // Converters and speakers pass little of a click above 24 kHz.
  const bands = CLICK_BANDS.map((ends) =>
    ends.map((fraction) => Math.ceil((fraction * size * Math.min(1, 48000 / sampleRate)) / 2)),
  );
  const threshold = CLICK.ofSweep * meanOf(squaresOf(recorded.subarray(start, end)));
  const fading = Math.exp(-hop / (CLICK.memorySeconds * sampleRate));
  const recent = new Float64Array(size / 2 + 1);
  const delayLine = Array.from({ length: OVERLAP }, () => new Float64Array(recent.length));
  const from = Math.max(0, start - 4 * size);
  let frame = 0;
  for (const powers of framePowers(recorded.subarray(from, Math.max(from, end)), size, hop)) {
    const earlier = delayLine[frame % OVERLAP];
    for (let bin = 0; bin < recent.length; bin++) recent[bin] = Math.max(earlier[bin], fading * recent[bin]);
    earlier.set(powers);
    const position = from + hop * frame++ + size / 2;
    for (const [low, high] of bands) {
      let risen = 0;
      for (let bin = low; bin < high; bin++) if (powers[bin] > threshold + CLICK.contrast * recent[bin]) risen++;
      if (position >= start && frame > 2 * OVERLAP && risen > CLICK.fraction * (high - low)) return position;
    }
  }
  return undefined;
}

/**
 * Returns the seconds between the earliest and the latest octave, within `halfWidth` samples of the response's peak.
 */
export function arrivalSpread(
  response: Float64Array,
  peak: number,
  halfWidth: number,
  sampleRate: number,
  band: FrequencyRange,
): number {
  const size = nextFftSize(Math.max(64, ARRIVAL.frameSeconds * sampleRate));
  const edges = logFrequencies(Math.max(ARRIVAL.fromHz, band.fromHz), band.toHz, 1).slice(0, -1);
  const octaves = edges.slice(1).map((hz) => ({ top: (hz * size) / sampleRate, levels: [] as number[] }));
  for (const powers of framePowers(
    excerpt(response, peak - halfWidth - size / 2, 2 * halfWidth + size),
    size,
    size / 2,
  ))
    for (const { top, levels } of octaves) levels.push(meanOf(powers, top / 2, top));
  const arrivals = octaves
    .filter(({ levels }) => levels[peakIndex(levels)] > ARRIVAL.contrast * quantile(levels, 0.1))
    .map(({ levels }) => (onsetIndex(levels, ARRIVAL.fraction) * size) / (2 * sampleRate));
  return arrivals.length > 0 ? Math.max(...arrivals) - Math.min(...arrivals) : 0;
}
