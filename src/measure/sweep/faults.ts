/** What can spoil the recording of a sweep: flat tops, the click of a dropout, and another sweep than the reference. */

import { logFrequencies } from "../../dsp/curve.ts";
import { nextFftSize } from "../../dsp/frequency-response.ts";
import { excerpt, type FrequencyRange, onsetOf, peakOf } from "../impulse.ts";
import { meanOf, quantile, squaresOf } from "../statistics.ts";
import { framePowers } from "./frames.ts";

const FLAT_TOP = { minSamples: 6, excess: 5 };
const FRAME_SECONDS = 0.005;
/** As shares of a frame's bins. A click fills most of one at once, which the sweep and its harmonics never do. */
const GROUPS = [
  [0.03, 0.12],
  [0.12, 0.35],
  [0.35, 0.8],
];
/** In so many of a group's bins, a click has so many times their recent power, and so much of the sweep's own. */
const CLICK = { share: 0.6, contrast: 12, ofSweep: 1e-5, memorySeconds: 0.02 };
/** So many frames overlap. */
const OVERLAP = 3;
/** An octave arrives when it reaches this share of its highest power, which must stand out from its usual one. */
const ARRIVAL = { fromHz: 250, share: 0.1, contrast: 30, frameSeconds: 0.02 };

/** At any level, and on either side. A sine has no more samples at its top than in the three steps under that. */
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

/** The place of the first click from `start` up to `end`, if there is one. */
export function firstClick(heard: Float32Array, start: number, end: number, sampleRate: number): number | undefined {
  const size = nextFftSize(Math.max(128, FRAME_SECONDS * sampleRate));
  const hop = Math.floor(size / OVERLAP);
  // Converters and speakers pass little of a click above 24 kHz.
  const groups = GROUPS.map((ends) =>
    ends.map((share) => Math.ceil((share * size * Math.min(1, 48000 / sampleRate)) / 2)),
  );
  const least = CLICK.ofSweep * meanOf(squaresOf(heard.subarray(start, end)));
  const fading = Math.exp(-hop / (CLICK.memorySeconds * sampleRate));
  const recent = new Float64Array(size / 2 + 1);
  const waiting = Array.from({ length: OVERLAP }, () => new Float64Array(recent.length));
  const from = Math.max(0, start - 4 * size);
  let frame = 0;
  for (const powers of framePowers(heard.subarray(from, Math.max(from, end)), size, hop)) {
    const earlier = waiting[frame % OVERLAP];
    for (let bin = 0; bin < recent.length; bin++) recent[bin] = Math.max(earlier[bin], fading * recent[bin]);
    earlier.set(powers);
    const place = from + hop * frame++ + size / 2;
    for (const [low, high] of groups) {
      let risen = 0;
      for (let bin = low; bin < high; bin++) if (powers[bin] > least + CLICK.contrast * recent[bin]) risen++;
      if (place >= start && frame > 2 * OVERLAP && risen > CLICK.share * (high - low)) return place;
    }
  }
  return undefined;
}

/** The seconds between the first octave's arrival and the last one's, within `reach` samples of the response's peak. */
export function arrivalSpread(
  response: Float64Array,
  peak: number,
  reach: number,
  sampleRate: number,
  band: FrequencyRange,
): number {
  const size = nextFftSize(Math.max(64, ARRIVAL.frameSeconds * sampleRate));
  const edges = logFrequencies(Math.max(ARRIVAL.fromHz, band.fromHz), band.toHz, 1).slice(0, -1);
  const octaves = edges.slice(1).map((hz) => ({ top: (hz * size) / sampleRate, levels: [] as number[] }));
  for (const powers of framePowers(excerpt(response, peak - reach - size / 2, 2 * reach + size), size, size / 2))
    for (const { top, levels } of octaves) levels.push(meanOf(powers, top / 2, top));
  const arrivals = octaves
    .filter(({ levels }) => levels[peakOf(levels)] > ARRIVAL.contrast * quantile(levels, 0.1))
    .map(({ levels }) => (onsetOf(levels, ARRIVAL.share) * size) / (2 * sampleRate));
  return arrivals.length > 0 ? Math.max(...arrivals) - Math.min(...arrivals) : 0;
}
