/** Estimates the response to noise or music by H1, which noise in the measured signal does not bias. */

import { binFrequencies } from "../../analysis/spectrum/options.ts";
import { logFrequencies } from "../../dsp/curve.ts";
import { powerToDb } from "../../dsp/decibels.ts";
import { cachedRealFft } from "../../dsp/frequency-response.ts";
import { InputError } from "../../input-error.ts";
import {
  type AlignedPair,
  alignPair,
  type CrossSpectrum,
  coherenceOf,
  crossSpectrum,
  peakLag,
} from "../cross-spectrum.ts";
import { coarseDelay, MAX_DELAY } from "../delay.ts";
import { directSoundLead } from "../direct-sound.ts";
import type { Measurement } from "../measurement.ts";
import type { Recording } from "../recordings.ts";
import { phaseDegrees } from "../spectrum.ts";
import { meanOf, squaresOf, sumOf } from "../statistics.ts";
import { isReverberant, isTruncated, leastSquaresImpulse } from "./long-impulse.ts";
import { compensateDrift } from "./track-delay.ts";

const DEFAULT_SECONDS = 0.6;
/** The recordings must be at least this many frames long. Otherwise any two signals would seem coherent. */
const MIN_FRAMES = 4;
const MIN_SIZE = 256;
const MAX_SIZE = 2 ** 18;
const LEAD_SECONDS = 0.01;
/**
 * If a bin of the reference has less than this fraction of the strongest bin's power, dividing by it gives only noise.
 */
const REFERENCE_FLOOR = 1e-12;

/**
 * `isSweep` marks a sweep that cannot be deconvolved. Throws an InputError if the recordings cannot give a true
 * response.
 */
export function estimateH1(
  reference: Recording,
  measured: Recording,
  isSweep: boolean,
  chosenSize?: number,
): Measurement {
  const { sampleRate } = measured;
  const [x, y] = [reference.samples, measured.samples];
  const coarse = coarseDelay(x, y);
  const { drift, jumped, ...pair } = compensateDrift(alignPair(x, y, coarse));
  const frames = pair.x.length;
  if (jumped && frames < Math.min(x.length, y.length) / 4)
    throw new InputError(
      `The delay of ${measured.name} keeps jumping, as when samples are lost or two clocks differ. Measure again, with one device for both if you can.`,
    );

  const largestFit = 2 ** Math.floor(Math.log2(frames / MIN_FRAMES));
  const defaultSize = Math.max(
    MIN_SIZE,
    Math.min(largestFit / 2, 2 ** Math.ceil(Math.log2(DEFAULT_SECONDS * sampleRate))),
  );
  const minSize = chosenSize ?? defaultSize;
  if (!(minSize <= frames / MIN_FRAMES)) {
    throw new InputError(
      `The two recordings share only ${frames} samples, too few for a size of ${minSize}. Record for longer${largestFit >= MIN_SIZE ? `, or use a size of ${largestFit}` : ""}.`,
    );
  }
  const maxSize = chosenSize ?? Math.min(MAX_SIZE, largestFit);
  const { size, cross, coherence, octaves } = mostCoherent(pair, sampleRate, minSize, maxSize, isSweep);
  const isRelated = (estimate: { size: number; octaves: number[] }) =>
    Math.max(...estimate.octaves) > 0.25 + (2 * estimate.size) / frames;
  if (!isRelated({ size, octaves })) {
    const usualSize = Math.min(largestFit, defaultSize);
    if (size < usualSize && isRelated(mostCoherent(pair, sampleRate, usualSize, usualSize, isSweep)))
      throw new InputError(
        `A size of ${size} is too small for this response, which lasts much longer. Use a size of ${usualSize}, or leave the size out.`,
      );
    throw new InputError(
      `${measured.name} has nothing in common with ${reference.name}. Check that it is a recording of the reference, louder than the noise, and less than ${Math.floor(MAX_DELAY / sampleRate)} s late.`,
    );
  }

  const warnings: string[] = [];
  if (jumped)
    warnings.push(`The delay jumped, so only ${(frames / sampleRate).toFixed(1)} s between the jumps were used.`);
  if (octaves.filter((mean) => mean < 0.5).length > octaves.length / 2)
    warnings.push("Coherence is low over most of the band, and the response cannot be trusted there.");

  const { lag, lead, echoDelay, levels, phase, impulse } = responseOf(cross, coherence, size, sampleRate);
  // The frames are aligned with the peak, so their window would weaken a direct sound that comes long before it.
  const reverberant = echoDelay > size / 32 || isReverberant(impulse, lead);
  const samples = reverberant ? leastSquaresImpulse(alignPair(pair.x, pair.y, lag), lead, sampleRate) : impulse;
  if (reverberant && isTruncated(samples))
    warnings.push("The room rings for longer than the impulse response lasts. Record for longer, or use a sweep.");
  const noiseBandwidth = (1.5 * sampleRate) / size;
  // If the clocks drift, the delay is the one in the middle of the recordings.
  return {
    frequencies: binFrequencies({ size, sampleRate }),
    levels,
    phase,
    coherence,
    impulse: { samples, sampleRate, startSeconds: (coarse + lag - lead) / sampleRate },
    delaySeconds: (coarse + lag) / sampleRate,
    polarity: samples[lead] < 0 ? -1 : 1,
    driftPpm: drift === undefined || isSweep ? undefined : 1e6 * drift,
    warnings,
    sampleRate,
    frames,
    analysis: { size, window: "hann", overlap: 0.75, noiseBandwidth, averages: cross.frames },
  };
}

/** A decay that outlasts a frame lowers the level and the coherence, so the FFT size is doubled while that helps. */
function mostCoherent(pair: AlignedPair, sampleRate: number, minSize: number, maxSize: number, isSweep: boolean) {
  const estimate = (size: number) => {
    const cross = crossSpectrum(pair, cachedRealFft(size), isSweep || liesAtEnds(pair.x, size / 2));
    const coherence = coherenceOf(cross);
    const octaves = octaveMeans(coherence, sampleRate / size);
    // With few frames, even unrelated signals reach this coherence.
    const bias = size / (2 * pair.x.length);
    const score = (meanOf(octaves) - bias) / (1 - bias);
    return { size, cross, coherence, octaves, score };
  };
  let best = estimate(minSize);
  while (best.score < 0.95 && 2 * best.size <= maxSize) {
    const longer = estimate(2 * best.size);
    if (longer.score < best.score + 0.03) break;
    best = longer;
  }
  return best;
}

/** Returns whether most of the energy lies within `margin` samples of the ends, as with a click at the start. */
function liesAtEnds(samples: Float32Array, margin: number): boolean {
  const squares = squaresOf(samples);
  return sumOf(squares, 0, margin) + sumOf(squares, squares.length - margin) > sumOf(squares) / 2;
}

/** Returns the mean of each octave from 30 Hz up that has at least 16 bins, or the mean of all bins if none has. */
function octaveMeans(values: Float64Array, binHz: number): number[] {
  const edges = logFrequencies(Math.max(16, 30 / binHz), values.length, 1).map(Math.round);
  const octaves = edges.slice(1).map((end, octave) => values.subarray(edges[octave], end));
  const wide = octaves.filter(({ length }) => length >= 16);
  return (wide.length > 0 ? wide : [values]).map((bins) => meanOf(bins));
}

function responseOf(cross: CrossSpectrum, coherence: Float64Array, size: number, sampleRate: number) {
  const { samples, re, im, inverse } = cachedRealFft(size);
  const floor = REFERENCE_FLOOR * cross.xx.reduce((a, b) => Math.max(a, b));
  const [hRe, hIm] = [cross.re, cross.im].map((part) => part.map((value, bin) => value / (cross.xx[bin] + floor)));
  // Bins that are mostly noise are left out of the impulse response.
  for (let bin = 0; bin < re.length; bin++) {
    const weight = Math.min(1, (coherence[bin] / 0.3) ** 4);
    re[bin] = weight * hRe[bin];
    im[bin] = weight * hIm[bin];
  }
  inverse();
  const lag = peakLag(samples);
  const margin = Math.min(size >> 3, Math.round(LEAD_SECONDS * sampleRate));
  const echoDelay = directSoundLead(samples, lag, { sampleRate, minLead: margin, maxLead: Math.floor(size / 3) });
  const lead = margin + echoDelay;
  return {
    lag,
    lead,
    echoDelay,
    impulse: Float32Array.from(samples, (_, n) => samples[(n + lag - lead + size) % size]),
    levels: hRe.map((value, bin) => powerToDb(value ** 2 + hIm[bin] ** 2)),
    phase: hRe.map((_, bin) => phaseDegrees(hRe[bin], hIm[bin], (bin * lag) / size)),
  };
}
