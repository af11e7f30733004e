/** The views that show time: the impulse response, the energy-time curve, the waterfall and a room's decay curves. */

import { logFrequencies } from "../../dsp/curve.ts";
import { powerToDb } from "../../dsp/decibels.ts";
import { cachedRealFft, nextFftSize, powerResponse } from "../../dsp/frequency-response.ts";
import { InputError } from "../../input-error.ts";
import { impulseRange } from "../gate.ts";
import { arrivalTime, checkImpulseRate, excerpt, type ImpulseResponse, peakIndex } from "../impulse.ts";
import { type Measurement, requireImpulse } from "../measurement.ts";
import { DECAY_TIMES, nominalCentre, type Room } from "../room/room.ts";
import { meanOf } from "../statistics.ts";
import { readableIn } from "./over-frequency.ts";
import type { MeasurementView, ViewCurve, ViewOptions } from "./view.ts";

const WATERFALL = { seconds: 0.3, slices: 11, smoothing: 12 };
/** A slice's window fades in before its start and fades out at its end, over these fractions of its length. */
const SLICE_FADE = { rise: 0.03, fall: 0.5 };

function timeView(
  impulse: ImpulseResponse,
  span: number | undefined,
  name: string,
  unit: string,
  y: ArrayLike<number>,
): MeasurementView {
  const x = new Float64Array(y.length).map((_, n) => impulse.startSeconds + n / impulse.sampleRate);
  const xRange = span ? { from: arrivalTime(impulse) - span / 10, to: arrivalTime(impulse) + span } : undefined;
  return { xQuantity: "time", x, xRange, quantity: name, unit, traces: [{ name, y }] };
}

export function impulseView(measurement: Measurement, { spanSeconds }: ViewOptions): MeasurementView {
  const impulse = requireImpulse(measurement);
  return timeView(impulse, spanSeconds, "Impulse response", "gain", impulse.samples);
}

/**
 * Shows the energy-time curve, which is the squared envelope from the Hilbert transform, in dB relative to its peak.
 */
export function energyView(measurement: Measurement, { spanSeconds }: ViewOptions): MeasurementView {
  const impulse = requireImpulse(measurement);
  const { samples, re, im, forward, inverse } = cachedRealFft(nextFftSize(Math.max(64, 2 * impulse.samples.length)));
  samples.fill(0).set(impulse.samples);
  forward();
  for (let bin = 0; bin < re.length; bin++) [re[bin], im[bin]] = [im[bin], -re[bin]];
  inverse();
  const energy = Float64Array.from(impulse.samples, (sample, n) => sample ** 2 + samples[n] ** 2);
  const highest = energy[peakIndex(energy)] || 1;
  const levels = energy.map((each) => powerToDb(each / highest));
  return timeView(impulse, spanSeconds, "Energy", "dB", levels);
}

/** Shows the cumulative spectral decay. Each trace is the magnitude of the impulse response from a later time on. */
export function waterfallView(measurement: Measurement, options: ViewOptions): MeasurementView {
  const impulse = requireImpulse(measurement);
  const { sampleRate, samples } = impulse;
  checkImpulseRate(sampleRate);
  const { spanSeconds: seconds = WATERFALL.seconds, smoothing = WATERFALL.smoothing } = options;
  const { fromHz, toHz } = impulseRange(impulse);
  const [length, rise] = [1, SLICE_FADE.rise].map((fraction) => Math.ceil(fraction * seconds * sampleRate));
  const size = nextFftSize(Math.max(length + 2 * rise, sampleRate));
  const x = logFrequencies(Math.max(fromHz, 2 / seconds), toHz, 48).slice(0, -1);
  if (x.length < 2 || length + 2 * rise > size)
    throw new InputError(`A waterfall of ${seconds} s is not possible for this measurement. Choose another length.`);
  const direct = Math.round((arrivalTime(impulse) - impulse.startSeconds) * sampleRate);
  const padded = new Float32Array(samples.length + 2 * (length + rise));
  padded.set(samples);
  const isReadable = readableIn(measurement);
  const traces = Array.from({ length: WATERFALL.slices }, (_, slice) => {
    const time = (seconds * slice) / (WATERFALL.slices - 1);
    const start = direct + Math.round(time * sampleRate);
    // The first slice opens earlier, because the direct sound rings before its peak.
    const lead = time === 0 ? 2 * rise : rise;
    const powers = powerResponse(excerpt(padded, start - lead, lead + length, rise, SLICE_FADE.fall * length), size);
    const binOf = (hz: number, side: number) => (hz * 2 ** (side / smoothing) * size) / sampleRate + side;
    const y = x.map((hz) =>
      start < samples.length && isReadable(hz)
        ? powerToDb(meanOf(powers, binOf(hz, -0.5), binOf(hz, 0.5)))
        : Number.NaN,
    );
    return { name: `${Number((1000 * time).toPrecision(3))} ms`, y };
  });
  return { xQuantity: "frequency", x, quantity: "Magnitude", unit: "dB", traces };
}

/** Shows each band's decay curve from the onset, with the fitted line of T30, or else of T20 or EDT. */
export function decayView({ bands }: Room): MeasurementView {
  const decays = bands.flatMap(({ decay, ...band }) => (decay ? { ...band, ...decay } : []));
  if (decays.length === 0)
    throw new InputError("No band has a decay to draw. Measure again, louder or with a longer sweep.");
  const length = Math.max(...decays.map(({ levels }) => levels.length));
  const x = Array.from({ length }, (_, step) => step * decays[0].stepSeconds);
  const traces = decays.flatMap(({ frequency, levels, lines }): ViewCurve[] => {
    const name = `${nominalCentre(frequency)} Hz`;
    const curve = { name, y: x.map((_, step) => levels[step] ?? Number.NaN) };
    const kind = DECAY_TIMES.findLast((each) => lines[each]);
    const line = kind && lines[kind];
    if (!line) return [curve];
    const y = x.map((time, step) => (step < levels.length ? line.startDb - (60 * time) / line.seconds : Number.NaN));
    return [curve, { name: `${name} ${kind.toUpperCase()} line`, y, dashed: true }];
  });
  return { xQuantity: "time", x, quantity: "Decay", unit: "dB", traces };
}
