/**
 * Measures the response to an exponential sweep. The whole recording is deconvolved at once, and its linear part is cut
 * out.
 */

import { powerToDb } from "../../dsp/decibels.ts";
import { nextFftSize } from "../../dsp/frequency-response.ts";
import { InputError } from "../../input-error.ts";
import { directSoundLead } from "../direct-sound.ts";
import { totalDistortion } from "../distortion.ts";
import { excerpt, type FrequencyRange, interpolatePeak, peakIndex, ramp } from "../impulse.ts";
import type { Measurement } from "../measurement.ts";
import { clippedError } from "../recordings.ts";
import { filterZeroPhase, phaseDegrees, spectrumOf } from "../spectrum.ts";
import { meanOf, squaresOf } from "../statistics.ts";
import { decayLength } from "./decay-length.ts";
import { deconvolveRecording, type SweepRecordings } from "./deconvolve-recording.ts";
import { arrivalSpread, firstClick, hasFlatTops } from "./faults.ts";
import { measureHarmonics } from "./harmonics.ts";
import { estimateNoise } from "./noise.ts";
import { frequencyAt, indexOfHz, lengthOf } from "./recognize.ts";
import { findValidRange, formatHz } from "./valid-range.ts";

const SIZE = { minSeconds: 0.6, max: 2 ** 19 };
/** The search for clicks skips this much of each end of the sweep, because the ends themselves may click. */
const CLICKING_ENDS_SECONDS = 0.03;
/** Above the bass, no speaker or room delays one octave by this much more than another. */
const MAX_SPREAD_SECONDS = 0.08;
const MAX_PRE_PEAK_SECONDS = 0.25;
/** The direct sound may arrive this long before a stronger echo. */
const MAX_ECHO_SECONDS = 0.5;
/** The peak of a response has at least this many times the power of what precedes it. Noise alone reaches 30. */
const MIN_PEAK_TO_NOISE = 100;

/** Throws an InputError if the recording cannot give a true response. */
export function measureSweep(recordings: SweepRecordings): Measurement {
  const { reference, measured, sweep } = recordings;
  const { sampleRate } = measured;
  if (hasFlatTops(measured.samples)) throw clippedError(measured.name);
  const { deconvolver, recorded, recordedSpectrum, response, peak, timing, limits, maxHz, end, warnings, sweepCount } =
    deconvolveRecording(recordings);
  const unrelated = new InputError(
    `${measured.name} has nothing in common with ${reference.name}. The sweep must reach the recording, louder than the noise. Check the output, its volume and the microphone.`,
  );
  // The linear response is cut out from halfway between its direct sound and the second harmonic.
  const leftWindowSamples = Math.round(
    Math.min(MAX_PRE_PEAK_SECONDS * sampleRate, (sweep.timeConstant * Math.LN2) / 2),
  );
  const echoDelay = directSoundLead(response, peak, {
    sampleRate,
    minLead: leftWindowSamples >> 2,
    maxLead: Math.round(Math.min(MAX_ECHO_SECONDS * sampleRate, (sweep.period ?? response.length) / 2)),
    harmonicLeads: [2, 3, 4, 5].map((order) => Math.round(sweep.timeConstant * Math.log(order))),
  });
  const direct = peak - echoDelay;
  const before = meanOf(squaresOf(excerpt(response, direct - leftWindowSamples, Math.ceil(leftWindowSamples / 3))));
  if (!(excerpt(response, peak, 1)[0] ** 2 > MIN_PEAK_TO_NOISE * before && limits.toHz > 1.2 * limits.fromHz))
    throw unrelated;

  const noise = estimateNoise(recorded, sampleRate);
  const noiseAt = (hz: number) => noise(hz) / deconvolver.powerAt(hz);
  // If the sweep repeats, the decay must end before the harmonics of the next sweep begin.
  const maxDecaySamples = sweep.period
    ? Math.max(sweep.period / 4, sweep.period - 2.5 * sweep.timeConstant)
    : Number.POSITIVE_INFINITY;
  const decaySamplesRecordedAt = (hz: number) => Math.min(maxDecaySamples, end - peak - indexOfHz(sweep, hz));
  const decay = decayLength(response, peak, { sampleRate, band: limits, noiseAt, decaySamplesRecordedAt });
  const linear = excerpt(
    response,
    direct - leftWindowSamples,
    leftWindowSamples + echoDelay + decay.samples,
    leftWindowSamples / 2,
    decay.samples / 10,
  );
  const noiseInBin = (hz: number) =>
    noiseAt(hz) *
    (0.7 * leftWindowSamples + echoDelay + Math.max(0, Math.min(decay.samples, decaySamplesRecordedAt(hz))));
  const valid = findValidRange(linear, sampleRate, limits, noiseInBin);
  if (!valid) throw unrelated;
  const { band } = valid;
  const spread = arrivalSpread(response, direct, Math.round(0.8 * sweep.timeConstant * Math.LN2), sampleRate, band);
  if (spread > MAX_SPREAD_SECONDS) {
    warnings.push(
      `High and low frequencies reach ${measured.name} ${spread.toFixed(2)} s apart, so the result cannot be trusted. Check that the reference is the sweep that was played, at its own sample rate.`,
    );
  }
  warnings.push(...valid.warnings, ...clickWarnings(recordings, recorded, direct));
  if (decay.cutOffFromHz !== undefined) {
    warnings.push(
      `${measured.name} ends before the decay does, so from ${formatHz(decay.cutOffFromHz)} up the response may read low and the decay short. Leave more silence after the sweep.`,
    );
  }

  // The lower edge of the range rings for a few cycles, before the peak as well as after it.
  const padding = Math.max(
    0,
    Math.round(Math.min(MAX_PRE_PEAK_SECONDS, 3 / band.fromHz) * sampleRate) - leftWindowSamples,
  );
  const impulse = filterZeroPhase(linear, sampleRate, (hz) => bandGain(band, hz), padding);
  const top = peakIndex(impulse);
  const start = direct - leftWindowSamples - padding;
  const delay = start + interpolatePeak(impulse, top);
  const size =
    recordings.size ?? Math.min(SIZE.max, nextFftSize(Math.max(linear.length, SIZE.minSeconds * sampleRate)));
  const residual = deconvolver.deconvolveResidual(recordedSpectrum, linear, direct - leftWindowSamples, 1.01 * maxHz);
  const harmonics = measureHarmonics({
    deconvolver,
    band,
    linear,
    leftWindowSamples,
    residual,
    peak: direct,
    noise,
    maxHz,
  });
  const sweptRange = {
    ...band,
    seconds: lengthOf(sweep) / sampleRate,
    recordedUntil: (end - indexOfHz(sweep, band.toHz)) / sampleRate,
    octaveSeconds: (sweep.timeConstant * Math.LN2) / sampleRate,
  };
  return {
    ...binsOf(linear, delay - (direct - leftWindowSamples), size, sampleRate, band, noiseInBin),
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
    sweepCount,
  };
}

function clickWarnings({ reference, measured, sweep }: SweepRecordings, recorded: Float32Array, lag: number): string[] {
  const { samples, sampleRate } = reference;
  const edge = Math.round(CLICKING_ENDS_SECONDS * sampleRate);
  // A sweep that starts with a step makes a click of its own, and so do the echoes of that step.
  const startsWithStep =
    Math.abs(samples[sweep.start]) > 0.2 * Math.abs(samples[peakIndex(samples, sweep.start, sweep.end)]);
  const from = Math.max(0, sweep.start + lag) + (startsWithStep ? 10 : 1) * edge;
  const position = firstClick(recorded, from, Math.min(recorded.length, sweep.end + lag) - edge, sampleRate);
  if (position === undefined) return [];
  return [
    `${measured.name} has a dropout, a click or clipping at ${(position / sampleRate).toFixed(2)} s, where the sweep was at ${formatHz(frequencyAt(sweep, position - lag))}. The result cannot be trusted. Close other programs, keep the room quiet, lower the level, and measure again.`,
  ];
}

const bandGain = ({ fromHz, toHz }: FrequencyRange, hz: number): number =>
  ramp(hz, fromHz / 4, fromHz) * ramp(hz, toHz + Math.max(20, 0.02 * toHz), toHz);

/** Returns the response at the bins inside the range. The phase takes sample `origin` as time zero. */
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
  if (count < 2) throw new InputError(`A size of ${size} has too few bins within the sweep. Use a larger size.`);
  const column = (at: (bin: number) => number) => new Float64Array(count).map((_, n) => at(first + n));
  const powerAt = (bin: number) => re[bin] ** 2 + im[bin] ** 2;
  return {
    frequencies: column((bin) => bin * binHz),
    levels: column((bin) => powerToDb(powerAt(bin))),
    phase: column((bin) => phaseDegrees(re[bin], im[bin], (bin * origin) / size)),
    // The coherence of a sweep is the fraction of a bin's power that is not noise.
    coherence: column((bin) => Math.max(0, 1 - noiseAt(bin * binHz) / powerAt(bin)) || 0),
  };
}
