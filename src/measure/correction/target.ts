/** The response that a correction aims at. */

import { levelAt } from "../../dsp/curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import { meanByPower } from "../arithmetic.ts";
import type { Measurement } from "../measurement.ts";

export interface Target {
  /** The target response, of which only the shape counts. Several channels are averaged. The default is flat. */
  readonly target?: readonly Measurement[];
  /** The slope that is added to the target, in dB per octave. It pivots at 1 kHz. */
  readonly tilt?: number;
  /** The gain of a second-order bass shelf, which reaches half of that gain at 105 Hz. */
  readonly bassDb?: number;
}

const BASS_HZ = 105;

/** Returns a function that gives the target in dB. The target keeps twice the detail that `smoothing` corrects. */
export function targetShape({ target, tilt = 0, bassDb = 0 }: Target, smoothing: number): (hz: number) => number {
  const smooth = target && smoothed(meanByPower(target), 2 * smoothing);
  const gain = 10 ** (bassDb / 20);
  return (hz) => {
    const rise = (hz / BASS_HZ) ** 4;
    const shelfDb = 10 * Math.log10((gain * (gain + rise)) / (1 + gain * rise));
    return (smooth ? levelAt(smooth, hz) : 0) + tilt * Math.log2(hz / 1000) + shelfDb;
  };
}
