/** How long a deconvolved response lasts, before every octave of it has sunk into the noise. */

import { logFrequencies } from "../../dsp/curve.ts";
import { nextFftSize } from "../../dsp/frequency-response.ts";
import { excerpt, type FrequencyRange, filterZeroPhase, ramp } from "../impulse.ts";
import { meanOf } from "../statistics.ts";
import { framePowers } from "./frames.ts";

export interface DecayLength {
  /** From the peak, with some of the noise after the decay, which room parameters need. */
  readonly samples: number;
  /** The lowest frequency that was still sounding when the recording ended. */
  readonly cutOffFromHz?: number;
}

export interface Surroundings {
  readonly sampleRate: number;
  readonly band: FrequencyRange;
  /** The noise in the response, as the variance of white noise. */
  noiseAt(hz: number): number;
  /** For how many samples after the peak a frequency was recorded. */
  recordedAt(hz: number): number;
}

const FRAME_SECONDS = 0.08;
/** Power this far under an octave's highest no longer matters, even where there is no noise. */
const NEGLIGIBLE = 1e-9;
/** An octave that is cut off above this share of its highest power has lost some of its level. */
const AUDIBLE_CUT = 3e-3;
/** An echo may follow a silence of this length. */
const GAP_SECONDS = 0.6;
const MARGIN = { factor: 1.3, seconds: 0.15 };
const MAX_SECONDS = 20;

export function decayLength(response: Float64Array, peak: number, surroundings: Surroundings): DecayLength {
  const { sampleRate, band, noiseAt, recordedAt } = surroundings;
  const size = nextFftSize(Math.max(64, FRAME_SECONDS * sampleRate));
  const [hop, binHz] = [size / 2, sampleRate / size];
  const most = Math.floor(Math.min(MAX_SECONDS * sampleRate, recordedAt(band.fromHz), 0.7 * response.length));
  // The band's very ends ring, and hold more noise.
  const edges = logFrequencies(1.2 * band.fromHz, 0.95 * band.toHz, 1).map((hz) => Math.min(hz, 0.95 * band.toHz));
  const octaves = edges.slice(1).map((toHz, index) => {
    const first = Math.floor(edges[index] / binHz);
    const end = Math.max(first + 1, Math.floor(toHz / binHz));
    const noise = meanOf(
      Array.from({ length: end - first }, (_, n) => noiseAt(Math.max(edges[0], (first + n) * binHz))),
    );
    // The fewer its bins, the further noise strays from its mean.
    const threshold = noise * (2 + 12 / Math.sqrt(end - first));
    return { first, end, threshold, recorded: recordedAt(toHz), levels: [] as number[] };
  });
  // Beyond the band the noise is far stronger, and would leak into the outer octaves.
  const gainAt = (hz: number) => ramp(hz, 0.9 * band.fromHz, 1.2 * band.fromHz) * ramp(hz, band.toHz, 0.95 * band.toHz);
  const inBand = filterZeroPhase(
    excerpt(response, peak - size, Math.max(0, most) + 3 * size, hop, hop),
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
  return { samples: Math.max(hop, Math.min(most, samples)), cutOffFromHz };
}
