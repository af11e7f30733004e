/** Finds the delay between two recordings. */

import { nextFftSize } from "../dsp/frequency-response.ts";
import { type AlignedPair, alignPair, peakLag, slicePair } from "./cross-spectrum.ts";
import { excerpt } from "./impulse.ts";
import { crossCorrelate, powersOf, spectrumOf } from "./spectrum.ts";

export const MAX_DELAY = 2 ** 20;
/**
 * A repeating signal has one correlation peak for each repeat. Up to `count` peaks are tried, if they reach the
 * fraction `height` of the highest peak and are at least `apart` samples from each other.
 */
const PEAK_SEARCH = { count: 4, height: 0.4, apart: 2 ** 15 };

/** Returns the delay of y in whole samples. The cross-correlation is whitened, so that bass cannot blur its peak. */
export function coarseDelay(x: Float32Array, y: Float32Array): number {
  const size = nextFftSize(2 * Math.min(MAX_DELAY, Math.max(x.length, y.length)));
  // A longer signal is faded out. Cutting both at the same instant would make two clicks that match at no delay.
  const startOf = (signal: Float32Array) =>
    signal.length > size / 2 ? excerpt(signal, 0, size / 2, 0, size / 16) : signal;
  const [xSpectrum, ySpectrum] = [x, y].map((signal) => spectrumOf(startOf(signal), size));
  const yPowers = powersOf(ySpectrum);
  // The whitening is only partial, so that bands with no signal stay small.
  const weights = powersOf(xSpectrum).map((power, bin) => (power * yPowers[bin] + 1e-60) ** -0.375);
  const pairs = candidateLags(crossCorrelate(ySpectrum, xSpectrum, weights)).map((lag) => ({
    lag,
    ...alignPair(x, y, lag),
  }));
  // At a wrong repeat the signals overlap less, or sound in one signal lines up with silence in the other.
  const scores = pairs.sort((a, b) => b.x.length - a.x.length).map(envelopeCorrelation);
  return pairs[scores.findIndex((score) => score >= 0.95 * Math.max(...scores))].lag;
}

/** Returns the lags of the highest peaks. It overwrites `correlation` with zeros around each peak. */
function candidateLags(correlation: Float64Array): number[] {
  const { length } = correlation;
  const lags: number[] = [];
  for (let threshold = 0; lags.length < PEAK_SEARCH.count; ) {
    const lag = peakLag(correlation);
    const height = Math.abs(correlation[(lag + length) % length]);
    if (lags.length > 0 && height <= threshold) break;
    threshold ||= PEAK_SEARCH.height * height;
    lags.push(lag);
    for (let near = lag - PEAK_SEARCH.apart; near <= lag + PEAK_SEARCH.apart; near++)
      correlation[near & (length - 1)] = 0;
  }
  return lags;
}

/** Returns the correlation of the two signals' envelopes. It is 1 if they grow loud and quiet together. */
function envelopeCorrelation({ x, y }: AlignedPair): number {
  const rootOfSquares = (part: Float32Array) => Math.sqrt(part.reduce((sum, sample) => sum + sample * sample, 0));
  let product = 0;
  for (let start = 0; start < x.length; start += PEAK_SEARCH.apart) {
    const part = slicePair({ x, y }, start, start + PEAK_SEARCH.apart);
    product += rootOfSquares(part.x) * rootOfSquares(part.y);
  }
  return product / (rootOfSquares(x) * rootOfSquares(y)) || 0;
}
