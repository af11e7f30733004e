/**
 * A sweep measurement, in two steps. The caller plays the result of `prepareSweep` on its own audio device while it
 * records the microphone, and passes the recording to `measure`. `playbackOf` gives the samples to play.
 */

import type { Calibration } from "../analysis/corrections.ts";
import { type Block, concatBlocks } from "../dsp/block.ts";
import { fixedConvolver } from "../filter/create-convolver.ts";
import { createRouting } from "../filter/routing.ts";
import { peakIndex } from "../measure/impulse.ts";
import type { Measurement } from "../measure/measurement.ts";
import type { Recording } from "../measure/recordings.ts";
import { MAX_SWEEP_FRAMES } from "../measure/sweep/deconvolve-recording.ts";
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

export interface SweepRun extends Omit<SweepSignal, "wakeUp">, Pick<SweepOptions, "speaker" | "calibration"> {
  /** The sweep and the marks on each output channel. */
  readonly outputs: Float32Array[];
  /** The wake-up sound on each output channel. */
  readonly wakeUp: Float32Array[];
}

const CONVOLVER_BLOCK_FRAMES = 8192;

/** Throws an InputError if such a sweep cannot be played. */
export function prepareSweep({
  channelCount,
  speaker,
  marksChannel,
  calibration,
  ...settings
}: SweepOptions): SweepRun {
  const { sampleRate, sweep, marks, wakeUp: sounds } = sweepSignal(settings);
  const playsSweep = (channel: number) => speaker === undefined || channel === speaker;
  const outputs = Array.from({ length: channelCount }, (_, channel) =>
    sweep.map((sample, n) => (playsSweep(channel) ? sample : 0) + (channel === marksChannel ? marks[n] : 0)),
  );
  const silence = new Float32Array(sounds.sweep.length);
  const wakeUp = outputs.map((_, channel) =>
    playsSweep(channel) ? sounds.sweep : channel === marksChannel ? sounds.marks : silence,
  );
  return { sampleRate, sweep, marks, outputs, wakeUp, speaker, calibration };
}

/**
 * Returns the samples to play. They start with the wake-up sound, because an amplifier, an HDMI receiver or a Bluetooth
 * link may swallow the first sound after a silence. If `taps` are given, the samples pass through that filter, and last
 * longer by its delay.
 */
export function playbackOf({ wakeUp, outputs }: SweepRun, taps?: Block): Block {
  const delaySamples = Math.max(0, ...(taps ?? []).map((channel) => peakIndex(channel)));
  const playback = concatBlocks([wakeUp, outputs, outputs.map(() => new Float32Array(delaySamples))]);
  if (taps) fixedConvolver(createRouting(taps, outputs.length), CONVOLVER_BLOCK_FRAMES).process(playback, playback);
  return playback;
}

/**
 * The recording may start at any time before the playback, and should end soon after the last timing mark has arrived.
 * Throws an InputError if it cannot give a true response.
 */
export function measure(
  { sampleRate, sweep, marks, speaker, calibration }: SweepRun,
  recording: Recording,
): Measurement {
  // If the playback started very late, the wait before it is left out.
  const recent = { ...recording, samples: recording.samples.subarray(-MAX_SWEEP_FRAMES) };
  return { ...transfer({ name: "the sweep", sampleRate, samples: sweep }, recent, { marks, calibration }), speaker };
}
