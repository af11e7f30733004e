/**
 * A sweep measurement, in two steps. The caller plays the `outputs` of `prepareSweep` on its own audio device while it
 * records the microphone, and passes the recording to `measure`.
 */

import type { Calibration } from "../analysis/corrections.ts";
import type { Measurement } from "../measure/measurement.ts";
import type { Recording } from "../measure/recordings.ts";
import { type SweepSettings, type SweepSignal, sweepSignal } from "../measure/sweep/signal.ts";
import { transfer } from "./transfer.ts";

/** Channels are counted from 0. */
export interface SweepOptions extends SweepSettings {
  readonly channelCount: number;
  /** The output channel that plays the sweep. If it is undefined, every channel does. */
  readonly speaker?: number;
  /** The output channel that plays the timing marks. It must be the same for all measurements that are compared. */
  readonly marksChannel: number;
  readonly calibration?: Calibration;
}

export interface SweepRun extends SweepSignal, Pick<SweepOptions, "speaker" | "calibration"> {
  /** The samples to play on each output channel. */
  readonly outputs: Float32Array[];
}

/** Throws an InputError if such a sweep cannot be played. */
export function prepareSweep({
  channelCount,
  speaker,
  marksChannel,
  calibration,
  ...settings
}: SweepOptions): SweepRun {
  const { sampleRate, sweep, marks } = sweepSignal(settings);
  const outputs = Array.from({ length: channelCount }, (_, channel) => {
    const playsSweep = speaker === undefined || channel === speaker;
    return sweep.map((sample, n) => (playsSweep ? sample : 0) + (channel === marksChannel ? marks[n] : 0));
  });
  return { sampleRate, sweep, marks, outputs, speaker, calibration };
}

/**
 * The recording may start at any time before the playback, and should last until the last timing mark has arrived.
 * Throws an InputError if it cannot give a true response.
 */
export function measure(
  { sampleRate, sweep, marks, speaker, calibration }: SweepRun,
  recording: Recording,
): Measurement {
  return { ...transfer({ name: "the sweep", sampleRate, samples: sweep }, recording, { marks, calibration }), speaker };
}
