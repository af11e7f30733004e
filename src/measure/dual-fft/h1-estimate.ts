/** The response to noise or music: the H1 estimate, which noise in the measurement does not bias. */

import { binFrequencies } from "../../analysis/spectrum/options.ts";
import { logFrequencies } from "../../dsp/curve.ts";
import { powerToDb } from "../../dsp/decibels.ts";
import { cachedRealFft } from "../../dsp/frequency-response.ts";
import { InputError } from "../../input-error.ts";
import { type CrossSpectrum, coherenceOf, crossSpectrum, linedUp, type Pair, peakLag } from "../cross-spectrum.ts";
import { coarseDelay, MAX_DELAY } from "../delay.ts";
import { phaseDegrees } from "../impulse.ts";
import type { Measurement } from "../measurement.ts";
import type { Recording } from "../recordings.ts";
import { meanOf, squaresOf, sumOf } from "../statistics.ts";
import { isCutShort, longImpulse, rings } from "./long-impulse.ts";
import { steadied } from "./track-delay.ts";

const DEFAULT_SECONDS = 0.6;
/** With fewer frames' lengths than this, any two signals would seem coherent. */
const MIN_LENGTHS = 4;
const MIN_SIZE = 256;
const LARGEST_SIZE = 2 ** 18;
const LEAD_SECONDS = 0.01;
/** Where the reference is this far under its strongest bin, dividing by it would only make noise. */
const REFERENCE_FLOOR = 1e-12;

/** Throws an InputError where no honest answer can be had. */
export function estimateH1(
  reference: Recording,
  measured: Recording,
  isSweep: boolean,
  chosenSize?: number,
): Measurement {
  const { sampleRate } = measured;
  const [x, y] = [reference.samples, measured.samples];
  const coarse = coarseDelay(x, y);
  const { drift, jumped, ...pair } = steadied(linedUp(x, y, coarse));
  const frames = pair.x.length;
  if (jumped && frames < Math.min(x.length, y.length) / 4)
    throw new InputError(
      `The delay of ${measured.name} keeps jumping, as when samples are lost or two clocks differ. Measure again, with one device for both if you can.`,
    );

  const fitting = 2 ** Math.floor(Math.log2(frames / MIN_LENGTHS));
  const least =
    chosenSize ?? Math.max(MIN_SIZE, Math.min(fitting / 2, 2 ** Math.ceil(Math.log2(DEFAULT_SECONDS * sampleRate))));
  if (!(least <= frames / MIN_LENGTHS)) {
    throw new InputError(
      `The two share only ${frames} samples, too few for a size of ${least}. Record for longer${fitting >= MIN_SIZE ? `, or use a size of ${fitting}` : ""}.`,
    );
  }
  const maxSize = chosenSize ?? Math.min(LARGEST_SIZE, fitting);
  const { size, cross, coherence, octaves } = mostCoherent(pair, sampleRate, least, maxSize, isSweep);
  if (!(Math.max(...octaves) > 0.25 + (2 * size) / frames)) {
    throw new InputError(
      `${measured.name} has nothing in common with ${reference.name}. Check that the one is a recording of the other, louder than the noise, and less than ${Math.floor(MAX_DELAY / sampleRate)} s late.`,
    );
  }

  const warnings: string[] = [];
  if (jumped)
    warnings.push(`The delay jumped, so only ${(frames / sampleRate).toFixed(1)} s between the jumps were used.`);
  if (octaves.filter((mean) => mean < 0.5).length > octaves.length / 2)
    warnings.push("Coherence is low over most of the band, and the response is not to be trusted there.");

  const lead = Math.min(size >> 3, Math.round(LEAD_SECONDS * sampleRate));
  const { lag, levels, phase, impulse } = responseOf(cross, coherence, size, lead);
  const ringing = rings(impulse, lead);
  const samples = ringing ? longImpulse(linedUp(pair.x, pair.y, lag), lead, sampleRate) : impulse;
  if (ringing && isCutShort(samples))
    warnings.push("The room rings for longer than the impulse response lasts. Record for longer, or use a sweep.");
  // With a drift, the delay is that of the middle of the recordings.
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
    analysis: {
      size,
      window: "hann",
      overlap: 0.75,
      noiseBandwidth: (1.5 * sampleRate) / size,
      averages: cross.frames,
    },
  };
}

/** A room that rings for longer than a frame reads low and incoherent, so the size is doubled while that helps. */
function mostCoherent(pair: Pair, sampleRate: number, minSize: number, maxSize: number, isSweep: boolean) {
  const estimate = (size: number) => {
    const cross = crossSpectrum(pair, cachedRealFft(size), isSweep || liesAtEnds(pair.x, size / 2));
    const coherence = coherenceOf(cross);
    const octaves = octaveMeans(coherence, sampleRate / size);
    // With few frames, unrelated signals would reach this much.
    const chance = size / (2 * pair.x.length);
    const score = (meanOf(octaves) - chance) / (1 - chance);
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

/** Whether most of the energy is within so many samples of the ends, as that of a click at the start is. */
function liesAtEnds(samples: Float32Array, reach: number): boolean {
  const squares = squaresOf(samples);
  return sumOf(squares, 0, reach) + sumOf(squares, squares.length - reach) > sumOf(squares) / 2;
}

/** Of the octaves from 30 Hz up that have enough bins to tell. */
function octaveMeans(values: Float64Array, binHz: number): number[] {
  const edges = logFrequencies(Math.max(16, 30 / binHz), values.length, 1).map(Math.round);
  const octaves = edges.slice(1).map((end, octave) => values.subarray(edges[octave], end));
  return octaves.filter(({ length }) => length >= 16).map((bins) => meanOf(bins));
}

function responseOf(cross: CrossSpectrum, coherence: Float64Array, size: number, lead: number) {
  const { samples, re, im, inverse } = cachedRealFft(size);
  const floor = REFERENCE_FLOOR * cross.xx.reduce((a, b) => Math.max(a, b));
  const [hRe, hIm] = [cross.re, cross.im].map((part) => part.map((value, bin) => value / (cross.xx[bin] + floor)));
  // Bins that are mostly noise are left out of the impulse response.
  for (let bin = 0; bin < re.length; bin++) {
    const trust = Math.min(1, (coherence[bin] / 0.3) ** 4);
    re[bin] = trust * hRe[bin];
    im[bin] = trust * hIm[bin];
  }
  inverse();
  const lag = peakLag(samples);
  return {
    lag,
    impulse: Float32Array.from(samples, (_, n) => samples[(n + lag - lead + size) % size]),
    levels: hRe.map((value, bin) => powerToDb(value ** 2 + hIm[bin] ** 2)),
    phase: hRe.map((_, bin) => phaseDegrees(hRe[bin], hIm[bin], (bin * lag) / size)),
  };
}
