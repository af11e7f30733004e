/** The views over frequency: magnitude, phase, group delay and distortion. */

import { type Curve, levelAt, lowerBound } from "../../dsp/curve.ts";
import { dbToPower } from "../../dsp/decibels.ts";
import type { LevelCurve } from "../../dsp/level-curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import { InputError } from "../../input-error.ts";
import { smoothCoherence } from "../arithmetic.ts";
import { applyGate, type GateOptions } from "../gate.ts";
import type { Measurement } from "../measurement.ts";
import { phaseDegrees, wrapDegrees } from "../spectrum.ts";
import { sumOf } from "../statistics.ts";
import type { MeasurementView, ViewOptions } from "./view.ts";

/** If the coherence over 1/6 octave is below this threshold, there is more noise than response. */
const READABLE = { minCoherence: 0.5, perOctave: 6 };

/** Returns a function that tells whether the measurement has a reading at a frequency. */
export function readableIn(measurement: Measurement): (hz: number) => boolean {
  const coherenceAt = smoothCoherence(measurement, READABLE.perOctave);
  return (hz) => coherenceAt(hz) >= READABLE.minCoherence;
}

const gatedIfAsked = (measurement: Measurement, options: GateOptions): Measurement =>
  options.gateSeconds || options.cycles ? applyGate(measurement, options) : measurement;

function viewOf(measurement: Measurement, quantity: string, unit: string, curve: LevelCurve): MeasurementView {
  const { frequencies, levels } = curve;
  const isReadable = readableIn(measurement);
  const y = Float64Array.from(levels, (value, point) => (isReadable(frequencies[point]) ? value : Number.NaN));
  return { xQuantity: "frequency", x: frequencies, quantity, unit, traces: [{ name: quantity, y }] };
}

export function magnitudeView(measurement: Measurement, options: ViewOptions): MeasurementView {
  const response = gatedIfAsked(measurement, options);
  return viewOf(measurement, "Magnitude", "dB", options.smoothing ? smoothed(response, options.smoothing) : response);
}

function phaseOf({ phase }: Measurement): ArrayLike<number> {
  if (phase) return phase;
  throw new InputError("This measurement has no phase. Measure with a sweep or with a reference.");
}

function unwrapped(phase: ArrayLike<number>, counts: (point: number) => boolean = () => true): Float64Array {
  let before: number | undefined;
  return Float64Array.from(phase, (degrees, point) => {
    if (!counts(point)) return degrees;
    before = before === undefined ? degrees : before + wrapDegrees(degrees - before);
    return before;
  });
}

/** Smooths `values` over 1/`perOctave` octave, and weights each point by the power of the response. */
function powerWeightedMean(response: Measurement, values: ArrayLike<number>, perOctave: number): LevelCurve {
  const { frequencies: grid } = smoothed(response, perOctave);
  const { frequencies } = response;
  const powers = Float64Array.from(response.levels, dbToPower);
  const moments = powers.map((power, point) => power * values[point]);
  const levels = Float64Array.from(grid, (hz) => {
    const [start, end] = [-0.5, 0.5].map((side) => lowerBound(frequencies, hz * 2 ** (side / perOctave)));
    return end - start > 1
      ? sumOf(moments, start, end) / sumOf(powers, start, end)
      : levelAt({ frequencies, levels: values }, hz);
  });
  return { frequencies: grid, levels };
}

/** Shows the phase with the measurement's delay removed. */
export function phaseView(measurement: Measurement, options: ViewOptions, unwrap = false): MeasurementView {
  const response = gatedIfAsked(measurement, options);
  const { smoothing } = options;
  let curve: LevelCurve = { frequencies: response.frequencies, levels: phaseOf(response) };
  if (smoothing) {
    const radians = Float64Array.from(curve.levels, (degrees) => (Math.PI / 180) * degrees);
    const [re, im] = [Math.cos, Math.sin].map((wave) => powerWeightedMean(response, radians.map(wave), smoothing));
    curve = { ...re, levels: Float64Array.from(re.levels, (cos, n) => phaseDegrees(cos, im.levels[n], 0)) };
  }
  const isReadable = readableIn(measurement);
  const { frequencies, levels } = curve;
  return viewOf(measurement, "Phase", "degrees", {
    frequencies,
    levels: unwrap ? unwrapped(levels, (point) => isReadable(frequencies[point])) : levels,
  });
}

/** Shows the group delay in seconds, relative to the measurement's delay. */
export function groupDelayView(measurement: Measurement, options: ViewOptions): MeasurementView {
  const gated = measurement.impulse && applyGate(measurement, options);
  const response = gated ?? gatedIfAsked(measurement, options);
  const { frequencies } = response;
  const fromPhase = () =>
    unwrapped(phaseOf(response)).map((_, point, phase) => {
      const [before, after] = [Math.max(0, point - 1), Math.min(phase.length - 1, point + 1)];
      return (phase[before] - phase[after]) / (360 * (frequencies[after] - frequencies[before]));
    });
  const levels = gated?.groupDelay ?? fromPhase();
  const curve = options.smoothing ? powerWeightedMean(response, levels, options.smoothing) : { frequencies, levels };
  return viewOf(measurement, "Group delay", "s", curve);
}

/** Shows the THD and each harmonic against the frequency of the fundamental, each with its noise floor. */
export function distortionView({ harmonics, thd }: Measurement): MeasurementView {
  if (!harmonics || !thd) throw new InputError("This measurement has no harmonics. Measure with an exponential sweep.");
  const all = [{ name: "THD", ...thd }, ...harmonics.map((each) => ({ name: `Harmonic ${each.order}`, ...each }))];
  const x = [...new Set(all.flatMap(({ floor }) => floor.frequencies))].sort((a, b) => a - b);
  if (x.length < 2) throw new InputError("The sweep was too short or too narrow to show harmonics. Use a longer one.");
  const column = ({ frequencies, levels }: Curve) => x.map((hz) => levels[frequencies.indexOf(hz)] ?? Number.NaN);
  const traces = all.flatMap(({ name, floor, ...curve }) => [
    { name, y: column(curve) },
    { name: `${name} floor`, y: column(floor), dashed: true },
  ]);
  return { xQuantity: "frequency", x, quantity: "Level re the fundamental", unit: "dB", traces };
}
