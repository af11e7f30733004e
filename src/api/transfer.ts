/** Measures the transfer function from a reference signal to a recording of it. */

import type { Calibration } from "../analysis/corrections.ts";
import { InputError } from "../input-error.ts";
import { calibrate } from "../measure/arithmetic.ts";
import { estimateH1 } from "../measure/dual-fft/h1-estimate.ts";
import type { Measurement } from "../measure/measurement.ts";
import { checkRecordings, type Recording, refuseTone, withoutOffset } from "../measure/recordings.ts";
import { MAX_SWEEP_FRAMES } from "../measure/sweep/deconvolve-recording.ts";
import { measureSweep } from "../measure/sweep/measure-sweep.ts";
import { lengthOf, recognizeSweep } from "../measure/sweep/recognize.ts";

export interface TransferOptions {
  /** The FFT size. By default it is chosen to fit the decay. */
  readonly size?: number;
  /** The channel that played a sweep's timing marks, if that is not the channel of the sweep itself. */
  readonly marks?: Float32Array;
  readonly calibration?: Calibration;
}

/**
 * Deconvolves the recording if the reference is an exponential sweep, and otherwise uses the dual-FFT estimate.
 * Throws an InputError if the recordings cannot give a true response.
 */
export function transfer(reference: Recording, measured: Recording, options: TransferOptions = {}): Measurement {
  if (reference.sampleRate !== measured.sampleRate) {
    throw new InputError(
      `${reference.name} is at ${reference.sampleRate} Hz and ${measured.name} at ${measured.sampleRate} Hz. Convert one to the other's rate.`,
    );
  }
  const { size, marks, calibration } = options;
  const warnings: string[] = [];
  const [x, y] = checkRecordings([reference, measured], (warning) => warnings.push(warning));
  const samples = withoutOffset(x.samples);
  const sweep = recognizeSweep(samples, x.sampleRate);
  let result: Measurement;
  if (typeof sweep === "object" && lengthOf(sweep.isolated) <= MAX_SWEEP_FRAMES) {
    result = measureSweep({ reference: { ...x, samples }, measured: y, sweep, marks: marks ?? samples, size });
  } else {
    refuseTone(x);
    result = estimateH1(x, y, sweep !== undefined, size);
    const problem = sweep === "other" ? "is not a rising exponential sweep" : "is too long a sweep to deconvolve";
    if (sweep) {
      warnings.push(
        `${x.name} ${problem}, so it is analyzed like noise. Do not trust the delay, the impulse response, or the response near and beyond the sweep's ends.`,
      );
    }
  }
  return calibrate({ ...result, warnings: [...warnings, ...result.warnings] }, calibration);
}
