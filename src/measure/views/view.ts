/** A view is a measurement reduced to traces that are ready to plot or to tabulate. */

import type { GateOptions } from "../gate.ts";

/** Each view uses the options that apply to it, and ignores the others. */
export interface ViewOptions extends GateOptions {
  /** The smoothing as a fraction of an octave: 6 means 1/6 octave. */
  readonly smoothing?: number;
  /** The time after the direct sound that the impulse, energy and waterfall views cover. */
  readonly spanSeconds?: number;
}

export interface ViewCurve {
  readonly name: string;
  /** One value for each of the view's `x`. NaN means that there is no reading. */
  readonly y: ArrayLike<number>;
  /** A dashed trace is a noise floor or a fitted line, and belongs to the trace before it. */
  readonly dashed?: boolean;
}

export interface MeasurementView {
  readonly xQuantity: "frequency" | "time";
  /** Ascending frequencies in Hz, or times in seconds. */
  readonly x: ArrayLike<number>;
  /** The part of `x` that a plot should show, if the user chose one. */
  readonly xRange?: { readonly from: number; readonly to: number };
  readonly quantity: string;
  readonly unit: string;
  readonly traces: readonly ViewCurve[];
}
