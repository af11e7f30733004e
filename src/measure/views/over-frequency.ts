/** Magnitude, phase, group delay and distortion. */

import { type Curve, levelAt, lowerBound } from "../../dsp/curve.ts";
import { dbToPower, powerToDb } from "../../dsp/decibels.ts";
import type { LevelCurve } from "../../dsp/level-curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import { InputError } from "../../input-error.ts";
import { wrapped } from "../dual-fft/result.ts";
import { sumOf } from "../statistics.ts";
import { impulseOf, type Measurement, type MeasurementView, type PhasedResponse } from "./measurement.ts";
import { type Windowing, windowedResponse } from "./windowed.ts";

export interface ResponseOptions extends Windowing {
  /** Parts of an octave: 6 is a sixth. */
  readonly smoothing?: number;
}

/** Where the coherence over a sixth of an octave is less, there is more noise than response. */
const READABLE = { coherence: 0.5, perOctave: 6 };

/** The coherence over a part of an octave, at any frequency. */
export function smoothCoherence({ frequencies, coherence }: PhasedResponse, perOctave: number): (hz: number) => number {
  const smooth = coherence && smoothed({ frequencies, levels: Array.from(coherence, powerToDb) }, perOctave);
  return (hz) => (smooth ? dbToPower(levelAt(smooth, hz)) : 1);
}

/** Whether there is a reading at a frequency. */
export function readableIn({ response }: Measurement): (hz: number) => boolean {
  const coherenceAt = smoothCoherence(response, READABLE.perOctave);
  return (hz) => coherenceAt(hz) >= READABLE.coherence;
}

const responseOf = (measurement: Measurement, options: Windowing): PhasedResponse =>
  options.gate || options.cycles
    ? windowedResponse(impulseOf(measurement), measurement.delay, options)
    : measurement.response;

function viewOf(
  measurement: Measurement,
  quantity: string,
  unit: string,
  { frequencies, levels }: LevelCurve,
): MeasurementView {
  const isReadable = readableIn(measurement);
  const y = Float64Array.from(levels, (value, point) => (isReadable(frequencies[point]) ? value : Number.NaN));
  return { xQuantity: "frequency", x: frequencies, quantity, unit, traces: [{ name: quantity, y }] };
}

export function magnitudeView(measurement: Measurement, options: ResponseOptions = {}): MeasurementView {
  const response = responseOf(measurement, options);
  return viewOf(measurement, "Magnitude", "dB", options.smoothing ? smoothed(response, options.smoothing) : response);
}

function phaseOf({ phase }: PhasedResponse): ArrayLike<number> {
  if (phase) return phase;
  throw new InputError("This measurement has no phase. Measure with a sweep or with a reference.");
}

function unwrapped(phase: ArrayLike<number>, counts: (point: number) => boolean = () => true): Float64Array {
  let before: number | undefined;
  return Float64Array.from(phase, (degrees, point) => {
    if (!counts(point)) return degrees;
    before = before === undefined ? degrees : before + wrapped(degrees - before);
    return before;
  });
}

/** The mean of `values` over 1/`perOctave` octave, with each point counted by its power. */
function meanByPower(response: PhasedResponse, values: ArrayLike<number>, perOctave: number): LevelCurve {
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

/** With the delay removed. */
export function phaseView(
  measurement: Measurement,
  options: ResponseOptions & { readonly unwrap?: boolean } = {},
): MeasurementView {
  const response = responseOf(measurement, options);
  const { smoothing, unwrap } = options;
  let curve: LevelCurve = { frequencies: response.frequencies, levels: phaseOf(response) };
  if (smoothing) {
    const [re, im] = [Math.cos, Math.sin].map((wave) =>
      meanByPower(
        response,
        Float64Array.from(curve.levels, (degrees) => wave((Math.PI / 180) * degrees)),
        smoothing,
      ),
    );
    curve = {
      ...re,
      levels: Float64Array.from(re.levels, (cos, n) => (180 / Math.PI) * Math.atan2(im.levels[n], cos)),
    };
  }
  const isReadable = readableIn(measurement);
  const { frequencies, levels } = curve;
  return viewOf(measurement, "Phase", "degrees", {
    frequencies,
    levels: unwrap ? unwrapped(levels, (point) => isReadable(frequencies[point])) : levels,
  });
}

/** In seconds after the measurement's delay. */
export function groupDelayView(measurement: Measurement, options: ResponseOptions = {}): MeasurementView {
  const { impulse, delay } = measurement;
  const response = impulse ? windowedResponse(impulse, delay, options) : responseOf(measurement, options);
  const { frequencies } = response;
  const fromPhase = () =>
    unwrapped(phaseOf(response)).map((_, point, phase) => {
      const [before, after] = [Math.max(0, point - 1), Math.min(phase.length - 1, point + 1)];
      return (phase[before] - phase[after]) / (360 * (frequencies[after] - frequencies[before]));
    });
  const levels = response.groupDelay ?? fromPhase();
  const curve = options.smoothing ? meanByPower(response, levels, options.smoothing) : { frequencies, levels };
  return viewOf(measurement, "Group delay", "s", curve);
}

/** THD and each harmonic against the sweep's frequency, each with its floor. */
export function distortionView({ harmonics, thd }: Measurement): MeasurementView {
  if (!harmonics || !thd) throw new InputError("This measurement has no harmonics. Measure with an exponential sweep.");
  const all = [{ name: "THD", ...thd }, ...harmonics.map((each) => ({ name: `Harmonic ${each.order}`, ...each }))];
  const x = [...new Set(all.flatMap(({ floor }) => floor.frequencies))].sort((a, b) => a - b);
  if (x.length < 2) throw new InputError("The sweep was too short or too narrow to show harmonics. Use a longer one.");
  const column = ({ frequencies, levels }: Curve) => x.map((hz) => levels[frequencies.indexOf(hz)] ?? Number.NaN);
  const traces = all.flatMap(({ name, floor, ...own }) => [
    { name, y: column(own) },
    { name: `${name} floor`, y: column(floor), dashed: true },
  ]);
  return { xQuantity: "frequency", x, quantity: "Level re the fundamental", unit: "dB", traces };
}
