/** Halves the sample rate of a sweep that is too long for one FFT. */

import { windowedSinc } from "../../dsp/kaiser.ts";
import { ShortFir } from "../../dsp/short-fir.ts";
import type { Recording } from "../recordings.ts";
import { MAX_SWEEP_FRAMES, type SweepRecordings } from "./deconvolve-recording.ts";
import { lengthOf, recognizeSweep } from "./recognize.ts";

/** The rate is never lowered below this, so that the whole audible range remains. */
const MIN_LOWERED_RATE = 44100;

/** The response is flat up to this fraction of the new rate, and no alias lands below it at more than −100 dB. */
const LOWERED_PASSBAND = 0.455;
const [HALF_LENGTH, ATTENUATION_DB] = [72, 100];
const CHUNK = 2 ** 15;

/** Returns the recordings at the highest rate at which the sweep fits into one FFT, or undefined if it fits at none. */
export function fitIntoOneFft(recordings: SweepRecordings): SweepRecordings | undefined {
  if (lengthOf(recordings.sweep.isolated) <= MAX_SWEEP_FRAMES) return recordings;
  if (recordings.reference.sampleRate < 2 * MIN_LOWERED_RATE) return undefined;
  const [reference, measured] = [recordings.reference, recordings.measured].map(halveRate);
  const sweep = recognizeSweep(reference.samples, reference.sampleRate);
  if (typeof sweep !== "object") return undefined;
  const hasOwnMarks = recordings.marks === recordings.reference.samples;
  const marks = hasOwnMarks
    ? reference.samples
    : halveRate({ ...recordings.reference, samples: recordings.marks }).samples;
  return fitIntoOneFft({ reference, measured, sweep, marks, passbandHz: LOWERED_PASSBAND * reference.sampleRate });
}

/** Returns the recording at half its rate, with no delay. */
function halveRate({ name, sampleRate, samples }: Recording): Recording {
  const filter = new ShortFir(windowedSinc(2 * HALF_LENGTH + 1, 0.25, ATTENUATION_DB), 2);
  const output = new Float32Array(Math.ceil((samples.length + HALF_LENGTH) / 2));
  let written = 0;
  const push = (chunk: Float32Array) => {
    const filtered = filter.push(chunk);
    output.set(filtered, written);
    written += filtered.length;
  };
  for (let start = 0; start < samples.length; start += CHUNK) push(samples.subarray(start, start + CHUNK));
  push(new Float32Array(HALF_LENGTH));
  return { name, sampleRate: sampleRate / 2, samples: output.subarray(HALF_LENGTH / 2) };
}
