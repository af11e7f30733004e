/** Harmonic distortion against the sweep's frequency, from the responses that arrive before the linear one. */

import { logFrequencies } from "../../dsp/curve.ts";
import { powerToDb } from "../../dsp/decibels.ts";
import { nextFftSize, powerResponse } from "../../dsp/frequency-response.ts";
import { distortionCurve, type Harmonic } from "../distortion.ts";
import { excerpt, type FrequencyRange } from "../impulse.ts";
import { meanOf, sumOf } from "../statistics.ts";
import type { Deconvolver } from "./deconvolver.ts";
import type { Noise } from "./noise.ts";

export interface Deconvolved {
  readonly deconvolver: Deconvolver;

  /** Where the linear response can be read. */
  readonly band: FrequencyRange;
  /** The linear response alone, with its peak at `lead`. */
  readonly linear: Float64Array;
  readonly lead: number;
  /** All but the linear response, whose peak would be at `peak`. */
  readonly rest: Float64Array;
  readonly peak: number;
  readonly noise: Noise;
  /** No harmonic is read above this. */
  readonly topHz: number;
}

const HIGHEST_ORDER = 5;
/** Orders up to this are measured for what their decay adds to the lower ones. */
const HIGHEST_MEASURED = 7;
const PER_OCTAVE = 12;
/** Each reading is a mean over a sixth of an octave. */
const HALF_WIDTH = 2 ** (1 / 12);
/** A harmonic's window opens this share of the way to the next higher one, which must be so many of its cycles. */
const LEAD = { share: 0.25, cycles: 2 };
/** A shorter window lets less noise in. It is taken where it still catches this share of a response's power. */
const SHORTER = { scales: [1 / 12, 1 / 4], share: 0.8, leadCycles: 8, leadSeconds: 0.003 };
/** Where the sweep fades, it distorts less. */
const MIN_DRIVE = 0.8;
/** Each harmonic starts with a click, whose power falls with f⁴ and lands among the higher harmonics. */
const START_SPLATTER = 0.01;
/**
 * The click of the sweep's own end lands there too. The linear response explains all but its faint part, which may
 * meet a higher gain than the end of the band does.
 */
const END_SPLATTER = { most: 1e-4, gain: 4 };

export function harmonicsOf(from: Deconvolved): Harmonic[] {
  const { deconvolver, band, linear, lead, rest, peak, noise, topHz } = from;
  const { sampleRate } = deconvolver;
  const { growth } = deconvolver.sweep;
  const meanPower = (samples: Float64Array) => {
    const size = nextFftSize(Math.max(samples.length, sampleRate / (samples.length < sampleRate / 10 ? 8 : 2)));
    const powers = powerResponse(samples, size);
    const binOf = (hz: number) => (hz * size) / sampleRate;
    // The same few frequencies are asked for again and again.
    const means = new Map<number, number>();
    return (hz: number) => {
      const mean = means.get(hz) ?? meanOf(powers, binOf(hz / HALF_WIDTH) - 0.5, binOf(hz * HALF_WIDTH) + 0.5);
      means.set(hz, mean);
      return mean;
    };
  };
  const leadOf = (order: number) => Math.ceil(LEAD.share * growth * Math.log((order + 1) / order));
  const whole = meanPower(linear);
  const inBand = (hz: number) => Math.max(band.fromHz * HALF_WIDTH, Math.min(band.toHz / HALF_WIDTH, hz));
  const padded = new Float64Array(linear.length + 2 * Math.ceil(growth));
  padded.set(linear);

  const windowOf = (order: number, scale: number) => {
    const rise = Math.ceil(scale * leadOf(order));
    const room = growth * Math.log(order / (order - 1)) - leadOf(order - 1);
    const after = Math.floor(Math.min(scale * room, linear.length - lead));
    const cut = (samples: Float64Array, at: number) =>
      meanPower(excerpt(samples, Math.round(at) - rise, rise + after, rise / 2, after / 4));
    /** The share of a response's power that this window catches, where it opens so many samples late. */
    const catches = (late: number) => {
      const part = cut(padded, lead + late);
      return (hz: number) => part(inBand(hz)) / whole(inBand(hz));
    };
    return {
      rise,
      // A fade passes 3/8 of the noise.
      length: (11 * rise) / 16 + (27 * after) / 32,
      power: cut(rest, peak - growth * Math.log(order)),
      own: catches(0),
      spills: [1, 2].map((step) => catches(growth * Math.log((order + step) / order))),
    };
  };
  const windows = Array.from({ length: HIGHEST_MEASURED - 1 }, (_, index) => ({
    longest: windowOf(index + 2, 1),
    shorter: SHORTER.scales.map((scale) => windowOf(index + 2, scale)),
  }));
  /** What one order's window holds at a frequency: the harmonic's own power, and its floor. */
  const read = (order: number, hz: number): { power: number; floor: number; length: number } => {
    const { longest, shorter } = windows[order - 2];
    const { length, power, own, spills } =
      shorter.find(
        ({ rise, own: share }) =>
          rise / sampleRate >= Math.max(SHORTER.leadSeconds, SHORTER.leadCycles / hz) && share(hz) > SHORTER.share,
      ) ?? longest;
    const higher = spills.map((share, step) =>
      order + step < HIGHEST_MEASURED ? share(hz) * Math.max(0, read(order + step + 1, hz).power) : 0,
    );
    const noises = [-1, -0.5, 0, 0.5, 1].map((side) => noise(hz * HALF_WIDTH ** side));
    const floor = (length * meanOf(noises)) / deconvolver.idealPowerAt(hz) + sumOf(higher);
    return { power: (power(hz) - floor) / own(hz), floor: floor / own(hz), length };
  };

  const lowest = 1000 * 2 ** (Math.ceil(PER_OCTAVE * Math.log2((1.2 * band.fromHz) / 1000)) / PER_OCTAVE);
  const grid = logFrequencies(lowest, Math.max(lowest, band.toHz), PER_OCTAVE);
  const driveAt = (hz: number) => deconvolver.powerAt(hz) / deconvolver.idealPowerAt(hz);
  const endSplatter = (order: number, hz: number, length: number) => {
    const { toHz } = deconvolver.band;
    if (order * hz * HALF_WIDTH < toHz || growth * Math.log(toHz / hz / HALF_WIDTH) > 1.2 * length) return 0;
    const drive = Math.max(...[1 / HALF_WIDTH, 1, HALF_WIDTH].map((side) => driveAt(side * order * hz)));
    return END_SPLATTER.gain * Math.min(END_SPLATTER.most, drive) * whole(inBand(toHz));
  };
  return windows.slice(0, HIGHEST_ORDER - 1).map(({ longest: { rise } }, index) => {
    const order = index + 2;
    const points = grid
      .filter((hz) => hz * HALF_WIDTH <= Math.min(band.toHz, topHz / order))
      .filter((hz) => (order * hz * rise) / sampleRate >= LEAD.cycles)
      .filter((hz) => meanOf([hz / HALF_WIDTH, hz, hz * HALF_WIDTH].map(driveAt)) > MIN_DRIVE)
      .filter((hz) => whole(hz) > (10 * linear.length * noise(hz)) / deconvolver.powerAt(hz))
      .map((hz) => {
        const { power, floor: own, length } = read(order, order * hz);
        const lower = Array.from({ length: index }, (_, other) => Math.max(0, read(other + 2, order * hz).power));
        const under = own + START_SPLATTER * (band.fromHz / hz) ** 4 * sumOf(lower) + endSplatter(order, hz, length);
        const independent = Math.max(1, (order * hz * (HALF_WIDTH - 1 / HALF_WIDTH) * length) / sampleRate);
        const [level, floor] = [power, under].map((each) => powerToDb(Math.max(0, each) / whole(hz)));
        return { hz, level, floor, isClear: power > under * (1 + 8 / Math.sqrt(independent)) };
      });
    return { order, ...distortionCurve(points) };
  });
}
