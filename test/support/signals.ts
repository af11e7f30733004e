/** Test signals, made without the code under test. */

const MODULUS = 2 ** 31 - 1;

/** Returns uniform noise from −amplitude to amplitude, from Park and Miller's minimal standard generator. */
export function noise(length, seed = 1, amplitude = 1) {
  const samples = new Float32Array(length);
  let state = (Math.abs(seed) % (MODULUS - 1)) + 1;
  // The first four values are skipped, because they are nearly proportional to a small seed.
  for (let n = -4; n < length; n++) {
    state *= 48271;
    // This equals `state % MODULUS`, which is several times slower.
    state -= MODULUS * Math.floor(state / MODULUS);
    if (n >= 0) samples[n] = amplitude * (2 * (state / MODULUS) - 1);
  }
  return samples;
}

export function sine(length, cyclesPerSample, levelDb = 0, phase = 0) {
  const amplitude = 10 ** (levelDb / 20);
  const samples = new Float32Array(length);
  for (let n = 0; n < samples.length; n++) samples[n] = amplitude * Math.sin(2 * Math.PI * cyclesPerSample * n + phase);
  return samples;
}

export const toneOf = (hz, levelDb, seconds, rate = 48000, phase = 0) =>
  sine(Math.round(seconds * rate), hz / rate, levelDb, phase);

export const silence = (seconds, rate = 48000) => new Float32Array(Math.round(seconds * rate));

export function concat(...parts) {
  const all = new Float32Array(parts.reduce((sum, { length }) => sum + length, 0));
  let start = 0;
  for (const part of parts) {
    all.set(part, start);
    start += part.length;
  }
  return all;
}

/** Returns the sum of the signals, with the length and the array type of the first. */
export function mix(first, ...others) {
  const sum = new Float64Array(first);
  for (const other of others) for (let n = 0; n < sum.length; n++) sum[n] += other[n];
  return new first.constructor(sum);
}

export function largestDifference(a, b) {
  if (a.length !== b.length) throw new Error(`The lengths differ: ${a.length} and ${b.length}.`);
  let largest = 0;
  for (let n = 0; n < a.length; n++) largest = Math.max(largest, Math.abs(a[n] - b[n]));
  return largest;
}

/** Returns the RMS of the difference divided by the RMS of the expected values. Each argument is a list of arrays. */
export function relativeError(actual, expected) {
  let error = 0;
  let energy = 0;
  for (const [part, values] of expected.entries()) {
    for (let n = 0; n < values.length; n++) {
      error += (actual[part][n] - values[n]) ** 2;
      energy += values[n] ** 2;
    }
  }
  return Math.sqrt(error / energy);
}
