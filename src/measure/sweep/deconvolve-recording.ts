/** Finds the sweep in a recording, removes the clock drift and the timing marks, and deconvolves what is left. */

import { MAX_SIZE } from "../../fft/planner.ts";
import { DRIFT_PASSBAND, resampleForDrift } from "../clock-drift.ts";
import { coarseDelay } from "../delay.ts";
import { excerpt, peakIndex, ramp } from "../impulse.ts";
import { type Recording, withoutOffset } from "../recordings.ts";
import { spectrumOf } from "../spectrum.ts";
import { chooseSweep, findSweeps, minSweepSpacing } from "./arrivals.ts";
import { Deconvolver } from "./deconvolver.ts";
import { frequencyAt, type RecognizedSweep } from "./recognize.ts";
import { driftFromMarks, findMarks, marksDelaySamples } from "./timing-reference.ts";
import { formatHz } from "./valid-range.ts";

export interface SweepRecordings {
  readonly reference: Recording;
  readonly measured: Recording;

  readonly sweep: RecognizedSweep;
  /** The samples of the channel that played the timing marks, if there were any. */
  readonly marks: Float32Array;
  /** The FFT size of the resulting response. The default is large enough to hold the whole decay. */
  readonly size?: number;
  /** The sweep to measure if the recording holds several, counted from 0. */
  readonly sweepIndex?: number;
  /** Nothing is read above this frequency. */
  readonly passbandHz?: number;
}

/** The longest recording that one FFT can deconvolve. */
export const MAX_SWEEP_FRAMES = Math.floor(MAX_SIZE / 1.1);
/** Drift is not compensated if it adds up to fewer samples than this over the whole recording. */
const NEGLIGIBLE_DRIFT = 0.02;
/**
 * Drift compensation keeps harmonics up to this frequency. The full band of a high sample rate would take three times
 * as long.
 */
const DRIFT_MAX_HZ = 32000;
const EDGE_SECONDS = 0.01;

/**
 * In the result, `peak` is the delay in whole samples, `end` is the end of the part of the recording that was used, and
 * `limits` is the range that both the sweep and the recording cover.
 */
export function deconvolveRecording(recordings: SweepRecordings) {
  const {
    reference,
    measured,
    sweep,
    marks: marksChannel,
    sweepIndex,
    passbandHz = Number.POSITIVE_INFINITY,
  } = recordings;
  const { sampleRate } = measured;
  const warnings: string[] = [];
  if (measured.samples.length > MAX_SWEEP_FRAMES)
    warnings.push(`Only the first ${Math.floor(MAX_SWEEP_FRAMES / sampleRate)} s of ${measured.name} are used.`);
  const whole = withoutOffset(measured.samples.subarray(0, MAX_SWEEP_FRAMES));
  const deconvolver = new Deconvolver(reference.samples, sweep, sampleRate, whole.length);
  let recordedSpectrum = spectrumOf(whole, deconvolver.size);
  let response = deconvolver.deconvolve(recordedSpectrum);
  const peakNear = (lag: number, halfWidth: number) =>
    Math.round(lag) - halfWidth + peakIndex(excerpt(response, Math.round(lag) - halfWidth, 2 * halfWidth));
  // The circular result leaves the delay ambiguous. The chosen delay puts the sweep closest to the recording's middle.
  const middleLag = Math.round((whole.length - sweep.start - sweep.end) / 2);
  const spacing = minSweepSpacing(sweep, sampleRate);
  // If the reference repeats its sweep, the recording is aligned with the whole reference instead.
  const followsRepeats = sweep.period !== undefined && sweepIndex === undefined;
  const arrivals = followsRepeats
    ? []
    : findSweeps(deconvolver.correlate(recordedSpectrum), middleLag - response.length / 2, spacing, sampleRate);
  const referenceLength = reference.samples.length;
  const { index, warning } = chooseSweep(arrivals, {
    sweep,
    referenceLength,
    sampleRate,
    name: measured.name,
    sweepIndex,
  });
  if (warning) warnings.push(warning);
  let peak: number;
  if (arrivals.length > 1) peak = peakNear(arrivals[index].lag, spacing >> 1);
  else if (sweep.period) peak = peakNear(coarseDelay(reference.samples, whole), sweep.period >> 1);
  else peak = peakNear(middleLag, response.length / 2);

  const marks = findMarks(marksChannel, sweep, sampleRate);
  const measuredDrift = marks && driftFromMarks(marks, { ...measured, samples: whole }, peak);
  if (marks && measuredDrift === undefined) {
    warnings.push(
      `The timing marks were not all found in ${measured.name}. Record from start to end, and play them on a speaker that reaches 1 to 8 kHz.`,
    );
  }
  const drift = measuredDrift && Math.abs(measuredDrift) * whole.length > NEGLIGIBLE_DRIFT ? measuredDrift : 0;
  const maxHz = Math.min(DRIFT_PASSBAND * sampleRate, drift === 0 ? sampleRate : Math.max(DRIFT_MAX_HZ, sweep.toHz));
  const recorded = drift === 0 ? whole : resampleForDrift(whole, drift, 0, maxHz / sampleRate);
  peak = Math.round(peak - drift * (peak + sweep.end));

  const edge = Math.round(EDGE_SECONDS * sampleRate);
  const timing =
    marks && measuredDrift !== undefined
      ? { drift: measuredDrift, delay: marksDelaySamples(marks, recorded, peak, sampleRate) }
      : undefined;
  const marksLag = timing?.delay ?? peak;
  const [openingMark, closingMark] =
    marks?.positions.slice(-2).map((position) => Math.round(position + marksLag)) ?? [];
  const keepFrom = marks ? Math.max(0, Math.min(openingMark + marks.shape.length, sweep.start + peak - 10 * edge)) : 0;
  const keepUntil = marks ? Math.max(sweep.end + peak, closingMark - edge) : recorded.length;
  // The sweeps before and after the chosen one are cut off, like the marks.
  const [earlier, later] = [arrivals[index - 1], arrivals[index + 1]];
  const first = Math.max(keepFrom, earlier ? Math.min(sweep.end + earlier.lag, sweep.start + peak - edge) : 0);
  const end = Math.min(
    recorded.length,
    keepUntil,
    later ? Math.max(sweep.end + peak, sweep.start + later.lag - edge) : recorded.length,
  );
  const [startsLate, endsEarly] = [first > sweep.start + peak + 1, end < sweep.end + peak - 1];
  const [cutsStart, cutsEnd] = [marks || earlier || startsLate, marks || later || endsEarly];
  const isolated = cutsStart || cutsEnd ? recorded.slice().fill(0, 0, first).fill(0, Math.max(0, end)) : recorded;
  if (isolated !== whole) {
    for (let n = 0; n < edge; n++) {
      if (cutsStart) isolated[first + n] *= ramp(n, 0, edge);
      if (cutsEnd) isolated[end - 1 - n] *= ramp(n, 0, edge);
    }
    recordedSpectrum = spectrumOf(isolated, deconvolver.size);
    response = deconvolver.deconvolve(recordedSpectrum);
    peak = peakNear(peak, 4 * edge);
  }

  // Cutting off an end of the sweep leaves ripples over a few times √(frequency × sweep rate), which are excluded.
  const cleanEdgeHz = (position: number, side: number) => {
    const hz = frequencyAt(sweep, position - peak + side * edge);
    return hz + side * 3 * Math.sqrt((hz * sampleRate) / sweep.timeConstant);
  };
  const { fromHz, toHz } = deconvolver.band;
  // If sweeps follow each other with no gap, the reference itself had to be cut.
  const [referenceCutAtStart, referenceCutAtEnd] = [
    sweep.start > 0 && sweep.isolated.start === sweep.start,
    sweep.period && sweep.isolated.end === sweep.end,
  ];
  const limits = {
    fromHz: Math.max(
      fromHz,
      startsLate ? cleanEdgeHz(first, 1) : 0,
      referenceCutAtStart ? cleanEdgeHz(sweep.start + peak, 1) : 0,
    ),
    toHz: Math.min(
      toHz,
      endsEarly ? cleanEdgeHz(end, -1) : toHz,
      referenceCutAtEnd ? cleanEdgeHz(sweep.end + peak, -1) : toHz,
      drift === 0 ? toHz : maxHz,
      passbandHz,
    ),
  };
  if (startsLate)
    warnings.push(
      `${measured.name} starts after the sweep does, so there is no reading below ${formatHz(limits.fromHz)}. Start recording sooner.`,
    );
  if (endsEarly)
    warnings.push(
      `${measured.name} ends before the sweep does, so there is no reading above ${formatHz(limits.toHz)}. Record for longer, or check that the sweep was given first and the recording second.`,
    );
  return {
    deconvolver,
    recorded,
    recordedSpectrum,
    response,
    peak,
    timing,
    limits,
    maxHz,
    end,
    warnings,
    sweepCount: Math.max(1, arrivals.length),
  };
}
