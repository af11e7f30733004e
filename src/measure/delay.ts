/** How much later one recording is than another. */

import { nextFftSize } from "../dsp/frequency-response.ts";
import { cutPair, linedUp, type Pair, peakLag } from "./cross-spectrum.ts";
import { crossCorrelate, powersOf, spectrumOf } from "./impulse.ts";

export const MAX_DELAY = 2 ** 20;
/** A signal that repeats correlates once for each repeat. So many peaks are tried, if they are this high and far apart. */
const RIVALS = { count: 4, height: 0.4, apart: 2 ** 15 };

/** In samples, from the peak of the cross-correlation. It is whitened, so that bass cannot blur the peak. */
export function coarseDelay(x: Float32Array, y: Float32Array): number {
  const size = nextFftSize(2 * Math.min(MAX_DELAY, Math.max(x.length, y.length)));
  const [xSpectrum, ySpectrum] = [x, y].map((signal) => spectrumOf(signal.subarray(0, size / 2), size));
  const yPowers = powersOf(ySpectrum);
  // The whitening is only partial, so that bands with no signal stay small.
  const weights = powersOf(xSpectrum).map((power, bin) => (power * yPowers[bin] + 1e-60) ** -0.375);
  const pairs = rivalLags(crossCorrelate(ySpectrum, xSpectrum, weights)).map((lag) => ({ lag, ...linedUp(x, y, lag) }));
  // A wrong repeat shares less of the two, or sets sound against the silence before or after the other's.
  const scores = pairs.sort((a, b) => b.x.length - a.x.length).map(loudnessLikeness);
  return pairs[scores.findIndex((score) => score >= 0.95 * Math.max(...scores))].lag;
}

/** It wipes out each peak that it has found. */
function rivalLags(correlation: Float64Array): number[] {
  const { length } = correlation;
  const lags: number[] = [];
  for (let least = 0; lags.length < RIVALS.count; ) {
    const lag = peakLag(correlation);
    const height = Math.abs(correlation[(lag + length) % length]);
    if (lags.length > 0 && height <= least) break;
    least ||= RIVALS.height * height;
    lags.push(lag);
    for (let near = lag - RIVALS.apart; near <= lag + RIVALS.apart; near++) correlation[near & (length - 1)] = 0;
  }
  return lags;
}

/** From 0 to 1, where the two grow loud and quiet together. */
function loudnessLikeness({ x, y }: Pair): number {
  const rootOfSquares = (part: Float32Array) => Math.sqrt(part.reduce((sum, sample) => sum + sample * sample, 0));
  let shared = 0;
  for (let start = 0; start < x.length; start += RIVALS.apart) {
    const part = cutPair({ x, y }, start, start + RIVALS.apart);
    shared += rootOfSquares(part.x) * rootOfSquares(part.y);
  }
  return shared / (rootOfSquares(x) * rootOfSquares(y)) || 0;
}
