/** Keeps two recordings lined up, through a drift between their clocks and any jump of their delay. */

import { cachedRealFft } from "../../dsp/frequency-response.ts";
import { stretched } from "../clock-drift.ts";
import { type CrossSpectrum, coherenceOf, crossSpectrum, cutPair, type Pair, peakLag } from "../cross-spectrum.ts";

/** Short, so that a drift does not smear it, and long enough to see a jump of one audio buffer. */
const TRACKING_SIZE = 4096;
const MAX_GROUPS = 16;
const UPSAMPLING = 8;
/** In samples. A step between groups that is this far from the usual one is a jump. */
const JUMP = 2;
/** In radians. A subwoofer tells the time only roughly, so a jump must also turn the middle of the band this far. */
const JUMP_PHASE = 0.3;
/** A bin with less of its usual reference power than this holds only leakage from elsewhere. */
const FAINT = 0.02;

export interface Steadied extends Pair {
  /** The delay grows by this many samples for each sample. Undefined where the recordings do not tell. */
  readonly drift?: number;
  /** Whether only the longest stretch between jumps of the delay is left. */
  readonly jumped: boolean;
}

/** Resamples y onto x's clock, where that makes the two more coherent. */
export function steadied(whole: Pair): Steadied {
  const groups = Math.min(MAX_GROUPS, Math.floor(whole.x.length / (4 * TRACKING_SIZE)));
  if (groups < 2) return { ...whole, jumped: false };
  const length = Math.floor(whole.x.length / groups);
  const steps = stepsBetween(whole, groups);
  const known = steps.flatMap((step) => step?.samples ?? []).sort((a, b) => a - b);
  const usual = known[known.length >> 1] ?? 0;
  const edges = [
    0,
    ...steps.flatMap((step, index) =>
      step && Math.abs(step.samples - usual) > Math.max(JUMP, JUMP_PHASE / step.omega) ? [index + 1] : [],
    ),
    groups,
  ];
  const spans = edges.slice(1).map((end, index) => [edges[index], end]);
  const [first, end] = spans.reduce((best, span) => (span[1] - span[0] > best[1] - best[0] ? span : best));
  // The jump itself lies within one of the two groups beside it.
  const pair =
    edges.length === 2
      ? whole
      : cutPair(whole, (first + Number(first > 0)) * length, (end - Number(end < groups)) * length);
  const unchanged = { ...pair, drift: 0, jumped: edges.length > 2 };
  if (pair.x.length < 8 * TRACKING_SIZE || known.length === 0) return { ...unchanged, drift: undefined };

  const rough = usual / length;
  const withDrift = (drift: number) =>
    Math.abs(drift) * pair.x.length < 0.02
      ? unchanged
      : { ...unchanged, y: stretched(pair.y, drift, pair.y.length / 2), drift };
  const rest = stepsBetween(withDrift(rough), 2)[0]?.samples ?? 0;
  const corrected = withDrift(withDrift(rough).drift + rest / (pair.x.length / 2));
  const score = (each: Pair) => coherenceOf(crossSpectrum(each, cachedRealFft(TRACKING_SIZE))).reduce((a, b) => a + b);
  return corrected.drift !== 0 && score(corrected) > 1.001 * score(pair) ? corrected : unchanged;
}

interface Step {
  readonly samples: number;
  /** The middle of the band that told it, in radians a sample. */
  readonly omega: number;
}

/** How much the delay grows from each part to the next. Undefined where two share no band, as in a sweep. */
function stepsBetween(pair: Pair, count: number): (Step | undefined)[] {
  const length = Math.floor(pair.x.length / count);
  const parts = Array.from({ length: count }, (_, part) =>
    crossSpectrum(cutPair(pair, part * length, (part + 1) * length), cachedRealFft(TRACKING_SIZE)),
  );
  const faint = parts[0].xx.map((_, bin) => (FAINT * parts.reduce((sum, { xx }) => sum + xx[bin], 0)) / count);
  return parts.slice(1).map((later, index) => stepBetween(parts[index], later, faint));
}

/** The system's own phase cancels in the product of one cross-spectrum and the other's conjugate. */
function stepBetween(a: CrossSpectrum, b: CrossSpectrum, faint: Float64Array): Step | undefined {
  const { samples, re, im, inverse, size } = cachedRealFft(UPSAMPLING * TRACKING_SIZE);
  re.fill(0);
  im.fill(0);
  const coherences = [a, b].map(coherenceOf);
  let [total, squares, moment] = [0, 0, 0];
  for (let bin = 1; bin < a.re.length; bin++) {
    if (Math.min(a.xx[bin], b.xx[bin]) < faint[bin]) continue;
    // Each bin counts by its coherence, and steeply, so that many bins of noise do not outvote a few of signal.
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
  // By chance alone, the peak would be three or four times the root of the squares.
  if (!(peak > 6 * Math.sqrt(squares) && peak > 0.2 * total)) return undefined;
  const step = (lag + (after - before) / (2 * (2 * peak - before - after))) / UPSAMPLING;
  return { samples: step, omega: (2 * Math.PI * moment) / (squares * TRACKING_SIZE) };
}
