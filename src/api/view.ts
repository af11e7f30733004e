/** Turns a measurement into one of its views, such as the magnitude or the waterfall. */

import type { Measurement } from "../measure/measurement.ts";
import { distortionView, groupDelayView, magnitudeView, phaseView } from "../measure/views/over-frequency.ts";
import { energyView, impulseView, waterfallView } from "../measure/views/over-time.ts";
import type { MeasurementView, ViewOptions } from "../measure/views/view.ts";

const VIEWS = {
  magnitude: magnitudeView,
  phase: phaseView,
  "unwrapped-phase": (measurement: Measurement, options: ViewOptions) => phaseView(measurement, options, true),
  "group-delay": groupDelayView,
  impulse: impulseView,
  energy: energyView,
  waterfall: waterfallView,
  distortion: distortionView,
};

export type ViewName = keyof typeof VIEWS;
export const VIEW_NAMES = Object.keys(VIEWS) as ViewName[];

/** Throws an InputError if the measurement lacks what the view needs, such as a phase or an impulse response. */
export const view = (measurement: Measurement, name: ViewName, options: ViewOptions = {}): MeasurementView =>
  VIEWS[name](measurement, options);
