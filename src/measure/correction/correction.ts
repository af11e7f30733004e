/** Designs the gain curve that brings a measured response to a target, within limits on boost. */

import type { EqBand } from "../../dsp/biquad.ts";
import { type Curve, levelAt, logFrequencies } from "../../dsp/curve.ts";

import { type LevelCurve, lastFrequency, medianLevel } from "../../dsp/level-curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import { InputError } from "../../input-error.ts";
import { meanByPower, multiply, smoothCoherence } from "../arithmetic.ts";
import { ramp } from "../impulse.ts";
import { type Measurement, validRange } from "../measurement.ts";
import { meanOf } from "../statistics.ts";
import { type Target, targetShape } from "./target.ts";

export interface CorrectionOptions extends Target {
  readonly fromHz: number;
  readonly toHz: number;
  /** The finest detail that is corrected, as a fraction of an octave: 6 means 1/6 octave. */
  readonly smoothing: number;
  readonly maxBoostDb: number;
  /** The target is set at the measurement's median level, and then moved by this offset. */
  readonly offsetDb?: number;
}

export interface Correction {
  readonly curve: Curve;
  /** The peaks and shelves of a parametric correction, by ascending frequency and rounded as they are exported. */
  readonly bands?: readonly EqBand[];
  /** The target, at the level that was chosen for the measurement. */
  readonly target: Curve;
  /** The measurement multiplied by the curve. */
  readonly predicted: Measurement;
  readonly headroomDb: number;
  readonly rmsErrorBeforeDb: number;
  readonly rmsErrorPredictedDb: number;
  /**
   * The largest remaining error of any speaker, if one filter serves several. `rmsErrorBeforeDb` and `rmsErrorPredictedDb` are then
   * those of the worst speaker.
   */
  readonly worstChannelDb?: number;
  /** The measurement's median level, at which the target was set before any offset. */
  readonly levelDb: number;
  /** The maximum gain that the curve was allowed. */
  readonly maxBoostDb: number;
  /** The fractions of the range that are limited by the maximum boost, by narrow dips and by low coherence. */
  readonly limited: { readonly boost: number; readonly dips: number; readonly coherence: number };
}

export const DEFAULT_CORRECTION = { fromHz: 20, toHz: 20000, smoothing: 6, maxBoostDb: 6 } as const;
/** The RMS deviation is reported with 1/3-octave smoothing. */
export const DEVIATION_SMOOTHING = 3;

/** A speaker's largest error is reported with 1/6-octave smoothing, so that a resonance counts nearly in full. */
const MAX_ERROR_SMOOTHING = 6;
const PER_OCTAVE = 48;
const FADE_OCTAVES = 0.5;
/** The FIR can deviate this far from its curve, and must still stay within the maximum boost. */
const DESIGN_MARGIN_DB = 0.1;
/** A narrow dip is boosted less once it is 5 dB deep, and not at all from 9 dB. */
const DIP = { octaves: 1 / 3, fromDb: 5, toDb: 9 };
const TRUSTED_COHERENCE = { from: 0.4, to: 0.7 };
/** Smoothing flattens a resonance, so each iteration corrects what the previous one left. */
const ITERATIONS = 3;
const MAX_CUT_DB = 40;

/** Designs one filter for the mean of the speakers. Throws an InputError if that mean cannot be corrected. */
export function designCorrection(speakers: readonly Measurement[], options: CorrectionOptions): Correction {
  const { smoothing, maxBoostDb, offsetDb = 0 } = options;
  const measured = meanByPower(speakers);
  const valid = validRange(measured);
  const [fromHz, toHz] = [Math.max(options.fromHz, valid.fromHz, 1), Math.min(options.toHz, valid.toHz)];
  if (!(toHz > 1.1 * fromHz))
    throw new InputError(
      `The measurement covers too little of the range from ${options.fromHz} to ${options.toHz} Hz. Choose another range.`,
    );
  const grid = logFrequencies(fromHz, toHz, PER_OCTAVE).map((hz) => Math.min(hz, toHz));
  const onGrid = (curve: LevelCurve, perOctave = smoothing) => {
    const smooth = smoothed(curve, perOctave);
    return grid.map((hz) => levelAt(smooth, hz));
  };

  const shape = { frequencies: grid, levels: grid.map(targetShape(options, smoothing)) };
  const level = medianLevel(smoothed(measured, smoothing), fromHz, toHz);
  const target = {
    ...shape,
    levels: shape.levels.map((db) => db - medianLevel(shape, fromHz, toHz) + level + offsetDb),
  };
  const before = onGrid(measured);
  const excess = Math.max(...before.map((db, point) => db + offsetDb - target.levels[point]));
  if (level < -200)
    throw new InputError("The measurement is silent in this range. Check the levels, and measure again.");
  if (excess > MAX_CUT_DB) {
    throw new InputError(
      `The measurement rises ${excess.toFixed(0)} dB above its median, which is too much to cut. Narrow the range to what the speaker plays, and measure with a sweep or noise, not a tone.`,
    );
  }

  const coherenceAt = smoothCoherence(measured, smoothing);
  const weights = grid.map((hz) => ramp(coherenceAt(hz), TRUSTED_COHERENCE.from, TRUSTED_COHERENCE.to));
  if (fractionOf(weights, (each) => each < 0.5) > 0.5)
    throw new InputError(
      "Coherence is low over most of this range. Measure louder, closer or for longer, or narrow the range.",
    );
  const limit = Math.max(0, maxBoostDb - DESIGN_MARGIN_DB);
  const dipLimits = dipLimitsOf(onGrid(measured, 16), onGrid(measured, 1), target.levels);
  let gains = grid.map(() => 0);
  const smoothTarget = onGrid(target);
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const predicted = onGrid(multiply(measured, withFadeOut(grid, gains)));
    gains = gains.map((gain, point) =>
      Math.min(limit, dipLimits[point], gain + smoothTarget[point] - predicted[point]),
    );
  }
  const limited = {
    boost: fractionOf(gains, (gain) => gain >= limit),
    dips: fractionOf(gains, (gain, point) => gain >= dipLimits[point]),
    coherence: fractionOf(weights, (each) => each < 0.5),
  };
  gains = gains.map((gain, point) => gain * weights[point]);

  const curve = withFadeOut(grid, gains);
  return {
    curve,
    target,
    ...predictOutcome(curve, speakers, target),
    levelDb: level,
    maxBoostDb,
    headroomDb: Math.ceil(10 * (Math.max(0, ...gains) + DESIGN_MARGIN_DB) - 1e-6) / 10,
    limited,
  };
}

/** Predicts the filtered mean of the speakers, and the deviation of the worst speaker before and after the filter. */
export function predictOutcome(filter: LevelCurve, speakers: readonly Measurement[], target: Curve) {
  const filtered = speakers.map((each) => multiply(each, filter));
  const maxError = (each: Measurement) => Math.max(...errorsOf(each, target, MAX_ERROR_SMOOTHING).map(Math.abs));
  return {
    predicted: multiply(meanByPower(speakers), filter),
    rmsErrorBeforeDb: Math.max(...speakers.map((each) => deviationDb(each, target))),
    rmsErrorPredictedDb: Math.max(...filtered.map((each) => deviationDb(each, target))),
    worstChannelDb: speakers.length > 1 ? Math.max(...filtered.map(maxError)) : undefined,
  };
}

/**
 * Returns the RMS distance from the target over the target's range, on a logarithmic frequency axis. Both curves are
 * smoothed, and the difference between their mean levels is ignored.
 */
export function deviationDb(response: LevelCurve, target: Curve): number {
  const errors = errorsOf(response, target);
  const mean = meanOf(errors);
  return Math.sqrt(meanOf(errors.map((error) => (error - mean) ** 2)));
}

/** Returns the errors at those points of the target at which the response is known. */
function errorsOf(response: LevelCurve, target: Curve, perOctave = DEVIATION_SMOOTHING): number[] {
  const [actual, desired] = [response, target].map((curve) => smoothed(curve, perOctave));
  const known = target.frequencies.filter((hz) => hz >= response.frequencies[0] && hz <= lastFrequency(response));
  return known.length > 0 ? known.map((hz) => levelAt(actual, hz) - levelAt(desired, hz)) : [0];
}

const fractionOf = (values: readonly number[], test: (value: number, index: number) => boolean) =>
  values.filter(test).length / values.length;

/**
 * Returns the maximum gain at each point. A narrow, deep dip is a cancellation, which more power cannot fill. A
 * morphological closing (a running maximum, then a running minimum) reveals the depth of such a dip. Inside it, the
 * gain is limited to what the surrounding octave needs.
 */
function dipLimitsOf(fine: readonly number[], broad: readonly number[], target: readonly number[]): number[] {
  const halfWidth = Math.round((DIP.octaves * PER_OCTAVE) / 2);
  const running = (values: readonly number[], pick: (...all: number[]) => number) =>
    values.map((_, point) => pick(...values.slice(Math.max(0, point - halfWidth), point + halfWidth + 1)));
  const closed = (values: readonly number[]) => running(running(values, Math.max), Math.min);
  const depths = running(
    closed(fine).map((db, point) => db - fine[point]),
    Math.max,
  );
  return broad.map((level, point) => {
    const deep = ramp(depths[point], DIP.fromDb, DIP.toDb);
    return deep === 0 ? Number.POSITIVE_INFINITY : Math.max(0, target[point] - level) + (1 - deep) * DIP.toDb;
  });
}

/** Extends the gains beyond both ends of the range, where they fade to 0 dB. */
function withFadeOut(frequencies: readonly number[], gains: readonly number[]): Curve {
  const steps = Array.from({ length: FADE_OCTAVES * PER_OCTAVE }, (_, step) => (step + 1) / PER_OCTAVE);
  const skirt = (point: number, direction: number) =>
    steps.map((octaves) => [
      frequencies[point] * 2 ** (direction * octaves),
      gains[point] * (1 - ramp(octaves, 0, FADE_OCTAVES)),
    ]);
  const points = [
    ...skirt(0, -1).reverse(),
    ...frequencies.map((hz, point) => [hz, gains[point]]),
    ...skirt(gains.length - 1, 1),
  ];
  return { frequencies: points.map(([hz]) => hz), levels: points.map(([, db]) => db) };
}

/** Returns sentences that say what a correction achieves and what it leaves uncorrected. */
export function describeCorrection(correction: Correction): string[] {
  const { rmsErrorBeforeDb, rmsErrorPredictedDb, worstChannelDb, headroomDb, limited } = correction;
  const reasons = [
    [limited.boost, "needs more boost than is allowed"],
    [limited.dips, "has narrow dips that are not filled"],
    [limited.coherence, "is too low in coherence to correct"],
  ] as const;
  return [
    `The deviation goes from ${rmsErrorBeforeDb.toFixed(2)} to a predicted ${rmsErrorPredictedDb.toFixed(2)} dB RMS, at 1/${DEVIATION_SMOOTHING} octave.`,
    ...(worstChannelDb === undefined
      ? []
      : [
          `The prediction is for the worst channel. With one filter for all, a channel is left up to ${worstChannelDb.toFixed(1)} dB off.`,
        ]),
    `It needs ${headroomDb.toFixed(1)} dB of headroom.`,
    ...reasons
      .filter(([part]) => part >= 0.01)
      .map(([part, reason]) => `${Math.round(100 * part)} % of the range ${reason}.`),
  ];
}
