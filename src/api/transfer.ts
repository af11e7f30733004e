/** Measures the transfer function from a reference signal to a recording of it. */

import type { Calibration } from "../analysis/corrections.ts";
import { InputError } from "../input-error.ts";
import { calibrate } from "../measure/arithmetic.ts";
import { estimateH1 } from "../measure/dual-fft/h1-estimate.ts";
import type { Measurement } from "../measure/measurement.ts";
import { checkRecordings, clippedError, type Recording, refuseTone, withoutOffset } from "../measure/recordings.ts";
import { hasFlatTops } from "../measure/sweep/faults.ts";
import { fitIntoOneFft } from "../measure/sweep/lower-rate.ts";
import { measureSweep } from "../measure/sweep/measure-sweep.ts";
import { lengthOf, recognizeSweep } from "../measure/sweep/recognize.ts";

export interface TransferOptions {
  /** The FFT size. By default it is chosen to fit the decay. */
  readonly size?: number;
  /** The channel that played a sweep's timing marks, if that is not the channel of the sweep itself. */
  readonly marks?: Float32Array;
  readonly calibration?: Calibration;
  /** The sweep to measure if the recording holds several, counted from 0. By default the reference decides. */
  readonly sweepIndex?: number;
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
  const { size, marks, calibration, sweepIndex } = options;
  const warnings: string[] = [];
  const [x, y] = checkRecordings([reference, measured], (warning) => warnings.push(warning));
  const samples = withoutOffset(x.samples);
  const sweep = recognizeSweep(samples, x.sampleRate);
  const sizedForFft =
    typeof sweep === "object"
      ? fitIntoOneFft({ reference: { ...x, samples }, measured: y, sweep, marks: marks ?? samples })
      : undefined;
  let result: Measurement;
  if (sizedForFft) {
    if (sizedForFft.passbandHz) {
      if (hasFlatTops(y.samples)) throw clippedError(y.name);
      warnings.push(
        `${x.name} is too long to deconvolve at ${x.sampleRate} Hz, so it was converted to ${sizedForFft.measured.sampleRate} Hz. Nothing is read above ${Math.floor(sizedForFft.passbandHz)} Hz.`,
      );
    }
    result = measureSweep({ ...sizedForFft, size, sweepIndex });
  } else {
    if (sweepIndex !== undefined)
      throw new InputError(`${x.name} is not a sweep that can be deconvolved, so no sweep can be chosen in ${y.name}.`);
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

/**
 * Returns one measurement for each sweep in a recording. If several channels of the reference sweep in turn, each
 * measurement is that channel's, and names it as its speaker. Otherwise they come in the order of the recording.
 */
export function transferEachSweep(
  references: readonly Recording[],
  measured: Recording,
  options: TransferOptions = {},
): Measurement[] {
  const swept = references.flatMap((reference, speaker) => {
    const sweep = recognizeSweep(withoutOffset(reference.samples), reference.sampleRate);
    return typeof sweep === "object" ? { reference, speaker, sweep } : [];
  });
  if (swept.length === 0)
    throw new InputError(
      `${references[0].name} holds no rising exponential sweep, so there are no sweeps to tell apart.`,
    );
  const [first] = swept;
  const isInTurn = swept.some(({ sweep }) => Math.abs(sweep.start - first.sweep.start) > lengthOf(first.sweep) / 2);
  if (isInTurn) return swept.map(({ reference, speaker }) => ({ ...transfer(reference, measured, options), speaker }));
  const measureOne = (sweepIndex: number) => transfer(first.reference, measured, { ...options, sweepIndex });
  const earliest = measureOne(0);
  return Array.from({ length: earliest.sweepCount ?? 1 }, (_, index) => (index === 0 ? earliest : measureOne(index)));
}
