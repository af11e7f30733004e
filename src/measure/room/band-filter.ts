/** The band filter for room acoustics is a six-pole Butterworth band-pass, which meets class 1 of IEC 61260. */

import { type IirSection, sectionPower } from "../../dsp/biquad.ts";
import type { FrequencyRange } from "../impulse.ts";

function sectionsOf({ fromHz, toHz }: FrequencyRange, sampleRate: number): IirSection[] {
  const [low, high] = [fromHz, toHz].map((hz) => Math.tan((Math.PI * hz) / sampleRate));
  const [width, centreSquared] = [high - low, low * high];
  // The low-pass pole p becomes the roots of s² − p·width·s + centre². Here p = −½ + i·√¾, and −1 needs no root.
  const [halfRe, halfIm] = [-width / 4, (Math.sqrt(3) * width) / 4];
  const [squareRe, squareIm] = [halfRe ** 2 - halfIm ** 2 - centreSquared, 2 * halfRe * halfIm];
  const [length, angle] = [Math.sqrt(Math.hypot(squareRe, squareIm)), Math.atan2(squareIm, squareRe) / 2];
  const pairs = [1, -1].map((sign) => {
    const [re, im] = [halfRe + sign * length * Math.cos(angle), halfIm + sign * length * Math.sin(angle)];
    return [-2 * re, re * re + im * im];
  });
  const omega = 2 * Math.atan(Math.sqrt(centreSquared));
  return [[width, centreSquared], ...pairs].map(([damping, square]) => {
    const a = [1 + damping + square, 2 * (square - 1), 1 - damping + square].map((term, _, [first]) => term / first);
    const gain = sectionPower({ b: [1, 0, -1], a }, Math.cos(omega), Math.sin(omega)) ** -0.5;
    return { b: [gain, 0, -gain], a };
  });
}

/** Returns the squared samples of the filtered signal, with `ringing` extra samples in which the filter dies away. */
export function bandEnergy(samples: Float32Array, band: FrequencyRange, sampleRate: number, ringing = 0): Float64Array {
  const values = new Float64Array(samples.length + ringing);
  values.set(samples);
  for (const { b, a } of sectionsOf(band, sampleRate)) {
    const [gain, a1, a2] = [b[0], a[1], a[2]];
    let first = 0;
    let second = 0;
    for (let n = 0; n < values.length; n++) {
      // The constant keeps a decay out of the slow denormal numbers.
      const input = gain * values[n] + 1e-60;
      const output = input + first;
      first = second - a1 * output;
      second = -input - a2 * output;
      values[n] = output;
    }
  }
  for (let n = 0; n < values.length; n++) values[n] *= values[n];
  return values;
}
