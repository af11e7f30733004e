/**
 * Finds the impulse response of a reverberant room from noise or music. Windowed frames would shorten its decay, so
 * this file solves for the taps whose output is closest to the recording. It uses least squares, by preconditioned
 * conjugate gradients.
 */

import { cachedRealFft, nextFftSize } from "../../dsp/frequency-response.ts";
import { type AlignedPair, slicePair } from "../cross-spectrum.ts";
import { powersOf, spectrumOf } from "../spectrum.ts";
import { dot, meanOf, squaresOf, sumOf } from "../statistics.ts";

const MAX_FRAMES = 2 ** 20;
/** With fewer samples than this for each tap, the solution would be mostly noise. */
const SAMPLES_PER_TAP = 4;
const MAX_SECONDS = 5;
const MAX_ITERATIONS = 24;
/** The solver has converged when the gradient's power has fallen to this fraction of its first value. */
const CONVERGED = 1e-8;
/** The response fades out at frequencies at which the reference has less than this fraction of its mean power. */
const WEAK_REFERENCE = 1e-5;
const SMOOTHING = { bins: 64, fraction: 0.02 };

/**
 * Returns whether an H1 impulse response is still decaying at the time when the frames' window starts to shorten it.
 */
export function isReverberant(impulse: Float32Array, lead: number): boolean {
  const energy = squaresOf(impulse);
  const part = impulse.length / 32;
  const late = sumOf(energy, lead + part, lead + 3 * part);
  return late > 1e-4 * sumOf(energy) && late > 2 * sumOf(energy, 18 * part, 20 * part);
}

/** Returns the taps. Tap number `lead` corresponds to the delay at which the pair is aligned. */
export function leastSquaresImpulse(whole: AlignedPair, lead: number, sampleRate: number): Float32Array {
  const { x, y } = slicePair(whole, 0, MAX_FRAMES);
  const taps = Math.floor(Math.min(MAX_SECONDS * sampleRate, x.length / SAMPLES_PER_TAP));
  const size = nextFftSize(x.length);
  const reference = spectrumOf(x, size);
  const powers = powersOf(reference);
  const floor = WEAK_REFERENCE * meanOf(powers);
  const weights = new Float64Array(powers.length);
  for (let bin = 0; bin < powers.length; ) {
    const width = Math.ceil(Math.max(SMOOTHING.bins, SMOOTHING.fraction * bin));
    weights.fill(1 / (meanOf(powers, bin - width, bin + 2 * width) + floor), bin, bin + width);
    bin += width;
  }

  const { samples, re, im, forward, inverse } = cachedRealFft(size);
  const filter = (gainRe: Float64Array, gainIm: Float64Array, sign: number) => {
    forward();
    for (let bin = 0; bin < re.length; bin++) {
      const productRe = re[bin] * gainRe[bin] - sign * im[bin] * gainIm[bin];
      im[bin] = im[bin] * gainRe[bin] + sign * re[bin] * gainIm[bin];
      re[bin] = productRe;
    }
    inverse();
  };
  // The first samples of the recording respond to an unknown, earlier part of the reference, so they are left out.
  const correlate = () => {
    samples.fill(0, 0, taps).fill(0, x.length);
    filter(reference.re, reference.im, -1);
    return samples.slice(0, taps);
  };
  const precondition = (values: Float64Array) => {
    samples.fill(0).set(values);
    filter(weights, weights, 0);
    return samples.slice(0, taps);
  };

  samples.fill(0).set(y.subarray(0, y.length - lead), lead);
  const gradient = correlate();
  const solution = new Float64Array(taps);
  const direction = precondition(gradient);
  let power = dot(gradient, direction);
  const tolerance = CONVERGED * power;
  for (let iteration = 0; iteration < MAX_ITERATIONS && power > tolerance; iteration++) {
    samples.fill(0).set(direction);
    filter(reference.re, reference.im, 1);
    const product = correlate().map((value, n) => value + floor * direction[n]);
    const step = power / dot(direction, product);
    for (let n = 0; n < taps; n++) {
      solution[n] += step * direction[n];
      gradient[n] -= step * product[n];
    }
    const next = precondition(gradient);
    const nextPower = dot(gradient, next);
    for (let n = 0; n < taps; n++) direction[n] = next[n] + (nextPower / power) * direction[n];
    power = nextPower;
  }
  return Float32Array.from(solution);
}

/** Returns whether the impulse response ends while it is still falling and is less than 40 dB below its start. */
export function isTruncated(impulse: Float32Array): boolean {
  const energy = squaresOf(impulse);
  const [first, middle, last] = [0, 0.5, 0.8].map((at) =>
    sumOf(energy, at * energy.length, (at + 0.2) * energy.length),
  );
  return last > 1e-4 * first && middle > 1.5 * last;
}
