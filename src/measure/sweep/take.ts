/** From the signal that was played and what the microphone heard to a measurement. */

import type { Calibration } from "../../analysis/corrections.ts";
import { calibrated, measureTransfer, type Transfer } from "../dual-fft/transfer.ts";
import type { Recording } from "../recordings.ts";
import type { SweepSignal } from "./signal.ts";

/**
 * `heard` is at the signal's rate. It may start at any time before the signal does, and should last until the signal
 * has been heard to its end. Throws an InputError where no honest answer can be had.
 */
export function measureTake(
  { sampleRate, sweep, marks }: SweepSignal,
  heard: Recording,
  calibration?: Calibration,
): Transfer {
  return calibrated(measureTransfer({ name: "the sweep", samples: sweep, marks }, heard, sampleRate), calibration);
}
