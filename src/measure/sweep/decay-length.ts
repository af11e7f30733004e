/** Finds how long a deconvolved response lasts until every octave has sunk into the noise. */

import { logFrequencies } from "../../dsp/curve.ts";
import { nextFftSize } from "../../dsp/frequency-response.ts";
import { excerpt, type FrequencyRange, ramp } from "../impulse.ts";
import { filterZeroPhase } from "../spectrum.ts";
import { meanOf } from "../statistics.ts";
import { framePowers } from "./frames.ts";

export interface DecayLength {
  /** The length from the peak on. It includes some of the noise after the decay, which the room parameters need. */
  readonly samples: number;
  /** The lowest frequency that was still sounding when the recording ended. */
  readonly cutOffFromHz?: number;
}

export interface DecayContext {
  readonly sampleRate: number;
  readonly band: FrequencyRange;
  /** Returns the noise in the impulse response, as the variance of equally strong white noise. */
  noiseAt(hz: number): number;
  /** Returns the number of samples after the peak for which this frequency was recorded. */
  decaySamplesRecordedAt(hz: number): number;
}

const FRAME_SECONDS = 0.08;
/** Power below this fraction of an octave's maximum is ignored, even if there is no noise. */
const NEGLIGIBLE = 1e-9;
/** An octave that is cut off above this fraction of its maximum power has lost some of its level. */
const AUDIBLE_CUT = 3e-3;
/** The search continues through a silence of this length, because an echo may follow. */
const GAP_SECONDS = 0.6;
const MARGIN = { factor: 1.3, seconds: 0.15 };
const MAX_SECONDS = 20;

export function decayLength(response: Float64Array, peak: number, context: DecayContext): DecayLength {
  const { sampleRate, band, noiseAt, decaySamplesRecordedAt } = context;
  const size = nextFftSize(Math.max(64, FRAME_SECONDS * sampleRate));
  const [hop, binHz] = [size / 2, sampleRate / size];
  const maxSamples = Math.floor(
    Math.min(MAX_SECONDS * sampleRate, decaySamplesRecordedAt(band.fromHz), 0.7 * response.length),
  );
  // The edges of the range are left out, because they ring and hold more noise.
  const edges = logFrequencies(1.2 * band.fromHz, 0.95 * band.toHz, 1).map((hz) => Math.min(hz, 0.95 * band.toHz));
  const octaves = edges.slice(1).map((toHz, index) => {
    const first = Math.floor(edges[index] / binHz);
    const end = Math.max(first + 1, Math.floor(toHz / binHz));
    const noise = meanOf(
      Array.from({ length: end - first }, (_, n) => noiseAt(Math.max(edges[0], (first + n) * binHz))),
    );
    // The fewer bins an octave has, the further its noise strays from the mean.
    const threshold = noise * (2 + 12 / Math.sqrt(end - first));
    return { first, end, threshold, recorded: decaySamplesRecordedAt(toHz), levels: [] as number[] };
  });
  // Outside the range the noise is far stronger, and it would leak into the outer octaves.
  const gainAt = (hz: number) => ramp(hz, 0.9 * band.fromHz, 1.2 * band.fromHz) * ramp(hz, band.toHz, 0.95 * band.toHz);
  const inBand = filterZeroPhase(
    excerpt(response, peak - size, Math.max(0, maxSamples) + 3 * size, hop, hop),
    sampleRate,
    gainAt,
    0,
  );
  for (const powers of framePowers(inBand.subarray(hop, -size), size, hop))
    for (const { first, end, levels } of octaves) levels.push(meanOf(powers, first, end));

  let [longest, cutOffFromHz] = [0, undefined as number | undefined];
  const overall = Math.max(...octaves.map(({ levels }) => Math.max(...levels)));
  for (const [index, { levels, threshold, recorded }] of octaves.entries()) {
    const highest = Math.max(...levels, 1e-4 * overall);
    let last = 0;
    for (let frame = 0; frame < levels.length && (frame - last) * hop < GAP_SECONDS * sampleRate; frame++)
      if (levels[frame] > Math.max(threshold, NEGLIGIBLE * highest)) last = frame;
    longest = Math.max(longest, last * hop);
    const final = Math.max(2, Math.floor(recorded / hop) - 1);
    if (levels[final] > Math.max(threshold, AUDIBLE_CUT * highest)) cutOffFromHz ??= edges[index];
  }
  const samples = Math.round(MARGIN.factor * longest + MARGIN.seconds * sampleRate);
  return { samples: Math.max(hop, Math.min(maxSamples, samples)), cutOffFromHz };
}
