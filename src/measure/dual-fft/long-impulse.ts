/**
 * The impulse response of a room that rings, from noise or music. Windowed frames would shorten its decay, so these
 * are the taps whose output is nearest to the recording: least squares, by preconditioned conjugate gradients.
 */

import { cachedRealFft, nextFftSize } from "../../dsp/frequency-response.ts";
import { cutPair, type Pair } from "../cross-spectrum.ts";
import { powersOf, spectrumOf } from "../impulse.ts";
import { dot, meanOf, squaresOf, sumOf } from "../statistics.ts";

const MAX_FRAMES = 2 ** 20;
/** With fewer samples than this for each tap, the solution would be mostly noise. */
const SAMPLES_PER_TAP = 4;
const MAX_SECONDS = 5;
const MAX_ROUNDS = 24;
/** The share of the first gradient's power at which it has converged. */
const CONVERGED = 1e-8;
/** Where the reference has less than this share of its mean power, the response fades out. */
const FAINT = 1e-5;
const SMOOTHING = { bins: 64, share: 0.02 };

/** Whether the impulse from frames of its own length has decay left where their window starts to shorten that. */
export function rings(impulse: Float32Array, lead: number): boolean {
  const energy = squaresOf(impulse);
  const part = impulse.length / 32;
  const late = sumOf(energy, lead + part, lead + 3 * part);
  return late > 1e-4 * sumOf(energy) && late > 2 * sumOf(energy, 18 * part, 20 * part);
}

/** Tap `lead` belongs to the delay at which the pair is lined up. */
export function longImpulse(whole: Pair, lead: number, sampleRate: number): Float32Array {
  const { x, y } = cutPair(whole, 0, MAX_FRAMES);
  const taps = Math.floor(Math.min(MAX_SECONDS * sampleRate, x.length / SAMPLES_PER_TAP));
  const size = nextFftSize(x.length);
  const reference = spectrumOf(x, size);
  const powers = powersOf(reference);
  const floor = FAINT * meanOf(powers);
  const weights = new Float64Array(powers.length);
  for (let bin = 0; bin < powers.length; ) {
    const width = Math.ceil(Math.max(SMOOTHING.bins, SMOOTHING.share * bin));
    weights.fill(1 / (meanOf(powers, bin - width, bin + 2 * width) + floor), bin, bin + width);
    bin += width;
  }

  const { samples, re, im, forward, inverse } = cachedRealFft(size);
  const filter = (gainRe: Float64Array, gainIm: Float64Array, sign: number) => {
    forward();
    for (let bin = 0; bin < re.length; bin++) {
      const turned = re[bin] * gainRe[bin] - sign * im[bin] * gainIm[bin];
      im[bin] = im[bin] * gainRe[bin] + sign * re[bin] * gainIm[bin];
      re[bin] = turned;
    }
    inverse();
  };
  // The first samples of the recording answer a part of the reference that is not known, and do not count.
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
  const enough = CONVERGED * power;
  for (let round = 0; round < MAX_ROUNDS && power > enough; round++) {
    samples.fill(0).set(direction);
    filter(reference.re, reference.im, 1);
    const curved = correlate().map((value, n) => value + floor * direction[n]);
    const step = power / dot(direction, curved);
    for (let n = 0; n < taps; n++) {
      solution[n] += step * direction[n];
      gradient[n] -= step * curved[n];
    }
    const next = precondition(gradient);
    const nextPower = dot(gradient, next);
    for (let n = 0; n < taps; n++) direction[n] = next[n] + (nextPower / power) * direction[n];
    power = nextPower;
  }
  return Float32Array.from(solution);
}

/** Whether its last part is still falling, and less than 40 dB under its start. */
export function isCutShort(impulse: Float32Array): boolean {
  const energy = squaresOf(impulse);
  const [first, middle, last] = [0, 0.5, 0.8].map((at) =>
    sumOf(energy, at * energy.length, (at + 0.2) * energy.length),
  );
  return last > 1e-4 * first && middle > 1.5 * last;
}
