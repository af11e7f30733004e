/** What the views are made from, and what they give. */

import { InputError } from "../../input-error.ts";
import type { ImpulseResponse } from "../impulse.ts";
import type { Response } from "../response.ts";
import type { DistortionCurve, Harmonic } from "../sweep/harmonics.ts";

export interface PhasedResponse extends Response {
  /** In degrees, with the measurement's delay removed. */
  readonly phase?: ArrayLike<number>;
  /** In seconds after the measurement's delay. */
  readonly groupDelay?: ArrayLike<number>;
}

/** One channel of a stored measurement. An imported curve or an older snapshot has only the response. */
export interface Measurement {
  readonly response: PhasedResponse;
  /** In seconds. */
  readonly delay: number;
  readonly impulse?: ImpulseResponse;
  readonly harmonics?: readonly Harmonic[];
  readonly thd?: DistortionCurve;
}

export interface ViewCurve {
  readonly name: string;
  /** One for each of the view's `x`, and NaN where there is no reading. */
  readonly y: ArrayLike<number>;
  /** A floor or a fitted line, which belongs to the trace before it. */
  readonly dashed?: boolean;
}

export interface MeasurementView {
  /** `x` rises, in Hz or in seconds. */
  readonly xQuantity: "frequency" | "time";
  readonly x: ArrayLike<number>;
  readonly quantity: string;
  readonly unit: string;
  readonly traces: readonly ViewCurve[];
}

export function impulseOf({ impulse }: Measurement): ImpulseResponse {
  if (impulse) return impulse;
  throw new InputError("This measurement does not keep its impulse response. Measure again.");
}
