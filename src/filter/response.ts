/** Measures the frequency response, the gain and the delay of a filter from its taps. */

import { logFrequencies } from "../dsp/curve.ts";
import { powerToDb } from "../dsp/decibels.ts";
import { nextFftSize, powerResponse } from "../dsp/frequency-response.ts";
import type { Fir } from "./filter.ts";

export interface FirResponse {
  /** The gain in dB for each channel of taps, at evenly spaced frequencies from 0 Hz to half the sample rate. */
  readonly levels: readonly Float32Array[];
  /** The highest gain for a sine of any frequency. In true stereo, the two paths to an output are added. */
  readonly peakGainDb: number;
  /** The gain for pink noise from 20 Hz to 20 kHz. */
  readonly meanGainDb: number;
}

/** Up to the size `fine`, the FFT has 8 points for each tap, so that a notch shows its depth at any frequency. */
const GRID = { min: 2 ** 16, fine: 2 ** 18 };
const ONSET_RATIO = 10 ** (-60 / 20);

export function measureResponse({ channels, sampleRate }: Fir): FirResponse {
  const { length } = channels[0];
  const size = nextFftSize(Math.max(GRID.min, Math.min(GRID.fine, 8 * length), 2 * length));
  const powers = channels.map((taps) => powerResponse(taps, size));
  const sum = (side: number) =>
    powers[side].map((power, bin) => (Math.sqrt(power) + Math.sqrt(powers[side + 2][bin])) ** 2);
  const peak = (powers.length === 4 ? [sum(0), sum(1)] : powers).map((each) => each.reduce((a, b) => Math.max(a, b)));
  const bins = logFrequencies(20, Math.min(20000, 0.49 * sampleRate), 192).map((hz) =>
    Math.round((hz * size) / sampleRate),
  );
  const total = powers.reduce((all, each) => bins.reduce((part, bin) => part + each[bin], all), 0);
  return {
    levels: powers.map((each) => new Float32Array(each.map(powerToDb))),
    peakGainDb: powerToDb(Math.max(...peak)),
    meanGainDb: powerToDb(total / bins.length / (powers.length === 4 ? 2 : powers.length)),
  };
}

/**
 * Returns a filter's delay: the middle of the taps if they are symmetric, and otherwise the index of the largest tap.
 */
export function delaySamples(channels: readonly Float32Array[]): number {
  const { index, magnitude } = largestTap(channels);
  const last = channels[0].length - 1;
  const mirrors = (sign: number) => (taps: Float32Array) =>
    taps.every((tap, n) => Math.abs(tap - sign * taps[last - n]) <= 1e-6 * magnitude);
  return channels.every(mirrors(1)) || channels.every(mirrors(-1)) ? last / 2 : index;
}

/** Returns the number of taps before any channel comes within 60 dB of the largest tap. */
export function leadingSilence(channels: readonly Float32Array[]): number {
  const threshold = ONSET_RATIO * largestTap(channels).magnitude;
  const onsets = channels.map((taps) => taps.findIndex((tap) => Math.abs(tap) >= threshold));
  return Math.min(...onsets.filter((onset) => onset >= 0));
}

function largestTap(channels: readonly Float32Array[]): { index: number; magnitude: number } {
  const largest = { index: 0, magnitude: 0 };
  for (const taps of channels) {
    for (let index = 0; index < taps.length; index++) {
      if (Math.abs(taps[index]) > largest.magnitude)
        Object.assign(largest, { index, magnitude: Math.abs(taps[index]) });
    }
  }
  return largest;
}
