/** What a measurement gives, whether its reference was a sweep, noise or music. */

import { type Calibration, correctionDb } from "../../analysis/corrections.ts";
import type { Curve } from "../../dsp/curve.ts";
import { type SweptBand, shaped } from "../impulse.ts";
import type { Harmonic } from "../sweep/harmonics.ts";

export interface Transfer {
  readonly sampleRate: number;
  readonly size: number;
  readonly frames: number;
  readonly averages: number;
  /** In seconds, to the impulse response's peak. It is positive where the measured signal is late. */
  readonly delay: number;
  /** Positive where the recorder's clock is the faster. Undefined where it is not known. */
  readonly driftPpm?: number;
  /** The delay of the timing marks. `delay` less this does not depend on when the recording started. */
  readonly marksDelay?: number;
  /** Every bin, but of a sweep only those within its band. */
  readonly frequencies: Float64Array;
  readonly magnitude: Float64Array;
  /** In degrees, with the delay removed. */
  readonly phase: Float64Array;
  readonly coherence: Float64Array;
  /** Its peak stands at `lead`, and its first sample at `start` seconds. */
  readonly impulse: Float32Array;
  readonly lead: number;
  readonly start: number;
  /** Of a sweep: its length, and the band in which the response could be read. */
  readonly sweep?: SweptBand & { readonly seconds: number };
  readonly harmonics?: readonly Harmonic[];
  readonly warnings: readonly string[];
}

/** A calibration that leaves the phase alone rings for so long before the peak. */
const CALIBRATION_LEAD_SECONDS = 0.15;

/** From −180° to 180°. */
export const wrapped = (degrees: number): number => degrees - 360 * Math.round(degrees / 360);

/** With the microphone's own response taken out of the magnitude, the impulse response and the harmonics. */
export function calibrated(transfer: Transfer, calibration: Calibration | undefined): Transfer {
  if (calibration === undefined) return transfer;
  const { magnitude, frequencies, impulse, lead, start, sampleRate, harmonics } = transfer;
  const gainDb = (hz: number) => correctionDb({ calibration }, hz);
  const added = Math.max(0, Math.round(CALIBRATION_LEAD_SECONDS * sampleRate) - lead);
  const relative = (curve: Curve, order: number): Curve => ({
    frequencies: curve.frequencies,
    levels: curve.frequencies.map((hz, point) => curve.levels[point] + gainDb(order * hz) - gainDb(hz)),
  });
  return {
    ...transfer,
    magnitude: magnitude.map((db, bin) => db + gainDb(frequencies[bin])),
    impulse: shaped(impulse, sampleRate, (hz) => 10 ** (gainDb(hz) / 20), added),
    lead: lead + added,
    start: start - added / sampleRate,
    harmonics: harmonics?.map(({ order, floor, ...own }) => ({
      order,
      ...relative(own, order),
      floor: relative(floor, order),
    })),
  };
}
