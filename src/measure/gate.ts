/** Time windows on the impulse response, which keep reflections out of the frequency response. */

import { logFrequencies } from "../dsp/curve.ts";
import { powerToDb } from "../dsp/decibels.ts";
import { nextFftSize } from "../dsp/frequency-response.ts";
import { InputError } from "../input-error.ts";
import { arrivalTime, checkImpulseRate, type FrequencyRange, type ImpulseResponse, ramp } from "./impulse.ts";
import { type Measurement, requireImpulse } from "./measurement.ts";
import { phaseDegrees, spectrumOf } from "./spectrum.ts";

export interface GateOptions {
  /** The gate closes this long after the direct sound. */
  readonly gateSeconds?: number;
  /** A frequency-dependent window closes this many cycles after the direct sound at each frequency. */
  readonly cycles?: number;
}

/** A window fades out over this fraction of the time from the direct sound to its end. */
const FADE = { gate: 0.25, cycles: 0.5 };
const MIN_HZ = 10;
const POINTS_PER_OCTAVE = 48;

/** Returns the range of frequencies that an impulse response covers. */
export const impulseRange = ({ sweptRange, sampleRate }: ImpulseResponse): FrequencyRange =>
  sweptRange ?? { fromHz: MIN_HZ, toHz: sampleRate / 2 };

/**
 * Recalculates the magnitude and the phase from the windowed impulse response, and adds the group delay in seconds
 * after the measurement's delay. A gate of length T raises the lower end of the valid range to 1/T. The result keeps
 * the whole impulse response, so it can be gated again.
 */
export function applyGate(measurement: Measurement, options: GateOptions = {}): Measurement & { groupDelay: number[] } {
  const { gateSeconds, cycles } = options;
  const impulse = requireImpulse(measurement);
  const { sampleRate, startSeconds } = impulse;
  checkImpulseRate(sampleRate);
  const directSound = arrivalTime(impulse);
  let { samples } = impulse;
  let { fromHz, toHz } = impulseRange(impulse);
  if (gateSeconds !== undefined) {
    const gateEnd = directSound + gateSeconds;
    samples = samples
      .subarray(0, Math.ceil((gateEnd - startSeconds) * sampleRate))
      .map((sample, n) => sample * ramp(startSeconds + n / sampleRate, gateEnd, gateEnd - FADE.gate * gateSeconds));
    fromHz = Math.max(fromHz, 1 / (gateEnd - directSound));
    if (!(toHz > 1.1 * fromHz))
      throw new InputError("The gate is too short for any frequency that was measured. Close it later.");
  }
  const origin = ((measurement.delaySeconds ?? 0) - startSeconds) * sampleRate;
  // The spectrum of t·h(t) divided by the spectrum of h(t) gives the group delay without unwrapping the phase.
  const timed = Float64Array.from(samples, (sample, n) => (sample * (n - origin)) / sampleRate);
  const signals = { samples, timed, sampleRate };
  const points =
    cycles === undefined
      ? fftPoints(signals, { fromHz, toHz })
      : logFrequencies(fromHz, toHz, POINTS_PER_OCTAVE).map((hz) =>
          windowedPoint(signals, Math.min(hz, toHz), (directSound - startSeconds) * sampleRate, cycles),
        );
  return {
    ...measurement,
    frequencies: points.map(({ hz }) => hz),
    levels: points.map(({ re, im }) => powerToDb(re * re + im * im)),
    phase: points.map(({ hz, re, im }) => phaseDegrees(re, im, (hz * origin) / sampleRate)),
    coherence: undefined,
    groupDelay: points.map(({ re, im, timedRe, timedIm }) => (timedRe * re + timedIm * im) / (re * re + im * im) || 0),
  };
}

/** `samples` is the impulse response h(t), and `timed` is t·h(t). */
type Signals = { samples: Float32Array; timed: Float64Array; sampleRate: number };

function fftPoints({ samples, timed, sampleRate }: Signals, { fromHz, toHz }: FrequencyRange) {
  const size = nextFftSize(Math.max(samples.length, sampleRate / 2));
  const [{ re, im }, { re: timedRe, im: timedIm }] = [samples, timed].map((values) => spectrumOf(values, size));
  const [first, last] = [Math.ceil((fromHz * size) / sampleRate), Math.floor((toHz * size) / sampleRate)];
  return Array.from({ length: Math.min(last, size / 2) + 1 - first }, (_, n) => {
    const bin = first + n;
    return { hz: (bin * sampleRate) / size, re: re[bin], im: im[bin], timedRe: timedRe[bin], timedIm: timedIm[bin] };
  });
}

/** Evaluates the DFT at one frequency, under a window that extends `cycles` periods to each side of sample `centre`. */
function windowedPoint({ samples, timed, sampleRate }: Signals, hz: number, centre: number, cycles: number) {
  const halfWidth = (cycles * sampleRate) / hz;
  const step = (-2 * Math.PI * hz) / sampleRate;
  const sums = { hz, re: 0, im: 0, timedRe: 0, timedIm: 0 };
  for (let n = Math.max(0, Math.ceil(centre - halfWidth)); n < Math.min(samples.length, centre + halfWidth); n++) {
    const weight = ramp(Math.abs(n - centre), halfWidth, (1 - FADE.cycles) * halfWidth);
    const cos = weight * Math.cos(step * n);
    const sin = weight * Math.sin(step * n);
    sums.re += cos * samples[n];
    sums.im += sin * samples[n];
    sums.timedRe += cos * timed[n];
    sums.timedIm += sin * timed[n];
  }
  return sums;
}
