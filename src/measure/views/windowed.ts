/** The response of a part of the impulse response, as that keeps reflections out. */

import { logFrequencies } from "../../dsp/curve.ts";
import { powerToDb } from "../../dsp/decibels.ts";
import { nextFftSize } from "../../dsp/frequency-response.ts";
import { InputError } from "../../input-error.ts";
import { wrapped } from "../dual-fft/result.ts";
import { arrivalTime, type FrequencyRange, type ImpulseResponse, ramp, spectrumOf } from "../impulse.ts";
import type { PhasedResponse } from "./measurement.ts";

/** In seconds on the impulse response's own time axis. Without `from`, it is open from the start. */
export interface Gate {
  readonly from?: number;
  readonly to: number;
}

export interface Windowing {
  readonly gate?: Gate;
  /** The frequency-dependent window: at each frequency it closes so many cycles after the direct sound. */
  readonly cycles?: number;
}

/** A window fades over this share of its time on each side of the direct sound. */
const FADE = { gate: 0.25, cycles: 0.5 };
const LOWEST_HZ = 10;
const PER_OCTAVE = 48;

export const bandOf = ({ band, sampleRate }: ImpulseResponse): FrequencyRange =>
  band ?? { fromHz: LOWEST_HZ, toHz: sampleRate / 2 };

/** The gate's weight at any time, for drawing it. */
export function gateShape(impulse: ImpulseResponse, { from, to }: Gate): (seconds: number) => number {
  const direct = Math.max(arrivalTime(impulse), from ?? impulse.start);
  if (!(to > direct)) {
    throw new InputError(
      `The gate closes at ${(1000 * to).toFixed(2)} ms, before the sound starts at ${(1000 * direct).toFixed(2)} ms. Close it later.`,
    );
  }
  const opening = (time: number) =>
    from === undefined
      ? 1
      : direct > from
        ? ramp(time, from, from + FADE.gate * (direct - from))
        : Number(time >= from);
  return (time) => opening(time) * ramp(time, to, to - FADE.gate * (to - direct));
}

/** A gate that stays open for T after the direct sound gives nothing below 1/T. `delay` is taken out of the phase. */
export function windowedResponse(
  impulse: ImpulseResponse,
  delay: number,
  { gate, cycles }: Windowing = {},
): PhasedResponse {
  const { sampleRate, start } = impulse;
  const direct = arrivalTime(impulse);
  let { samples } = impulse;
  let { fromHz, toHz } = bandOf(impulse);
  if (gate) {
    const weightAt = gateShape(impulse, gate);
    samples = samples
      .subarray(0, Math.ceil((gate.to - start) * sampleRate))
      .map((sample, n) => sample * weightAt(start + n / sampleRate));
    fromHz = Math.max(fromHz, 1 / (gate.to - Math.max(direct, gate.from ?? direct)));
    if (!(toHz > 1.1 * fromHz))
      throw new InputError("The gate is too short for any frequency that was measured. Close it later.");
  }
  const origin = (delay - start) * sampleRate;
  // The spectrum of the samples times their time gives the group delay, with no unwrapping.
  const timed = Float64Array.from(samples, (sample, n) => (sample * (n - origin)) / sampleRate);
  const points =
    cycles === undefined
      ? bins(samples, timed, sampleRate, { fromHz, toHz })
      : logFrequencies(fromHz, toHz, PER_OCTAVE).map((hz) =>
          withinCycles(samples, timed, Math.min(hz, toHz), sampleRate, (direct - start) * sampleRate, cycles),
        );
  return {
    frequencies: points.map(({ hz }) => hz),
    levels: points.map(({ re, im }) => powerToDb(re * re + im * im)),
    phase: points.map(({ hz, re, im }) =>
      wrapped((180 / Math.PI) * Math.atan2(im, re) + (360 * hz * origin) / sampleRate),
    ),
    groupDelay: points.map(({ re, im, timedRe, timedIm }) => (timedRe * re + timedIm * im) / (re * re + im * im) || 0),
  };
}

function bins(samples: Float32Array, timed: Float64Array, sampleRate: number, { fromHz, toHz }: FrequencyRange) {
  const size = nextFftSize(Math.max(samples.length, sampleRate / 2));
  const [own, late] = [samples, timed].map((values) => spectrumOf(values, size));
  const [first, last] = [Math.ceil((fromHz * size) / sampleRate), Math.floor((toHz * size) / sampleRate)];
  return Array.from({ length: Math.min(last, size / 2) + 1 - first }, (_, n) => {
    const bin = first + n;
    return {
      hz: (bin * sampleRate) / size,
      re: own.re[bin],
      im: own.im[bin],
      timedRe: late.re[bin],
      timedIm: late.im[bin],
    };
  });
}

function withinCycles(
  samples: Float32Array,
  timed: Float64Array,
  hz: number,
  sampleRate: number,
  centre: number,
  cycles: number,
) {
  const reach = (cycles * sampleRate) / hz;
  const step = (-2 * Math.PI * hz) / sampleRate;
  const sums = { hz, re: 0, im: 0, timedRe: 0, timedIm: 0 };
  for (let n = Math.max(0, Math.ceil(centre - reach)); n < Math.min(samples.length, centre + reach); n++) {
    const weight = ramp(Math.abs(n - centre), reach, (1 - FADE.cycles) * reach);
    const cos = weight * Math.cos(step * n);
    const sin = weight * Math.sin(step * n);
    sums.re += cos * samples[n];
    sums.im += sin * samples[n];
    sums.timedRe += cos * timed[n];
    sums.timedIm += sin * timed[n];
  }
  return sums;
}
