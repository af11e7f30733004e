/**
 * Tells an impulse response from a recording of a sweep, a tone, noise or music. A single drum hit or a plucked string
 * has the shape of an impulse response, and passes as one.
 */

import { nextFftSize } from "../dsp/frequency-response.ts";
import { peakIndex } from "./impulse.ts";
import { withoutOffset } from "./recordings.ts";
import { dot, meanOf, quantile, sumOf } from "./statistics.ts";
import { framePowers } from "./sweep/frames.ts";

export type AudioKind = "impulse response" | "sweep" | "tone" | "noise" | "music";

/** A shorter list of samples has no shape by which to judge it. */
const MIN_SAMPLES = 512;
const BLOCK_SECONDS = 0.01;
const MIN_BLOCKS = 20;
const RUMBLE_HZ = 150;
/** A block is noise unless it has `margin` times the median power. An impulse response rises `contrast` times above it. */
const NOISE = { margin: 4, contrast: 20 };
/** A filter, a speaker or a few echoes put this fraction of their energy into this much time. */
const BRIEF = { fraction: 0.8, seconds: 0.1, maxArrivals: 6 };
/**
 * An arrival is a block that reaches `fraction` of the highest power, and `rise` times the mean power of the `blocks`
 * before it. The decay starts at one of the first `maxCount` arrivals, and at most `maxSeconds` after the first.
 */
const ARRIVAL = { fraction: 0.1, rise: 4, blocks: 5, maxSeconds: 1, maxCount: 3 };
/**
 * An exponential decay takes twice as long to lose 99 % of its energy as to lose 90 %. A sound that is sustained and
 * then stops takes 1.1 times as long.
 */
const MIN_DECAY_RATIO = 1.4;
/** A fast sweep needs short frames, and a sweep in the bass needs long ones. */
const FRAME_SECONDS = { short: 0.02, long: 0.08 };
/** A frame holds a tone if `fraction` of its power lies within `bins` of its peak. Frames below `quiet` are skipped. */
const TONAL = { fraction: 0.6, bins: 3, quiet: 1e-4, minFrames: 8 };
/** A sweep moves in one direction in this fraction of its steps. */
const GLIDING_FRACTION = 0.8;

/** Judges a file by its channel with the highest peak. Silence counts as an impulse response. */
export function audioKind(channels: readonly Float32Array[], sampleRate: number): AudioKind {
  const loudest = channels[peakIndex(channels.map((each) => each[peakIndex(each)] ?? 0))];
  if (loudest.length < MIN_SAMPLES) return "impulse response";
  const samples = withoutOffset(loudest);
  const pitch = pitchOf(samples, FRAME_SECONDS.short * sampleRate) ?? pitchOf(samples, FRAME_SECONDS.long * sampleRate);
  if (pitch === "rising") return "sweep";
  const envelope = envelopeOf(samples, sampleRate);
  if (isImpulsive(envelope) || isLinearPhase(loudest)) return "impulse response";
  if (pitch === "falling") return "sweep";
  if (isImpulsive(envelopeOf(withoutRumble(samples, sampleRate), sampleRate))) return "impulse response";
  if (pitch === "steady") return "tone";
  const loud = envelope.filter((power) => power > 1e-3 * envelope[peakIndex(envelope)]);
  return quantile(loud, 0.75) < 3 * quantile(loud, 0.25) ? "noise" : "music";
}

/** Returns the fraction of an impulse response's energy that is steady noise. */
export function noiseFraction(samples: Float32Array, sampleRate: number): number {
  if (samples.length < MIN_BLOCKS * BLOCK_SECONDS * sampleRate) return 0;
  const envelope = envelopeOf(withoutOffset(samples), sampleRate);
  return quantile(envelope, 0.25) / meanOf(envelope) || 0;
}

/** Rumble can outlast a decay and hide it. This filter is two first-order high-passes in series. */
function withoutRumble(samples: Float32Array, sampleRate: number): Float32Array {
  const step = 1 - Math.exp((-2 * Math.PI * RUMBLE_HZ) / sampleRate);
  let [first, second] = [samples[0], 0];
  return samples.map((sample) => {
    first += step * (sample - first);
    second += step * (sample - first - second);
    return sample - first - second;
  });
}

/** Returns the energy of each block. */
function envelopeOf(samples: Float32Array, sampleRate: number): Float64Array {
  const block = Math.ceil(Math.min(BLOCK_SECONDS * sampleRate, samples.length / MIN_BLOCKS));
  return new Float64Array(Math.ceil(samples.length / block)).map((_, n) => {
    const part = samples.subarray(n * block, (n + 1) * block);
    return dot(part, part);
  });
}

/** Returns whether the energy above the noise is brief, or decays from one of its first arrivals. */
function isImpulsive(envelope: Float64Array): boolean {
  const highest = envelope[peakIndex(envelope)];
  if (highest === 0) return true;
  if (highest < NOISE.contrast * quantile(envelope, 0.1)) return false;
  const median = quantile(envelope, 0.5);
  const threshold = highest > NOISE.contrast * median ? NOISE.margin * median : 0;
  const energy = envelope.map((power) => (power > threshold ? power : 0));

  const arrivals: number[] = [];
  for (const [block, power] of energy.entries()) {
    const before = sumOf(envelope, block - ARRIVAL.blocks, block) / ARRIVAL.blocks;
    const isNew = arrivals.length === 0 || (power > ARRIVAL.rise * before && block > arrivals[arrivals.length - 1] + 2);
    if (power > ARRIVAL.fraction * highest && isNew) arrivals.push(block);
  }
  const strongest = sumOf(energy.slice().sort(), energy.length - BRIEF.seconds / BLOCK_SECONDS);
  if (strongest > BRIEF.fraction * sumOf(energy) && arrivals.length <= BRIEF.maxArrivals) return true;
  return arrivals
    .slice(0, ARRIVAL.maxCount)
    .filter((block) => (block - arrivals[0]) * BLOCK_SECONDS <= ARRIVAL.maxSeconds)
    .some((block) => [energy, envelope].some((each) => decays(each.subarray(block))));
}

function decays(energy: Float64Array): boolean {
  const total = sumOf(energy);
  const [to50, to90, to99] = [0.5, 0.9, 0.99].map((fraction) => {
    let blocks = 0;
    for (let sum = 0; sum < fraction * total; blocks++) sum += energy[blocks];
    return blocks;
  });
  // A phrase of music can end in a long decay, but it does not spend the first half of its energy as quickly.
  return to99 >= MIN_DECAY_RATIO * to90 && (to90 >= 2 * to50 || to50 * BLOCK_SECONDS < 0.3);
}

/** A narrow linear-phase filter swells as slowly as it dies away, but it is symmetric about its peak. */
function isLinearPhase(samples: Float32Array): boolean {
  const peak = peakIndex(samples);
  const energy = dot(samples, samples);
  const edge = samples.length >> 3;
  const isTapered = [samples.subarray(0, edge), samples.subarray(-edge)].every((end) => dot(end, end) < 1e-3 * energy);
  const mirrored = (sum: number) => samples.reduce((total, sample, n) => total + sample * (samples[sum - n] ?? 0), 0);
  return isTapered && [-1, 0, 1].some((step) => mirrored(2 * peak + step) > 0.9999 * energy);
}

/** Follows the strongest frequency. Returns undefined unless the signal is one tone that holds still or glides. */
function pitchOf(samples: Float32Array, frameSamples: number): "rising" | "falling" | "steady" | undefined {
  const size = nextFftSize(Math.max(64, frameSamples));
  const frames = Array.from(framePowers(samples, size, size), (powers) => {
    const peak = peakIndex(powers);
    const first = Math.max(0, peak - TONAL.bins);
    const lobe = powers.subarray(first, peak + TONAL.bins + 1);
    const centre = first + lobe.reduce((sum, power, bin) => sum + power * bin, 0) / sumOf(lobe);
    return { total: sumOf(powers), power: sumOf(lobe), centre };
  });
  const highest = frames.reduce((max, { total }) => Math.max(max, total), 0);
  const loud = frames.filter(({ total }) => total > TONAL.quiet * highest);
  const tonal = loud.filter(({ power, total }) => power > TONAL.fraction * total);
  const [tonalEnergy, energy] = [tonal, loud].map((part) => sumOf(part.map(({ total }) => total)));
  if (tonal.length < TONAL.minFrames || tonalEnergy < 0.7 * energy) return undefined;
  // Rumble between the sweeps, or a room's ringing after them, is tonal too, so each step is weighted by its amplitude.
  const lag = Math.ceil(tonal.length / 50);
  const steps = tonal.slice(lag).map(({ centre, power }, n) => ({
    octaves: Math.log2(centre / tonal[n].centre),
    weight: Math.sqrt(Math.min(power, tonal[n].power)),
  }));
  const fractionOf = (test: (octaves: number) => boolean) =>
    sumOf(steps.map(({ octaves, weight }) => (test(octaves) ? weight : 0))) / sumOf(steps.map(({ weight }) => weight));
  const strong = tonal.filter(({ total }) => total > 0.01 * highest).map(({ centre }) => centre);
  if (quantile(strong, 0.95) < 1.05 * quantile(strong, 0.05)) return "steady";
  if (strong.length < TONAL.minFrames || quantile(strong, 0.95) < 1.5 * quantile(strong, 0.05)) return undefined;
  if (fractionOf((octaves) => octaves > 0) > GLIDING_FRACTION) return "rising";
  return fractionOf((octaves) => octaves < 0) > GLIDING_FRACTION ? "falling" : undefined;
}
