/**
 * Generates the signal that a measurement plays: two timing marks, the sweep, silence for the decay, and a third mark.
 */

import { InputError } from "../../input-error.ts";
import { RANGES } from "../../option-ranges.ts";
import { ramp } from "../impulse.ts";

export interface SweepSettings {
  readonly sampleRate: number;
  /** The level of the sweep and the marks in dBFS. A full-scale sine has 0 dBFS. */
  readonly levelDb: number;
  /** The length of the sweep alone. */
  readonly seconds: number;
  readonly fromHz?: number;
  /** The default is 20 kHz, or less if the sample rate is too low for that. */
  readonly toHz?: number;
  /** The silence after the sweep, which is the longest decay that can be measured. */
  readonly decaySeconds?: number;
}

/** `sweep` and `marks` have the same length. Play them on two outputs, or play their sum on one. */
export interface SweepSignal {
  readonly sampleRate: number;
  readonly sweep: Float32Array;
  /** The timing reference. Its speaker must cover 1 to 8 kHz, and be the same in all measurements that are compared. */
  readonly marks: Float32Array;
  /** A soft sound for each of the two speakers, inside that speaker's range. It is no part of the reference. */
  readonly wakeUp: { readonly sweep: Float32Array; readonly marks: Float32Array };
}

export const DEFAULT_SWEEP = { seconds: 5, fromHz: 20, toHz: 20000, decaySeconds: 3 } as const;
/** A sweep, its marks and its decay must fit into one FFT, with room for the latency. */
const MAX_FRAMES = 3_200_000;
/** A mark glides downwards, so that it correlates little with the sweep. */
const MARK = { seconds: 0.1, fromHz: 8000, toHz: 1000 };
/** The start times of the first two marks and of the sweep, and the silence after the last mark, in seconds. */
const TIMES = { marks: [0.3, 0.7], sweep: 1.6, end: 0.4 };
/** A sweep lasts at least this many cycles of its lowest frequency. */
const MIN_START_CYCLES = 5;
const FADE = { cycles: 1, seconds: 0.005 };
/** The wake-up sound glides downwards, so it neither resembles the sweep nor passes for steady noise at one frequency. */
const WAKE_UP = { seconds: 1, gain: 0.1, fadeSeconds: 0.1 };

/** Throws an InputError that names the time which is at fault, and its limit. */
function checkTimes(seconds: number, decaySeconds: number, fromHz: number, sampleRate: number): void {
  const minSeconds = Math.max(RANGES.sweepTime.min, MIN_START_CYCLES / fromHz);
  const minDecay = RANGES.decayTime.min;
  if (!(seconds >= minSeconds))
    throw new InputError(
      `A sweep of ${seconds} s from ${fromHz} Hz is too short. Use ${Math.ceil(100 * minSeconds) / 100} s or more.`,
    );
  if (!(decaySeconds >= minDecay))
    throw new InputError(`A decay time of ${decaySeconds} s is too short. Use ${minDecay} s or more.`);
  const maxTotal = Math.floor(10 * (MAX_FRAMES / sampleRate - TIMES.sweep - MARK.seconds - TIMES.end)) / 10;
  if (seconds + decaySeconds <= maxTotal) return;
  const [longer, other] = seconds >= decaySeconds ? ["sweep", decaySeconds] : ["decay time", seconds];
  const remaining = Number((maxTotal - other).toFixed(2));
  const remedy =
    remaining >= minSeconds
      ? `Shorten the ${longer} to ${remaining} s or less.`
      : "Shorten both, or use a lower sample rate.";
  throw new InputError(
    `A sweep of ${seconds} s and a decay time of ${decaySeconds} s are too long. At ${sampleRate} Hz, they may last ${maxTotal} s together. ${remedy}`,
  );
}

/** Throws an InputError for settings that cannot be played. */
export function sweepSignal(settings: SweepSettings): SweepSignal {
  const { sampleRate, levelDb, seconds } = settings;
  const { fromHz = DEFAULT_SWEEP.fromHz, decaySeconds = DEFAULT_SWEEP.decaySeconds } = settings;
  const { toHz = Math.min(DEFAULT_SWEEP.toHz, 0.46 * sampleRate) } = settings;
  if (!(levelDb <= 0)) throw new InputError(`A sweep at ${levelDb} dBFS would clip. Use 0 dBFS or less.`);
  if (!(fromHz >= 1 && toHz >= 2 * fromHz && toHz <= sampleRate / 2)) {
    throw new InputError(
      `A sweep from ${fromHz} to ${toHz} Hz is not possible. Give it an octave or more, between 1 and ${sampleRate / 2} Hz.`,
    );
  }
  const overhead = TIMES.sweep + decaySeconds + MARK.seconds + TIMES.end;
  checkTimes(seconds, decaySeconds, fromHz, sampleRate);

  const at = (time: number) => Math.round(time * sampleRate);
  const chirp = (first: number, last: number, length: number, rise: number, fall: number) => {
    const timeConstant = length / Math.log(last / first);
    const samples = new Float32Array(length);
    const amplitude = 10 ** (levelDb / 20);
    for (let n = 0; n < length; n++) {
      const phase = ((2 * Math.PI * first * timeConstant) / sampleRate) * Math.expm1(n / timeConstant);
      samples[n] = amplitude * ramp(n, 0, rise) * ramp(n, length - 1, length - 1 - fall) * Math.sin(phase);
    }
    return samples;
  };
  const [sweep, marks] = [0, 1].map(() => new Float32Array(at(seconds + overhead)));
  sweep.set(chirp(fromHz, toHz, at(seconds), at(FADE.cycles / fromHz), at(FADE.seconds)), at(TIMES.sweep));
  const top = Math.min(MARK.fromHz, 0.4 * sampleRate);
  const bottom = (top * MARK.toHz) / MARK.fromHz;
  const mark = chirp(top, bottom, at(MARK.seconds), at(FADE.seconds), at(FADE.seconds));
  for (const time of [...TIMES.marks, TIMES.sweep + seconds + decaySeconds]) marks.set(mark, at(time));
  const softGlide = (highHz: number, lowHz: number) =>
    chirp(highHz, lowHz, at(WAKE_UP.seconds), at(FADE.seconds), at(WAKE_UP.fadeSeconds)).map((x) => WAKE_UP.gain * x);
  return { sampleRate, sweep, marks, wakeUp: { sweep: softGlide(toHz, fromHz), marks: softGlide(top, bottom) } };
}
