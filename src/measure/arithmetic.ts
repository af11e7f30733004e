/** Means, products and ratios of measurements. Each result holds only what is still true after the operation. */

import { type Calibration, correctionDb } from "../analysis/corrections.ts";
import { powerMean } from "../analysis/spectrum/align-curves.ts";
import { type Curve, levelAt } from "../dsp/curve.ts";
import { dbToPower, powerToDb } from "../dsp/decibels.ts";
import { type LevelCurve, lastFrequency, offsetLevels } from "../dsp/level-curve.ts";
import { smoothed } from "../dsp/smoothing.ts";
import { totalDistortion } from "./distortion.ts";
import { arrivalSeconds, type Measurement, validRange } from "./measurement.ts";
import { filterZeroPhase } from "./spectrum.ts";
import { meanOf } from "./statistics.ts";

/** Two sweeps of the same range can start a bin apart, so a measurement also counts a semitone below its first point. */
const LOW_EDGE_TOLERANCE = 2 ** (-1 / 12);
/** A zero-phase calibration filter rings for this long before the peak of the impulse response. */
const CALIBRATION_PRE_RINGING_SECONDS = 0.15;

/**
 * Returns the curve whose frequencies a mean uses, whatever the order of the curves. Among responses, that is the most
 * detailed one. Among spectra, it is the coarsest one, because a tone cannot be made narrower.
 */
export function gridForMean<Operand extends LevelCurve>(curves: readonly Operand[]): Operand {
  const rank = ({ bins, frequencies }: LevelCurve) => bins?.noiseBandwidthHz ?? frequencies.length;
  return curves.reduce((best, each) =>
    (rank(each) - rank(best) || lastFrequency(each) - lastFrequency(best)) > 0 ? each : best,
  );
}

/** Returns the points of the most detailed response, continued by those of any response that overlaps and goes further. */
function extendedGrid(curves: readonly LevelCurve[]): LevelCurve {
  const detailed = gridForMean(curves);
  if (detailed.bins) return detailed;
  let { frequencies } = detailed;
  for (const curve of curves.toSorted((a, b) => lastFrequency(b) - lastFrequency(a))) {
    const fromHz = frequencies[0];
    if (curve.frequencies[0] < LOW_EDGE_TOLERANCE * fromHz && lastFrequency(curve) >= LOW_EDGE_TOLERANCE * fromHz)
      frequencies = Array.from(curve.frequencies)
        .filter((hz) => hz < fromHz)
        .concat(Array.from(frequencies));
  }
  for (const curve of curves.toSorted((a, b) => a.frequencies[0] - b.frequencies[0])) {
    const toHz = lastFrequency({ frequencies });
    if (LOW_EDGE_TOLERANCE * lastFrequency(curve) > toHz && LOW_EDGE_TOLERANCE * curve.frequencies[0] <= toHz)
      frequencies = Array.from(frequencies).concat(Array.from(curve.frequencies).filter((hz) => hz > toHz));
  }
  return { frequencies, levels: [] };
}

/** Returns whether a measurement counts in a mean at this frequency. */
export const isMeasuredAt = (measurement: Measurement, hz: number): boolean =>
  hz >= LOW_EDGE_TOLERANCE * measurement.frequencies[0] && hz <= lastFrequency(measurement);

/**
 * Averages measurements by power, which discards their phase. Each operand counts only inside its own valid range, and
 * the result covers all the ranges that join up with the most detailed one. An operand that has no coherence counts as
 * fully coherent. The delay of the result is the mean arrival time after the timing reference.
 */
export function meanByPower(
  measurements: readonly Measurement[],
  weightOf = (_index: number, _hz: number) => 1,
): Measurement {
  const [first] = measurements;
  if (measurements.length === 1) return first;
  const grid = extendedGrid(measurements);
  const ranges = measurements.map(validRange);
  const leftOut = ranges
    .filter(({ fromHz, toHz }) => toHz < grid.frequencies[0] || fromHz > lastFrequency(grid))
    .map(
      ({ fromHz, toHz }) =>
        `The average leaves out the measurement from ${Math.round(fromHz)} to ${Math.round(toHz)} Hz, because a gap separates it from the others.`,
    );
  const weightAt = (index: number, hz: number) => (isMeasuredAt(measurements[index], hz) ? weightOf(index, hz) : 0);
  const coherenceAt = (hz: number) => {
    let [sum, totalWeight] = [0, 0];
    for (const [index, { frequencies, coherence }] of measurements.entries()) {
      const weight = weightAt(index, hz);
      sum += weight * (coherence ? levelAt({ frequencies, levels: coherence }, hz) : 1);
      totalWeight += weight;
    }
    return sum / totalWeight;
  };
  const arrivals = measurements.flatMap((each) => arrivalSeconds(each) ?? []);
  return {
    frequencies: grid.frequencies,
    levels: powerMean(grid, measurements, weightAt),
    coherence: measurements.some(({ coherence }) => coherence) ? Array.from(grid.frequencies, coherenceAt) : undefined,
    ...(arrivals.length > 0 && { delaySeconds: meanOf(arrivals), timingReferenceSeconds: 0 }),
    warnings: [...new Set([...measurements.flatMap(({ warnings }) => warnings), ...leftOut])],
    speaker: measurements.every(({ speaker }) => speaker === first.speaker) ? first.speaker : undefined,
  };
}

/**
 * Multiplies a measurement by the magnitude of a filter, which predicts the filtered response. The valid range stays
 * the measurement's. The filter's phase is not known, so the product has no phase and no impulse response.
 */
export function multiply({ frequencies, levels, warnings, speaker }: Measurement, filter: LevelCurve): Measurement {
  return offsetLevels({ frequencies, levels, warnings, speaker }, (hz) => levelAt(filter, hz));
}

/** Divides the microphone's response out of the magnitude, the impulse response and the harmonics. The phase stays. */
export function calibrate(measurement: Measurement, calibration: Calibration | undefined): Measurement {
  if (calibration === undefined) return measurement;
  const { frequencies, levels, delaySeconds = 0 } = measurement;
  const gainDb = (hz: number) => correctionDb({ calibration }, hz);
  let { impulse } = measurement;
  if (impulse) {
    const { samples, sampleRate, startSeconds } = impulse;
    const samplesBeforePeak = Math.round((delaySeconds - startSeconds) * sampleRate);
    const padding = Math.max(0, Math.round(CALIBRATION_PRE_RINGING_SECONDS * sampleRate) - samplesBeforePeak);
    const filtered = filterZeroPhase(samples, sampleRate, (hz) => 10 ** (gainDb(hz) / 20), padding);
    impulse = { ...impulse, samples: filtered, startSeconds: startSeconds - padding / sampleRate };
  }
  // The microphone picks up a harmonic at a multiple of the frequency at which it is plotted.
  const calibrateHarmonic = (curve: Curve, order: number): Curve => ({
    frequencies: curve.frequencies,
    levels: curve.frequencies.map((hz, point) => curve.levels[point] + gainDb(order * hz) - gainDb(hz)),
  });
  const harmonics = measurement.harmonics?.map(({ order, floor, ...curve }) => ({
    order,
    ...calibrateHarmonic(curve, order),
    floor: calibrateHarmonic(floor, order),
  }));
  return {
    ...measurement,
    levels: Float64Array.from(levels, (db, point) => db + gainDb(frequencies[point])),
    impulse,
    harmonics,
    thd: harmonics && totalDistortion(harmonics),
    calibration,
  };
}

/** Returns a function that gives the mean coherence over 1/`perOctave` octave, or 1 if there is no coherence. */
export function smoothCoherence({ frequencies, coherence }: Measurement, perOctave: number): (hz: number) => number {
  const curve = coherence && smoothed({ frequencies, levels: Array.from(coherence, powerToDb) }, perOctave);
  return (hz) => (curve ? dbToPower(levelAt(curve, hz)) : 1);
}
