/** Finds the sweep in a recording, takes out the drift and the marks, and deconvolves what is left. */

import { MAX_SIZE } from "../../fft/planner.ts";
import { STRETCH_PASSBAND, stretched } from "../clock-drift.ts";
import { coarseDelay } from "../delay.ts";
import { excerpt, peakOf, ramp } from "../impulse.ts";
import { type Recording, withoutOffset } from "../recordings.ts";
import { Deconvolver } from "./deconvolver.ts";
import { frequencyAt, type Sweep } from "./recognize.ts";
import { driftOf, marksIn, marksLagOf } from "./timing-reference.ts";
import { hertz } from "./valid-range.ts";

export interface SweepTake {
  readonly reference: Recording;
  readonly measured: Recording;

  readonly sweep: Sweep;
  /** The channel that played any timing marks. */
  readonly marks: Float32Array;
  /** The FFT size whose bins are read. By default, one that holds the whole decay. */
  readonly size?: number;
}

/** The most that one FFT can deconvolve. */
export const MAX_SWEEP_FRAMES = Math.floor(MAX_SIZE / 1.1);
/** In samples over the whole take. Less drift than this is left in. */
const NEGLIGIBLE_DRIFT = 0.02;
/** Taking a drift out keeps harmonics up to here. Keeping all that a high rate holds would take three times as long. */
const KEPT_HZ = 32000;
const EDGE_SECONDS = 0.01;

/** `peak` is the delay in whole samples, `end` the last sample that was used, and `limits` what the two cover. */
export function deconvolveTake({ reference, measured, sweep, marks: marksChannel }: SweepTake) {
  const { sampleRate } = measured;
  const warnings: string[] = [];
  if (measured.samples.length > MAX_SWEEP_FRAMES)
    warnings.push(`Only the first ${Math.floor(MAX_SWEEP_FRAMES / sampleRate)} s of ${measured.name} are used.`);
  const whole = withoutOffset(measured.samples.subarray(0, MAX_SWEEP_FRAMES));
  const deconvolver = new Deconvolver(reference.samples, sweep, sampleRate, whole.length);
  let y = deconvolver.transform(whole);
  let response = deconvolver.divide(y);
  const peakNear = (lag: number, reach: number) =>
    Math.round(lag) - reach + peakOf(excerpt(response, Math.round(lag) - reach, 2 * reach));
  // Of the delays that the circle confuses, the one that puts the sweep nearest to the recording's middle.
  let peak = sweep.period
    ? peakNear(coarseDelay(reference.samples, whole), sweep.period >> 1)
    : peakNear((whole.length - sweep.start - sweep.end) / 2, response.length / 2);

  const marks = marksIn(marksChannel, sweep, sampleRate);
  const found = marks && driftOf(marks, { ...measured, samples: whole }, peak);
  if (marks && found === undefined) {
    warnings.push(
      `The timing marks were not all heard in ${measured.name}. Record from start to end, and play them on a speaker that reaches 1 to 8 kHz.`,
    );
  }
  const drift = found && Math.abs(found) * whole.length > NEGLIGIBLE_DRIFT ? found : 0;
  const topHz = Math.min(STRETCH_PASSBAND * sampleRate, drift === 0 ? sampleRate : Math.max(KEPT_HZ, sweep.toHz));
  const heard = drift === 0 ? whole : stretched(whole, drift, 0, topHz / sampleRate);
  peak = Math.round(peak - drift * (peak + sweep.end));

  const edge = Math.round(EDGE_SECONDS * sampleRate);
  const timing =
    marks && found !== undefined ? { drift: found, delay: marksLagOf(marks, heard, peak, sampleRate) } : undefined;
  const marksLag = timing?.delay ?? peak;
  const [lastBefore, next] = marks?.places.slice(-2).map((place) => Math.round(place + marksLag)) ?? [];
  const first = marks ? Math.max(0, Math.min(lastBefore + marks.shape.length, sweep.start + peak - 10 * edge)) : 0;
  const end = Math.min(heard.length, marks ? Math.max(sweep.end + peak, next - edge) : heard.length);
  const [late, early] = [first > sweep.start + peak + 1, end < sweep.end + peak - 1];
  const alone = marks || late || early ? heard.slice().fill(0, 0, first).fill(0, Math.max(0, end)) : heard;
  if (alone !== whole) {
    for (let n = 0; n < edge; n++) {
      if (marks || late) alone[first + n] *= ramp(n, 0, edge);
      if (marks || early) alone[end - 1 - n] *= ramp(n, 0, edge);
    }
    y = deconvolver.transform(alone);
    response = deconvolver.divide(y);
    peak = peakNear(peak, 4 * edge);
  }

  // An end that was cut off leaves ripples over a few times √(frequency × rate of rise).
  const inward = (place: number, side: number) => {
    const hz = frequencyAt(sweep, place - peak + side * edge);
    return hz + side * 3 * Math.sqrt((hz * sampleRate) / sweep.growth);
  };
  const { fromHz, toHz } = deconvolver.band;
  // Where sweeps follow one another with no gap, the reference itself was cut.
  const [cutBefore, cutAfter] = [
    sweep.start > 0 && sweep.alone.start === sweep.start,
    sweep.period && sweep.alone.end === sweep.end,
  ];
  const limits = {
    fromHz: Math.max(fromHz, late ? inward(first, 1) : 0, cutBefore ? inward(sweep.start + peak, 1) : 0),
    toHz: Math.min(
      toHz,
      early ? inward(end, -1) : toHz,
      cutAfter ? inward(sweep.end + peak, -1) : toHz,
      drift === 0 ? toHz : topHz,
    ),
  };
  if (late)
    warnings.push(
      `${measured.name} starts after the sweep does, so there is no reading below ${hertz(limits.fromHz)}. Start recording sooner.`,
    );
  if (early)
    warnings.push(
      `${measured.name} ends before the sweep does, so there is no reading above ${hertz(limits.toHz)}. Record for longer.`,
    );
  return { deconvolver, heard, y, response, peak, timing, limits, topHz, end, warnings };
}
