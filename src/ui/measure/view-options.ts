import { arrivalTime } from "../../measure/impulse.ts";
import type { Measurement } from "../../measure/measurement.ts";
import type { ViewOptions } from "../../measure/views/view.ts";

/** The user's settings for the views of a measurement. Times are in ms after the direct sound. */

export interface ViewSettings {
  readonly smoothing: number;
  readonly gateMs?: number;
  readonly cycles?: number;
  readonly spanMs?: number;
  readonly unwrap: boolean;
  readonly roomBands: 1 | 3;
}

export const DEFAULT_VIEW_SETTINGS: ViewSettings = { smoothing: 12, unwrap: false, roomBands: 1 };

export const directSoundOf = ({ impulse }: Measurement): number => (impulse ? arrivalTime(impulse) : 0);

/** Moves time zero to the timing reference, because a live sweep's own zero depends on when its recording started. */
export function fromTimingReference(measurement: Measurement): Measurement {
  const { impulse, delaySeconds, timingReferenceSeconds: zero } = measurement;
  if (zero === undefined || impulse === undefined || delaySeconds === undefined) return measurement;
  const { startSeconds, sweptRange } = impulse;
  return {
    ...measurement,
    delaySeconds: delaySeconds - zero,
    timingReferenceSeconds: 0,
    impulse: {
      ...impulse,
      startSeconds: startSeconds - zero,
      sweptRange: sweptRange && { ...sweptRange, recordedUntil: sweptRange.recordedUntil - zero },
    },
  };
}

/** Converts the settings to the options of a view. A measurement without an impulse response is not gated. */
export function viewOptionsOf(
  { impulse }: Measurement,
  { smoothing, gateMs, cycles, spanMs }: ViewSettings,
): ViewOptions {
  const windows = impulse && { cycles, gateSeconds: gateMs && gateMs / 1000 };
  return { smoothing: smoothing || undefined, spanSeconds: spanMs && spanMs / 1000, ...windows };
}
