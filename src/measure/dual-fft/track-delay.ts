/** Keeps two recordings aligned when their clocks drift or their delay jumps. */

import { cachedRealFft } from "../../dsp/frequency-response.ts";
import { resampleForDrift } from "../clock-drift.ts";
import {
  type AlignedPair,
  type CrossSpectrum,
  coherenceOf,
  crossSpectrum,
  peakLag,
  slicePair,
} from "../cross-spectrum.ts";
import { parabolaVertex } from "../impulse.ts";

/**
 * The FFT size is short enough that drift does not smear a frame, and long enough to show a jump of one audio buffer.
 */
const TRACKING_SIZE = 4096;
const MAX_GROUPS = 16;
const UPSAMPLING = 8;
/**
 * A change of delay between two groups of frames is a jump if it differs from the median change by this many samples.
 */
const JUMP_SAMPLES = 2;
/**
 * A subwoofer gives only a rough delay, so a jump must also turn the phase at the band's centre by this many radians.
 */
const JUMP_RADIANS = 0.3;
/** A bin with less than this fraction of its mean reference power holds only leakage from other bins. */
const WEAK_REFERENCE = 0.02;

export interface CompensatedPair extends AlignedPair {
  /** The growth of the delay, in samples per sample. It is undefined if the recordings do not reveal it. */
  readonly drift?: number;
  /** True if the delay jumped. The pair then holds only the longest part between jumps. */
  readonly jumped: boolean;
}

/** Cuts out jumps of the delay, and resamples y onto x's clock if that makes the two more coherent. */
export function compensateDrift(whole: AlignedPair): CompensatedPair {
  const groups = Math.min(MAX_GROUPS, Math.floor(whole.x.length / (4 * TRACKING_SIZE)));
  if (groups < 2) return { ...whole, jumped: false };
  const length = Math.floor(whole.x.length / groups);
  const steps = stepsBetween(whole, groups);
  const known = steps.flatMap((step) => step?.samples ?? []).sort((a, b) => a - b);
  const median = known[known.length >> 1] ?? 0;
  const edges = [
    0,
    ...steps.flatMap((step, index) =>
      step && Math.abs(step.samples - median) > Math.max(JUMP_SAMPLES, JUMP_RADIANS / step.omega) ? [index + 1] : [],
    ),
    groups,
  ];
  const spans = edges.slice(1).map((end, index) => [edges[index], end]);
  const [first, end] = spans.reduce((best, span) => (span[1] - span[0] > best[1] - best[0] ? span : best));
  // The jump lies somewhere in the two groups beside it, so the group at each cut end is dropped.
  const pair =
    edges.length === 2
      ? whole
      : slicePair(whole, (first + Number(first > 0)) * length, (end - Number(end < groups)) * length);
  const unchanged = { ...pair, drift: 0, jumped: edges.length > 2 };
  if (pair.x.length < 8 * TRACKING_SIZE || known.length === 0) return { ...unchanged, drift: undefined };

  const rough = median / length;
  const withDrift = (drift: number) =>
    Math.abs(drift) * pair.x.length < 0.02
      ? unchanged
      : { ...unchanged, y: resampleForDrift(pair.y, drift, pair.y.length / 2), drift };
  const residual = stepsBetween(withDrift(rough), 2)[0]?.samples ?? 0;
  const corrected = withDrift(withDrift(rough).drift + residual / (pair.x.length / 2));
  const score = (each: AlignedPair) =>
    coherenceOf(crossSpectrum(each, cachedRealFft(TRACKING_SIZE))).reduce((a, b) => a + b);
  return corrected.drift !== 0 && score(corrected) > 1.001 * score(pair) ? corrected : unchanged;
}

interface DelayStep {
  readonly samples: number;
  /** The centre of the band from which the step was measured, in radians per sample. */
  readonly omega: number;
}

/**
 * Returns how much the delay grows from each part to the next. A step is undefined if two parts share no band, as in a
 * sweep.
 */
function stepsBetween(pair: AlignedPair, count: number): (DelayStep | undefined)[] {
  const length = Math.floor(pair.x.length / count);
  const parts = Array.from({ length: count }, (_, part) =>
    crossSpectrum(slicePair(pair, part * length, (part + 1) * length), cachedRealFft(TRACKING_SIZE)),
  );
  const minPowers = parts[0].xx.map(
    (_, bin) => (WEAK_REFERENCE * parts.reduce((sum, { xx }) => sum + xx[bin], 0)) / count,
  );
  return parts.slice(1).map((later, index) => stepBetween(parts[index], later, minPowers));
}

/**
 * Multiplying one cross-spectrum by the conjugate of the other cancels the system's phase, and leaves the change of
 * delay.
 */
function stepBetween(a: CrossSpectrum, b: CrossSpectrum, minPowers: Float64Array): DelayStep | undefined {
  const { samples, re, im, inverse, size } = cachedRealFft(UPSAMPLING * TRACKING_SIZE);
  re.fill(0);
  im.fill(0);
  const coherences = [a, b].map(coherenceOf);
  let [total, squares, moment] = [0, 0, 0];
  for (let bin = 1; bin < a.re.length; bin++) {
    if (Math.min(a.xx[bin], b.xx[bin]) < minPowers[bin]) continue;
    // Each bin is weighted steeply by its coherence, so that many bins of noise do not outweigh a few bins of signal.
    const coherence = Math.sqrt(coherences[0][bin] * coherences[1][bin]);
    const weight = coherence * (a.xx[bin] * a.yy[bin] * b.xx[bin] * b.yy[bin] + 1e-120) ** -0.5;
    re[bin] = weight * (b.re[bin] * a.re[bin] + b.im[bin] * a.im[bin]);
    im[bin] = weight * (b.im[bin] * a.re[bin] - b.re[bin] * a.im[bin]);
    squares += re[bin] ** 2 + im[bin] ** 2;
    moment += bin * (re[bin] ** 2 + im[bin] ** 2);
    total += Math.hypot(re[bin], im[bin]);
  }
  inverse();
  const lag = peakLag(samples);
  const [before, peak, after] = [-1, 0, 1].map((step) => (samples[(lag + step + size) % size] * size) / 2);
  // Noise alone would give a peak of three or four times the root of the summed squares.
  if (!(peak > 6 * Math.sqrt(squares) && peak > 0.2 * total)) return undefined;
  const step = (lag + parabolaVertex(before, peak, after)) / UPSAMPLING;
  return { samples: step, omega: (2 * Math.PI * moment) / (squares * TRACKING_SIZE) };
}
