/** Estimates what a filter needs in order to start on a signal without a transient: the DC offset, and a lead-in. */

/** Returns the Hann-weighted mean, which a tone hardly affects even if it has only a few cycles. */
export function dcOffset(samples: Float32Array): number {
  let [sum, weights] = [0, 0];
  for (let n = 0; n < samples.length; n++) {
    const weight = Math.sin((Math.PI * (n + 0.5)) / samples.length) ** 2;
    sum += weight * samples[n];
    weights += weight;
  }
  return weights > 0 ? sum / weights : 0;
}

/** Returns the median of the DC offsets of the signal's three thirds, so that one short sound does not affect it. */
export function medianDcOffset(samples: Float32Array): number {
  const third = samples.length / 3;
  if (third < 1) return dcOffset(samples);
  return [0, 1, 2].map((part) => dcOffset(samples.subarray(part * third, (part + 1) * third))).sort((a, b) => a - b)[1];
}

const MATCH_SECONDS = 0.005;
const MATCH_POINTS = 96;

/**
 * Returns a part of the signal that could have come just before the signal's start. The part ends at the point at which
 * the waveform best matches its own first 5 ms. A filter that processes this lead-in first sees no step, and has
 * settled when the real signal begins.
 */
export function findLeadIn(samples: Float32Array, sampleRate: number): Float32Array {
  const span = Math.min(samples.length >> 2, Math.ceil(MATCH_SECONDS * sampleRate));
  const stride = Math.ceil(span / MATCH_POINTS);
  let [bestLag, minError] = [0, Number.POSITIVE_INFINITY];
  for (let lag = samples.length - span; span > 0 && lag > 0.3 * samples.length; lag--) {
    let error = 0;
    for (let n = 0; n < span && error < minError; n += stride) error += (samples[n] - samples[lag + n]) ** 2;
    if (error < minError) [bestLag, minError] = [lag, error];
  }
  return samples.subarray(0, bestLag);
}
