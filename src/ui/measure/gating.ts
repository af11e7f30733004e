/** Applies the user's gate and frequency-dependent window to the measurements that are drawn and corrected. */

import { messageOf } from "../../input-error.ts";
import { smoothCoherence } from "../../measure/arithmetic.ts";
import { applyGate, type GateOptions } from "../../measure/gate.ts";
import { type Measurement, validRange } from "../../measure/measurement.ts";
import { formatHz } from "../../measure/sweep/valid-range.ts";

export interface GatedMeasurements {
  readonly measurements: readonly Measurement[];
  /** The gate that was applied. It is undefined if none is set, or if it could not be applied. */
  readonly gate?: GateOptions;
  /** A sentence that says what the gate did, or why it was not applied. */
  readonly gateNote?: string;
  readonly gateFailed?: boolean;
}

const COHERENCE_SMOOTHING = 12;

/** The coherence is carried over from the whole response, so that a correction still leaves noisy ranges alone. */
function gateOne(measurement: Measurement, gate: GateOptions): Measurement {
  const gated = applyGate(measurement, gate);
  const coherenceAt = smoothCoherence(measurement, COHERENCE_SMOOTHING);
  return { ...gated, coherence: measurement.coherence && Array.from(gated.frequencies, coherenceAt) };
}

/** Gates all the measurements or none, because gated and whole responses must not be averaged together. */
export function gateAll(measurements: readonly Measurement[], gate: GateOptions = {}): GatedMeasurements {
  const { gateSeconds, cycles } = gate;
  if ((gateSeconds ?? cycles) === undefined || measurements.length === 0) return { measurements };
  const failed = (reason: string) => ({ measurements, gateFailed: true, gateNote: `No gate is applied. ${reason}` });
  const plain = measurements.find(({ impulse }) => !impulse);
  if (plain) return failed(`${plain.name} has no impulse response.`);
  try {
    const gated = measurements.map((each) => gateOne(each, gate));
    const fromHz = Math.min(...gated.map((each) => validRange(each).fromHz));
    const gateNote =
      gateSeconds === undefined
        ? `The correction is of the first ${cycles} cycles at each frequency.`
        : `The correction is of the gated response, which starts at ${formatHz(fromHz)}.`;
    return { measurements: gated, gate, gateNote };
  } catch (error) {
    return failed(messageOf(error));
  }
}
