/** Records the reference and the measured channel without a gap. The measurement worker then calculates the result. */

import type { InputChunk, Interruption } from "../analysis/input-reader.ts";
import { type ChannelAddress, type Input, type Losses, lossesSince } from "../input.ts";

export interface TakeRequest {
  readonly kind: "take";
  readonly reference: ChannelAddress;
  readonly measured: ChannelAddress;
  /** The length of the take. If it has `maxSeconds`, this is only the expected length, for the progress. */
  readonly seconds: number;
  /**
   * Set for a signal that plays only once, such as a sweep. The take then lasts until the job is finished, and fails if
   * that takes longer than this. A dropout fails such a take instead of restarting it.
   */
  readonly maxSeconds?: number;
}

export interface Take {
  readonly sampleRate: number;
  readonly reference: Float32Array;
  readonly measured: Float32Array;
  readonly losses: Losses;
}

export type TakeEvent =
  | { readonly kind: "progress"; readonly fraction: number }
  | { readonly kind: "take"; readonly take: Take }
  | { readonly kind: "fault"; readonly message: string };

const PROGRESS_STEPS = 50;
const MAX_RESTARTS = 2;
/** A device reports its lost frames up to this much later, so the job waits this long after the take's end. */
const LATE_COUNT_SECONDS = 0.5;
const CLIPPING_THRESHOLD = 0.999;

export function takeJob(
  { reference, measured, seconds, maxSeconds }: TakeRequest,
  { input: { sampleRate }, losses, emit }: { input: Input; losses(): Losses; emit(event: TakeEvent): void },
) {
  const cannotRepeat = maxSeconds !== undefined;
  const length = Math.round((maxSeconds ?? seconds) * sampleRate);
  const framesNeeded = cannotRepeat ? seconds * sampleRate : length + LATE_COUNT_SECONDS * sampleRate;
  const recordings = [reference, measured].map((channel) => ({
    channel,
    // Shared memory reaches the measurement worker without a copy.
    samples: new Float32Array(new SharedArrayBuffer(4 * length)),
    frames: 0,
  }));
  // The filter gets the input as it left the browser's capture queue: with the padding, and without discarded buffers.
  const measuresLiveFilter = reference.role === "input" && measured.role === "filtered";
  let [lossesAtStart, restarts, step, ended] = [losses(), 0, 0, false];

  const end = (event: TakeEvent) => {
    ended = true;
    emit(event);
  };
  const isBroken = ({ droppedSamples, paddingSamples, restoredSamples }: Losses) =>
    droppedSamples > 0 || (measuresLiveFilter && paddingSamples + restoredSamples > 0);
  const restart = () => {
    lossesAtStart = losses();
    for (const recording of recordings) recording.frames = 0;
    if (cannotRepeat)
      end({
        kind: "fault",
        message: "Samples were dropped during the sweep. Close other programs, and measure again.",
      });
    else if (++restarts > MAX_RESTARTS)
      end({ kind: "fault", message: "Samples keep being dropped. Close other programs, and measure again." });
  };
  const complete = () => {
    const [x, y] = recordings.map(({ samples, frames }) => samples.subarray(0, frames));
    // The browser has processed the signal since the converter clipped it, so the flat tops may be gone.
    if (measured.role === "input" && y.some((sample) => Math.abs(sample) > CLIPPING_THRESHOLD))
      end({ kind: "fault", message: "The input is clipped. Lower the level, and measure again." });
    else
      end({
        kind: "take",
        take: { sampleRate, reference: x, measured: y, losses: lossesSince(lossesAtStart, losses()) },
      });
  };

  return {
    push(chunk: InputChunk): void {
      if (ended) return;
      const broken = isBroken(lossesSince(lossesAtStart, losses()));
      // Losses that follow one another before the first sample count as one dropout.
      if (broken && recordings.every(({ frames }) => frames === 0)) lossesAtStart = losses();
      else if (broken) restart();
      if (ended || (measuresLiveFilter && !(chunk.input && chunk.filtered))) return;
      for (const recording of recordings) {
        const samples = chunk[recording.channel.role]?.[recording.channel.index];
        if (samples && recording.frames < length)
          recording.samples.set(samples.subarray(0, length - recording.frames), recording.frames);
        recording.frames += samples?.length ?? 0;
      }
      const recorded = Math.min(...recordings.map(({ frames }) => frames));
      const fraction = Math.min(recorded / framesNeeded, 1 - 1 / PROGRESS_STEPS);
      if (cannotRepeat && recorded >= length)
        end({ kind: "fault", message: "The output did not play the sweep in time. Check it, and measure again." });
      else if (!cannotRepeat && recorded >= framesNeeded) complete();
      else if (Math.floor(PROGRESS_STEPS * fraction) !== step) {
        step = Math.floor(PROGRESS_STEPS * fraction);
        emit({ kind: "progress", fraction });
      }
    },
    /** Dropped samples show up in the losses. A seek or the end of a file interrupts both recordings equally. */
    interrupt({ outputOnly }: Interruption): void {
      if (outputOnly && !cannotRepeat && !ended && recordings[0].frames > 0) restart();
    },
    finish(): void {
      if (cannotRepeat && !ended) complete();
    },
  };
}
