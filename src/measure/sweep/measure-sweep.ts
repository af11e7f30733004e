/** The response to an exponential sweep: the whole recording is deconvolved at once, and its linear part cut out. */

import { powerToDb } from "../../dsp/decibels.ts";
import { nextFftSize } from "../../dsp/frequency-response.ts";
import { InputError } from "../../input-error.ts";
import { totalDistortion } from "../distortion.ts";
import {
  excerpt,
  type FrequencyRange,
  filterZeroPhase,
  finePeak,
  peakOf,
  phaseDegrees,
  ramp,
  spectrumOf,
} from "../impulse.ts";
import type { Measurement } from "../measurement.ts";
import { clippedError } from "../recordings.ts";
import { meanOf, squaresOf } from "../statistics.ts";
import { decayLength } from "./decay-length.ts";
import { deconvolveTake, type SweepTake } from "./deconvolve-recording.ts";
import { arrivalSpread, firstClick, hasFlatTops } from "./faults.ts";
import { harmonicsOf } from "./harmonics.ts";
import { noiseOf } from "./noise.ts";
import { frequencyAt, lengthOf, placeOf } from "./recognize.ts";
import { hertz, readableBand } from "./valid-range.ts";

const SIZE = { minSeconds: 0.6, most: 2 ** 19 };
/** A sweep's own ends may click. */
const CLICKING_ENDS_SECONDS = 0.03;
/** No speaker or room delays one octave by so much more than another, above the bass. */
const MAX_SPREAD_SECONDS = 0.08;
const MAX_LEAD_SECONDS = 0.25;
/** A response's peak has so many times the power of what comes before it. Noise alone reaches 30. */
const MIN_CONTRAST = 100;

/** Throws an InputError where no honest answer can be had. */
export function measureSweep(take: SweepTake): Measurement {
  const { reference, measured, sweep } = take;
  const { sampleRate } = measured;
  if (hasFlatTops(measured.samples)) throw clippedError(measured.name);
  const { deconvolver, heard, y, response, peak, timing, limits, topHz, end, warnings } = deconvolveTake(take);
  const unrelated = new InputError(
    `${measured.name} has nothing in common with ${reference.name}. The sweep must reach the recording, louder than the noise. Check the output, its volume and the microphone.`,
  );
  // Half of the way to the second harmonic.
  const lead = Math.round(Math.min(MAX_LEAD_SECONDS * sampleRate, (sweep.growth * Math.LN2) / 2));
  const before = meanOf(squaresOf(excerpt(response, peak - lead, Math.ceil(lead / 3))));
  if (!(excerpt(response, peak, 1)[0] ** 2 > MIN_CONTRAST * before && limits.toHz > 1.2 * limits.fromHz))
    throw unrelated;

  const noise = noiseOf(heard, sampleRate);
  const noiseAt = (hz: number) => noise(hz) / deconvolver.powerAt(hz);
  // A repeat's harmonics come before it.
  const repeat = sweep.period
    ? Math.max(sweep.period / 4, sweep.period - 2.5 * sweep.growth)
    : Number.POSITIVE_INFINITY;
  const recordedAt = (hz: number) => Math.min(repeat, end - peak - placeOf(sweep, hz));
  const decay = decayLength(response, peak, { sampleRate, band: limits, noiseAt, recordedAt });
  const linear = excerpt(response, peak - lead, lead + decay.samples, lead / 2, decay.samples / 10);
  const noiseInBin = (hz: number) => noiseAt(hz) * (0.7 * lead + Math.max(0, Math.min(decay.samples, recordedAt(hz))));
  const readable = readableBand(linear, sampleRate, limits, noiseInBin);
  if (!readable) throw unrelated;
  const { band } = readable;
  const spread = arrivalSpread(response, peak, Math.round(0.8 * sweep.growth * Math.LN2), sampleRate, band);
  if (spread > MAX_SPREAD_SECONDS) {
    warnings.push(
      `High and low notes reach ${measured.name} ${spread.toFixed(2)} s apart, so the result is not to be trusted. Check that this very sweep was played, at its own sample rate.`,
    );
  }
  warnings.push(...readable.warnings, ...clickWarnings(take, heard, peak));
  if (decay.cutOffFromHz !== undefined) {
    warnings.push(
      `${measured.name} ends before the decay does, so from ${hertz(decay.cutOffFromHz)} up the response may read low and the decay short. Leave more silence after the sweep.`,
    );
  }

  // The band's lower edge rings for a few of its cycles, before the peak as after it.
  const added = Math.max(0, Math.round(Math.min(MAX_LEAD_SECONDS, 3 / band.fromHz) * sampleRate) - lead);
  const impulse = filterZeroPhase(linear, sampleRate, (hz) => bandGain(band, hz), added);
  const top = peakOf(impulse);
  const start = peak - lead - added;
  const delay = start + finePeak(impulse, top);
  const size = take.size ?? Math.min(SIZE.most, nextFftSize(Math.max(linear.length, SIZE.minSeconds * sampleRate)));
  const rest = deconvolver.divideRest(y, linear, peak - lead, 1.01 * topHz);
  const harmonics = harmonicsOf({ deconvolver, band, linear, lead, rest, peak, noise, topHz });
  const sweptRange = {
    ...band,
    seconds: lengthOf(sweep) / sampleRate,
    recordedUntil: (end - placeOf(sweep, band.toHz)) / sampleRate,
    octaveSeconds: (sweep.growth * Math.LN2) / sampleRate,
  };
  return {
    ...binsOf(linear, delay - (peak - lead), size, sampleRate, band, noiseInBin),
    impulse: { samples: impulse, sampleRate, startSeconds: start / sampleRate, sweptRange },
    harmonics,
    thd: totalDistortion(harmonics),
    delaySeconds: delay / sampleRate,
    timingReferenceSeconds: timing && timing.delay / sampleRate,
    polarity: impulse[top] < 0 ? -1 : 1,
    driftPpm: timing && 1e6 * timing.drift,
    warnings,
    sampleRate,
    frames: measured.samples.length,
    analysis: { size, window: "rectangular", overlap: 0, noiseBandwidth: sampleRate / size, averages: 1 },
    sweep: sweptRange,
  };
}

function clickWarnings({ reference, measured, sweep }: SweepTake, heard: Float32Array, lag: number): string[] {
  const { samples, sampleRate } = reference;
  const edge = Math.round(CLICKING_ENDS_SECONDS * sampleRate);
  // A sweep that starts with a step clicks by itself, and so do its echoes.
  const steps = Math.abs(samples[sweep.start]) > 0.2 * Math.abs(samples[peakOf(samples, sweep.start, sweep.end)]);
  const from = Math.max(0, sweep.start + lag) + (steps ? 10 : 1) * edge;
  const place = firstClick(heard, from, Math.min(heard.length, sweep.end + lag) - edge, sampleRate);
  if (place === undefined) return [];
  return [
    `${measured.name} has a dropout, a click or clipping at ${(place / sampleRate).toFixed(2)} s, where the sweep was at ${hertz(frequencyAt(sweep, place - lag))}. The result is not to be trusted. Close other programs, keep the room quiet, lower the level, and measure again.`,
  ];
}

const bandGain = ({ fromHz, toHz }: FrequencyRange, hz: number): number =>
  ramp(hz, fromHz / 4, fromHz) * ramp(hz, toHz + Math.max(20, 0.02 * toHz), toHz);

/** The bins within the band, with the phase taken about sample `origin`. */
function binsOf(
  linear: Float64Array,
  origin: number,
  size: number,
  sampleRate: number,
  { fromHz, toHz }: FrequencyRange,
  noiseAt: (hz: number) => number,
) {
  const { re, im } = spectrumOf(linear, size);
  const binHz = sampleRate / size;
  const first = Math.max(1, Math.round(fromHz / binHz));
  const count = Math.min(re.length - 1, Math.round(toHz / binHz)) + 1 - first;
  if (count < 2) throw new InputError(`A size of ${size} has too few bins within the sweep. Use a larger one.`);
  const column = (at: (bin: number) => number) => new Float64Array(count).map((_, n) => at(first + n));
  const powerAt = (bin: number) => re[bin] ** 2 + im[bin] ** 2;
  return {
    frequencies: column((bin) => bin * binHz),
    levels: column((bin) => powerToDb(powerAt(bin))),
    phase: column((bin) => phaseDegrees(re[bin], im[bin], (bin * origin) / size)),
    // The share of a bin's power that is not noise.
    coherence: column((bin) => Math.max(0, 1 - noiseAt(bin * binHz) / powerAt(bin)) || 0),
  };
}
