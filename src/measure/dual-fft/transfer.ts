/** The response from a reference to a measured signal, by the method that suits the reference. */

import { checkRecordings, type Recording, refuseTone, withoutOffset } from "../recordings.ts";
import { MAX_SWEEP_FRAMES } from "../sweep/deconvolve-recording.ts";
import { measureSweep } from "../sweep/measure-sweep.ts";
import { lengthOf, recognizeSweep } from "../sweep/recognize.ts";
import { estimateFromFrames } from "./h1-estimate.ts";
import type { Transfer } from "./result.ts";

export { calibrated, type Transfer } from "./result.ts";

export interface Reference extends Recording {
  /** The channel that played a sweep's timing marks, where that is not the sweep's own. */
  readonly marks?: Float32Array;
}

/** An exponential sweep is deconvolved. Throws an InputError where no honest answer can be had. */
export function measureTransfer(
  reference: Reference,
  measured: Recording,
  sampleRate: number,
  size?: number,
): Transfer {
  const { x, y, warnings } = checkRecordings(reference, measured);
  const played = withoutOffset(x);
  const sweep = recognizeSweep(played, sampleRate);
  const heard = { ...measured, samples: y };
  let transfer: Transfer;
  if (typeof sweep === "object" && lengthOf(sweep.alone) <= MAX_SWEEP_FRAMES) {
    const marks = reference.marks ?? played;
    transfer = measureSweep({
      reference: { ...reference, samples: played },
      measured: heard,
      sampleRate,
      sweep,
      marks,
      size,
    });
  } else {
    refuseTone({ ...reference, samples: x });
    transfer = estimateFromFrames({ ...reference, samples: x }, heard, sampleRate, {
      size,
      isSweep: sweep !== undefined,
    });
    const fault = sweep === "other" ? "is not a rising exponential sweep" : "is too long a sweep to deconvolve";
    if (sweep) {
      transfer = { ...transfer, driftPpm: undefined };
      warnings.push(
        `${reference.name} ${fault}, so it is read like noise. Do not trust the delay, the impulse response, or the response near and beyond the sweep's ends.`,
      );
    }
  }
  return { ...transfer, warnings: [...warnings, ...transfer.warnings] };
}
