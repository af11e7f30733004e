/** The one model of a measured response. A sweep, a dual-FFT estimate, an import and an average all have this type. */

import type { Calibration } from "../analysis/corrections.ts";
import { binFrequencies } from "../analysis/spectrum/options.ts";
import { type LevelCurve, lastFrequency } from "../dsp/level-curve.ts";
import type { Fir } from "../filter/filter.ts";
import { measureResponse } from "../filter/response.ts";
import { InputError } from "../input-error.ts";
import type { DistortionCurve, Harmonic } from "./distortion.ts";
import { arrivalTime, type FrequencyRange, type ImpulseResponse, peakTime, type SweptRange } from "./impulse.ts";

/**
 * A complex frequency response in polar form: `levels` is its magnitude in dB at each of the `frequencies`.
 * A measurement has points only inside its valid range, so it cannot hold a value that was never measured.
 */
export interface Measurement extends LevelCurve {
  /** The phase in degrees, with `delaySeconds` removed. An average has no phase, and an imported curve may have none. */
  readonly phase?: ArrayLike<number>;
  /** The coherence, from 0 to 1. It is undefined if there was no reference signal. */
  readonly coherence?: ArrayLike<number>;
  readonly impulse?: ImpulseResponse;
  readonly harmonics?: readonly Harmonic[];
  readonly thd?: DistortionCurve;

  /** The time of the impulse response's peak. It is positive if the measured signal lags the reference. */
  readonly delaySeconds?: number;
  /**
   * The instant, on this measurement's time axis, that other measurements share with it, such as the arrival of the
   * timing marks. If it is undefined, the delay depends on when the recording started and cannot be compared.
   */
  readonly timingReferenceSeconds?: number;
  /** The sign of the impulse response's peak. */
  readonly polarity?: 1 | -1;
  /** The clock drift that was compensated, if it is known. It is positive if the recorder's clock is the faster one. */
  readonly driftPpm?: number;

  /** Sentences that tell the user what limits this measurement. */
  readonly warnings: readonly string[];
  /** The output channel that was measured, counted from 0. It is undefined if several played or nobody recorded it. */
  readonly speaker?: number;
  /** The channel of the file that this measurement was read from, counted from 0. */
  readonly fileChannel?: number;

  // The remaining fields record how the measurement was made.
  /** The number of sweeps that the recording held. It is not stored. */
  readonly sweepCount?: number;
  readonly name?: string;
  readonly source?: string;
  /** The date and time in ISO 8601. */
  readonly time?: string;
  readonly sampleRate?: number;
  /** The number of recorded samples that were used. */
  readonly frames?: number;
  /** The samples that the live input lost or gained. The snapshot format explains each count. */
  readonly losses?: { readonly [Count in `${"dropped" | "unplaced" | "padding" | "restored"}Samples`]?: number } & {
    readonly lossesUnknown?: boolean;
  };
  readonly analysis?: FftAnalysis;
  readonly sweep?: SweptRange & { readonly seconds: number };
  /** The microphone response that has been divided out. */
  readonly calibration?: Calibration;
}

/** The FFT that produced a measurement's points. The noise bandwidth is in Hz. */
interface FftAnalysis {
  readonly size: number;
  readonly window: string;
  readonly overlap: number;
  readonly noiseBandwidth: number;
  readonly averages: number;
}

/** Returns the range of frequencies in which the response is known. */
export const validRange = (measurement: Measurement): FrequencyRange => ({
  fromHz: measurement.frequencies[0],
  toHz: lastFrequency(measurement),
});

/** Returns the seconds from the timing reference to the direct sound, or undefined if either time is unknown. */
export function arrivalSeconds({ impulse, delaySeconds, timingReferenceSeconds }: Measurement): number | undefined {
  if (timingReferenceSeconds === undefined) return undefined;
  const directSound = impulse ? arrivalTime(impulse) : delaySeconds;
  return directSound === undefined ? undefined : directSound - timingReferenceSeconds;
}

export function requireImpulse({ impulse }: Measurement): ImpulseResponse {
  if (impulse) return impulse;
  throw new InputError("This measurement has no impulse response. Measure again.");
}

/**
 * Returns one measurement for each channel of an impulse response, with time zero at the first sample. The channels
 * of one file share that instant as their timing reference. The phase is left for `applyGate` to calculate.
 */
export function fromImpulse(fir: Fir): Measurement[] {
  const { channels, sampleRate } = fir;
  const { levels } = measureResponse(fir);
  const frequencies = binFrequencies({ size: 2 * (levels[0].length - 1), sampleRate });
  return channels.map((samples, fileChannel) => {
    const impulse = { samples, sampleRate, startSeconds: 0 };
    return {
      frequencies,
      levels: levels[fileChannel],
      impulse,
      delaySeconds: peakTime(impulse),
      timingReferenceSeconds: channels.length > 1 ? 0 : undefined,
      warnings: [],
      fileChannel,
      sampleRate,
    };
  });
}
