/** Takes two unbroken recordings for a measurement. The calculation is another thread's. */

import { type Channel, type Input, type Losses, lossesSince } from "../input.ts";
import type { InputChunk, Interruption } from "../ring/input-reader.ts";

export interface TakeRequest {
  readonly kind: "take";
  readonly reference: Channel;
  readonly measured: Channel;
  readonly seconds: number;
  /** What is being played cannot start again, so a break ends the take. */
  readonly once?: boolean;
}

export interface Take {
  readonly sampleRate: number;
  readonly reference: Float32Array;
  readonly measured: Float32Array;
  readonly losses: Losses;
}

export type TakeEvent =
  | { readonly kind: "progress"; readonly share: number }
  | { readonly kind: "take"; readonly take: Take }
  | { readonly kind: "fault"; readonly message: string };

const PROGRESS_STEPS = 50;
const MAX_RESTARTS = 2;
/** A device's own count of lost frames comes up to this much late. */
const LATE_COUNT_SECONDS = 0.5;
const CLIPPED = 0.999;

export function takeJob(
  { reference, measured, seconds, once }: TakeRequest,
  { input: { sampleRate }, losses, tell }: { input: Input; losses(): Losses; tell(news: TakeEvent): void },
) {
  const length = Math.round(seconds * sampleRate);
  const awaited = length + LATE_COUNT_SECONDS * sampleRate;
  const sides = [reference, measured].map((channel) => ({
    channel,
    // Shared, so that it reaches the other thread without a copy.
    samples: new Float32Array(new SharedArrayBuffer(4 * length)),
    seen: 0,
  }));
  // The filter gets the input as the queue has left it, with the padding and without what was discarded.
  const throughQueue = reference.role === "input" && measured.role === "filtered";
  let [atStart, restarts, step, ended] = [losses(), 0, 0, false];

  const end = (news: TakeEvent) => {
    ended = true;
    tell(news);
  };
  const isBroken = ({ droppedSamples, paddingSamples, restoredSamples }: Losses) =>
    droppedSamples > 0 || (throughQueue && paddingSamples + restoredSamples > 0);
  const restart = () => {
    atStart = losses();
    for (const side of sides) side.seen = 0;
    if (once)
      end({
        kind: "fault",
        message: "Samples were dropped during the sweep. Close other programs, and measure again.",
      });
    else if (++restarts > MAX_RESTARTS)
      end({ kind: "fault", message: "Samples keep being dropped. Close other programs, and measure again." });
  };
  const conclude = () => {
    const [x, y] = sides.map(({ samples }) => samples);
    // What a converter clipped has been through the browser since, and has no flat tops left to find.
    if (measured.role === "input" && y.some((sample) => Math.abs(sample) > CLIPPED))
      end({ kind: "fault", message: "The input is clipped. Lower the level, and measure again." });
    else end({ kind: "take", take: { sampleRate, reference: x, measured: y, losses: lossesSince(atStart, losses()) } });
  };

  return {
    push(stretch: InputChunk): void {
      if (ended) return;
      const broken = isBroken(lossesSince(atStart, losses()));
      // A run of slips is one break.
      if (broken && sides.every(({ seen }) => seen === 0)) atStart = losses();
      else if (broken) restart();
      if (ended || (throughQueue && !(stretch.input && stretch.filtered))) return;
      for (const side of sides) {
        const samples = stretch[side.channel.role]?.[side.channel.index];
        if (samples && side.seen < length) side.samples.set(samples.subarray(0, length - side.seen), side.seen);
        side.seen += samples?.length ?? 0;
      }
      const share = Math.min(...sides.map(({ seen }) => seen)) / awaited;
      if (share >= 1) conclude();
      else if (Math.floor(PROGRESS_STEPS * share) !== step) {
        step = Math.floor(PROGRESS_STEPS * share);
        tell({ kind: "progress", share });
      }
    },
    /** Dropped samples show in the losses. A file's end or a seek breaks both recordings alike. */
    interrupt({ ofOutput }: Interruption): void {
      if (ofOutput && !once && !ended && sides[0].seen > 0) restart();
    },
    finish(): void {},
  };
}
