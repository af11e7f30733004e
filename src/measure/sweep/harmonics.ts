/** Measures harmonic distortion from the impulse responses that a sweep places before the linear one. */

import { logFrequencies } from "../../dsp/curve.ts";
import { powerToDb } from "../../dsp/decibels.ts";
import { nextFftSize, powerResponse } from "../../dsp/frequency-response.ts";
import { distortionCurve, type Harmonic } from "../distortion.ts";
import { excerpt, type FrequencyRange } from "../impulse.ts";
import { meanOf, sumOf } from "../statistics.ts";
import type { Deconvolver } from "./deconvolver.ts";
import type { NoiseSpectrum } from "./noise.ts";

export interface HarmonicInputs {
  readonly deconvolver: Deconvolver;

  /** The valid range of the linear response. */
  readonly band: FrequencyRange;
  /** The linear impulse response, whose direct sound is at index `leftWindowSamples`. */
  readonly linear: Float64Array;
  readonly leftWindowSamples: number;
  /** The deconvolved recording without the linear response, whose direct sound would be at index `peak`. */
  readonly residual: Float64Array;
  readonly peak: number;
  readonly noise: NoiseSpectrum;
  /** No harmonic is read above this frequency. */
  readonly maxHz: number;
}

const HIGHEST_ORDER = 5;
/** Harmonics up to this order are measured, because their decay spills into the windows of the lower orders. */
const HIGHEST_MEASURED = 7;
const PER_OCTAVE = 12;
/** Each reading is a mean over a sixth of an octave. */
const HALF_WIDTH = 2 ** (1 / 12);
/**
 * A harmonic's window opens this `fraction` of the way to the next higher harmonic. That time must span at least
 * `cycles` periods.
 */
const LEAD = { fraction: 0.25, cycles: 2 };
/** A shorter window admits less noise. It is used if it still captures this `fraction` of the response's power. */
const SHORTER = { scales: [1 / 12, 1 / 4], fraction: 0.8, leadCycles: 8, leadSeconds: 0.003 };
/** A speaker distorts less while the sweep fades, so there is no reading below this fraction of the full power. */
const MIN_DRIVE = 0.8;
/** Each harmonic starts with a click, whose power falls with f⁴ and lands among the higher harmonics. */
const START_SPLATTER = 0.01;
/**
 * The click at the end of the sweep also lands among the harmonics. The linear response explains all of it except a
 * faint part, which the system may amplify more than it does the end of the swept range.
 */
const END_SPLATTER = { max: 1e-4, gain: 4 };

export function measureHarmonics(inputs: HarmonicInputs): Harmonic[] {
  const { deconvolver, band, linear, leftWindowSamples, residual, peak, noise, maxHz } = inputs;
  const { sampleRate } = deconvolver;
  const { timeConstant } = deconvolver.sweep;
  const meanPower = (samples: Float64Array) => {
    const size = nextFftSize(Math.max(samples.length, sampleRate / (samples.length < sampleRate / 10 ? 8 : 2)));
    const powers = powerResponse(samples, size);
    const binOf = (hz: number) => (hz * size) / sampleRate;
    // The means are cached, because callers ask for the same few frequencies many times.
    const means = new Map<number, number>();
    return (hz: number) => {
      const mean = means.get(hz) ?? meanOf(powers, binOf(hz / HALF_WIDTH) - 0.5, binOf(hz * HALF_WIDTH) + 0.5);
      means.set(hz, mean);
      return mean;
    };
  };
  const leadOf = (order: number) => Math.ceil(LEAD.fraction * timeConstant * Math.log((order + 1) / order));
  const fundamental = meanPower(linear);
  const inBand = (hz: number) => Math.max(band.fromHz * HALF_WIDTH, Math.min(band.toHz / HALF_WIDTH, hz));
  const padded = new Float64Array(linear.length + 2 * Math.ceil(timeConstant));
  padded.set(linear);

  const windowOf = (order: number, scale: number) => {
    const rise = Math.ceil(scale * leadOf(order));
    const available = timeConstant * Math.log(order / (order - 1)) - leadOf(order - 1);
    const after = Math.floor(Math.min(scale * available, linear.length - leftWindowSamples));
    const cut = (samples: Float64Array, at: number) =>
      meanPower(excerpt(samples, Math.round(at) - rise, rise + after, rise / 2, after / 4));
    /** Returns the fraction of a response's power that this window captures if it opens `late` samples late. */
    const capturedFraction = (late: number) => {
      const part = cut(padded, leftWindowSamples + late);
      return (hz: number) => part(inBand(hz)) / fundamental(inBand(hz));
    };
    return {
      rise,
      // This is the effective length for noise. A fade passes 3/8 of the noise power.
      length: (11 * rise) / 16 + (27 * after) / 32,
      power: cut(residual, peak - timeConstant * Math.log(order)),
      captured: capturedFraction(0),
      spills: [1, 2].map((step) => capturedFraction(timeConstant * Math.log((order + step) / order))),
    };
  };
  const windows = Array.from({ length: HIGHEST_MEASURED - 1 }, (_, index) => ({
    longest: windowOf(index + 2, 1),
    shorter: SHORTER.scales.map((scale) => windowOf(index + 2, scale)),
  }));
  /** Returns the power of one harmonic at a frequency, and the floor below it. */
  const read = (order: number, hz: number): { power: number; floor: number; length: number } => {
    const { longest, shorter } = windows[order - 2];
    const { length, power, captured, spills } =
      shorter.find(
        ({ rise, captured: fraction }) =>
          rise / sampleRate >= Math.max(SHORTER.leadSeconds, SHORTER.leadCycles / hz) &&
          fraction(hz) > SHORTER.fraction,
      ) ?? longest;
    const higher = spills.map((fraction, step) =>
      order + step < HIGHEST_MEASURED ? fraction(hz) * Math.max(0, read(order + step + 1, hz).power) : 0,
    );
    const noises = [-1, -0.5, 0, 0.5, 1].map((side) => noise(hz * HALF_WIDTH ** side));
    const floor = (length * meanOf(noises)) / deconvolver.idealPowerAt(hz) + sumOf(higher);
    return { power: (power(hz) - floor) / captured(hz), floor: floor / captured(hz), length };
  };

  const lowest = 1000 * 2 ** (Math.ceil(PER_OCTAVE * Math.log2((1.2 * band.fromHz) / 1000)) / PER_OCTAVE);
  const grid = logFrequencies(lowest, Math.max(lowest, band.toHz), PER_OCTAVE);
  const driveAt = (hz: number) => deconvolver.powerAt(hz) / deconvolver.idealPowerAt(hz);
  const endSplatter = (order: number, hz: number, length: number) => {
    const { toHz } = deconvolver.band;
    if (order * hz * HALF_WIDTH < toHz || timeConstant * Math.log(toHz / hz / HALF_WIDTH) > 1.2 * length) return 0;
    const drive = Math.max(...[1 / HALF_WIDTH, 1, HALF_WIDTH].map((side) => driveAt(side * order * hz)));
    return END_SPLATTER.gain * Math.min(END_SPLATTER.max, drive) * fundamental(inBand(toHz));
  };
  return windows.slice(0, HIGHEST_ORDER - 1).map(({ longest: { rise } }, index) => {
    const order = index + 2;
    const points = grid
      .filter((hz) => hz * HALF_WIDTH <= Math.min(band.toHz, maxHz / order))
      .filter((hz) => (order * hz * rise) / sampleRate >= LEAD.cycles)
      .filter((hz) => meanOf([hz / HALF_WIDTH, hz, hz * HALF_WIDTH].map(driveAt)) > MIN_DRIVE)
      .filter((hz) => fundamental(hz) > (10 * linear.length * noise(hz)) / deconvolver.powerAt(hz))
      .map((hz) => {
        const { power, floor: ownFloor, length } = read(order, order * hz);
        const lower = Array.from({ length: index }, (_, other) => Math.max(0, read(other + 2, order * hz).power));
        const totalFloor =
          ownFloor + START_SPLATTER * (band.fromHz / hz) ** 4 * sumOf(lower) + endSplatter(order, hz, length);
        const independent = Math.max(1, (order * hz * (HALF_WIDTH - 1 / HALF_WIDTH) * length) / sampleRate);
        const [level, floor] = [power, totalFloor].map((each) => powerToDb(Math.max(0, each) / fundamental(hz)));
        return { hz, level, floor, isClear: power > totalFloor * (1 + 8 / Math.sqrt(independent)) };
      });
    return { order, ...distortionCurve(points) };
  });
}
