/** Finds the part of a frame in which the sound keeps a steady level and pitch. */

const MAX_PARTS = 16;
const MIN_CYCLES_PER_PART = 1.5;
/**
 * The largest power ratio (2 dB) that counts as steady. A part that holds a single cycle varies by 1 dB with its phase.
 */
const MAX_CHANGE = 1.6;
/**
 * At a lag of this many cycles, a wavering tone still correlates with itself, but a tone that has moved by a semitone
 * does not.
 */
const COMPARED_CYCLES = 3;
const MAX_CORRELATION_CHANGE = 0.25;

export interface SteadyRange {
  /**
   * The ends of the range, in samples. If the sound changes at an end, one more part is left out there, because the
   * change may begin in it.
   */
  readonly start: number;
  readonly end: number;
  /** The sum of squares of all its parts. */
  readonly energy: number;
}

/**
 * Returns the steady range around the loudest part. The samples must have no DC offset. `period` is their strongest
 * tone's period in samples.
 */
export function steadyRange(samples: Float32Array, period: number): SteadyRange {
  const lag = Math.min(samples.length >> 2, Math.round(COMPARED_CYCLES * period));
  const count = Math.max(4, Math.min(MAX_PARTS, Math.floor(samples.length / period / MIN_CYCLES_PER_PART)));
  const edgeOf = (part: number) => Math.round((part * samples.length) / count);
  const parts = Array.from({ length: count }, (_, part) => describePart(samples, edgeOf(part), edgeOf(part + 1), lag));
  const loudest = parts.reduce((best, each) => (each.level > best.level ? each : best));
  const matchesLoudest = (part: number) =>
    part in parts &&
    MAX_CHANGE * parts[part].level >= loudest.level &&
    Math.abs(Math.log(parts[part].pitch / loudest.pitch)) <= Math.log(MAX_CHANGE) &&
    Math.abs(parts[part].correlation - loudest.correlation) <= MAX_CORRELATION_CHANGE;
  let [first, last] = [parts.indexOf(loudest), parts.indexOf(loudest)];
  while (matchesLoudest(first - 1)) first--;
  while (matchesLoudest(last + 1)) last++;
  return {
    start: first === 0 ? 0 : edgeOf(first + 1),
    end: last === count - 1 ? samples.length : edgeOf(last),
    energy: parts.slice(first, last + 1).reduce((sum, { level }) => sum + level, 0),
  };
}

/**
 * `pitch` is the power of the first difference relative to the samples' power. `correlation` is the normalized
 * autocorrelation at `lag`.
 */
function describePart(samples: Float32Array, start: number, end: number, lag: number) {
  const towardsMiddle = 2 * start < samples.length ? lag : -lag;
  let [level, slope, product] = [0, 0, 0];
  for (let n = start; n < end; n++) {
    level += samples[n] * samples[n];
    if (n > 0) slope += (samples[n] - samples[n - 1]) ** 2;
    product += samples[n] * samples[n + towardsMiddle];
  }
  return { level, pitch: slope / level, correlation: product / level };
}
