/** Synthetic room responses, and sweeps as other programs generate them. */

import { convolve } from "../../src/fft/convolve.ts";
import { frequencyResponse, logSpaced } from "./direct-convolution.ts";
import { mix, noise } from "./signals.ts";

const RATE = 48000;

/**
 * Returns an impulse response with a direct sound of 0.5 at `delay` samples. From 4 ms later, noise follows that decays
 * by 60 dB in `seconds`.
 */
export function madeRoom(seconds, delay = 480, seed = 1) {
  const tail = noise(Math.round(1.2 * seconds * RATE), seed, 0.012);
  return new Float32Array(Math.ceil(delay) + tail.length).map((_, n) => {
    const offset = n - delay;
    if (offset >= 192) return tail[Math.floor(offset)] * 10 ** ((-3 * offset) / (seconds * RATE));
    if (Number.isInteger(delay)) return offset === 0 ? 0.5 : 0;
    return Math.abs(offset) < 64
      ? ((0.5 * Math.sin(Math.PI * offset)) / (Math.PI * offset)) * (1 - (offset / 64) ** 2) ** 6
      : 0;
  });
}

/** Returns the full convolution of a signal with a room's impulse response, plus uniform noise. */
export function throughRoom(signal, room, noiseAmplitude = 0) {
  const output = convolve(signal, room);
  return new Float32Array(mix(output, noise(output.length, 77, noiseAmplitude)));
}

export function sweepOf({ seconds = 2, from = 20, to = 20000, amplitude = 0.14, fade = 0.01, phase = 0 } = {}) {
  const growth = seconds / Math.log(to / from);
  return new Float32Array(seconds * RATE).map((_, n) => {
    const time = n / RATE;
    const edge = fade ? Math.min(1, time / fade, (seconds - time) / fade) : 1;
    return (
      amplitude *
      Math.sin((Math.PI / 2) * edge) ** 2 *
      Math.sin(phase + 2 * Math.PI * from * growth * Math.expm1(time / growth))
    );
  });
}

/** Returns the gain in dB and the phase in degrees at one frequency, after removing a delay. */
function responseAt(taps, hz, delaySamples = 0) {
  const { re, im } = frequencyResponse(taps, hz, RATE);
  const degrees = (180 / Math.PI) * Math.atan2(im, re) + (360 * hz * delaySamples) / RATE;
  return { db: 20 * Math.log10(Math.hypot(re, im)), degrees: wrapDegrees(degrees) };
}

const wrapDegrees = (degrees) => degrees - 360 * Math.round(degrees / 360);

/** Returns the largest errors of a measured response at 40 log-spaced bins. Nulls, below −15 dB, are skipped. */
export function responseErrors({ frequencies, levels, phase }, room, delaySamples) {
  const all = logSpaced(1, frequencies.length, 40).flatMap((position) => {
    const bin = Math.round(position) - 1;
    const { db, degrees } = responseAt(room, frequencies[bin], delaySamples);
    return db < -15 ? [] : [[levels[bin] - db, wrapDegrees(phase[bin] - degrees)]];
  });
  // With no bin to compare, the maximum would be −Infinity, which passes any limit.
  if (all.length === 0) throw new Error("The room's response is below −15 dB at every bin that was checked.");
  const [db, degrees] = [0, 1].map((part) => Math.max(...all.map((each) => Math.abs(each[part]))));
  return { db, degrees };
}

export const distorted = (signal) => signal.map((x) => 0.1 * (x + 0.1 * x * x + 0.04 * x ** 3));

export const recording = (name, samples) => ({ name, sampleRate: 48000, samples });
