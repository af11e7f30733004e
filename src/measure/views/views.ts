/** Every view of a measurement, by its name. */

import type { Measurement, MeasurementView } from "./measurement.ts";
import { distortionView, groupDelayView, magnitudeView, phaseView, type ResponseOptions } from "./over-frequency.ts";
import { energyView, impulseView, type WaterfallOptions, waterfallView } from "./over-time.ts";

export type ViewOptions = ResponseOptions & WaterfallOptions;

/** Each throws an InputError where the measurement lacks what it needs. */
export const VIEWS = {
  magnitude: magnitudeView,
  phase: phaseView,
  "unwrapped-phase": (measurement, options) => phaseView(measurement, { ...options, unwrap: true }),
  "group-delay": groupDelayView,
  impulse: impulseView,
  energy: energyView,
  waterfall: waterfallView,
  distortion: distortionView,
} as const satisfies Record<string, (measurement: Measurement, options: ViewOptions) => MeasurementView>;

export type ViewName = keyof typeof VIEWS;
