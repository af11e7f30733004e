/** Where in a frame the sound holds its level and its pitch. */

const MAX_PARTS = 16;
const MIN_CYCLES_PER_PART = 1.5;
/** 2 dB. A part of a single cycle varies by 1 dB with its phase. */
const MAX_CHANGE = 1.6;
/** So many cycles apart, a tone is still like itself if it wavers, and unlike itself if it has moved by a semitone. */
const COMPARED_CYCLES = 3;
const MAX_UNLIKENESS = 0.25;

export interface SteadyRange {
  /** In samples. At an end where the sound changes, one part is left out, since the change may begin there. */
  readonly start: number;
  readonly end: number;
  /** The sum of squares of all its parts. */
  readonly energy: number;
}

/** The one around the loudest part. The samples have no offset, and `period` is that of their strongest tone. */
export function steadyRange(samples: Float32Array, period: number): SteadyRange {
  const lag = Math.min(samples.length >> 2, Math.round(COMPARED_CYCLES * period));
  const count = Math.max(4, Math.min(MAX_PARTS, Math.floor(samples.length / period / MIN_CYCLES_PER_PART)));
  const edgeOf = (part: number) => Math.round((part * samples.length) / count);
  const parts = Array.from({ length: count }, (_, part) => describePart(samples, edgeOf(part), edgeOf(part + 1), lag));
  const loudest = parts.reduce((best, each) => (each.level > best.level ? each : best));
  const isLike = (part: number) =>
    part in parts &&
    MAX_CHANGE * parts[part].level >= loudest.level &&
    Math.abs(Math.log(parts[part].pitch / loudest.pitch)) <= Math.log(MAX_CHANGE) &&
    Math.abs(parts[part].likeness - loudest.likeness) <= MAX_UNLIKENESS;
  let [first, last] = [parts.indexOf(loudest), parts.indexOf(loudest)];
  while (isLike(first - 1)) first--;
  while (isLike(last + 1)) last++;
  return {
    start: first === 0 ? 0 : edgeOf(first + 1),
    end: last === count - 1 ? samples.length : edgeOf(last),
    energy: parts.slice(first, last + 1).reduce((sum, { level }) => sum + level, 0),
  };
}

/** `pitch` is the slope's power over the samples' own, and `likeness` their correlation with those `lag` away. */
function describePart(samples: Float32Array, start: number, end: number, lag: number) {
  const towardsMiddle = 2 * start < samples.length ? lag : -lag;
  let [level, slope, product] = [0, 0, 0];
  for (let n = start; n < end; n++) {
    level += samples[n] * samples[n];
    if (n > 0) slope += (samples[n] - samples[n - 1]) ** 2;
    product += samples[n] * samples[n + towardsMiddle];
  }
  return { level, pitch: slope / level, likeness: product / level };
}
