/**
 * Reads a microphone's buffers a second time, before they enter the browser's capture queue.
 * live/analysis/capture-queue-check.ts compares the two copies.
 */

import { filter, from, type Observable } from "rxjs";
import type { AudioFormat } from "../../dsp/channels.ts";
import { crashError, SourceError } from "../../live/audio-system.ts";
import { RING_SECONDS, type TrackTap } from "../../live/input.ts";
import { allocateRing } from "../../live/ring/ring.ts";
import { WorkerClient, withTransfer } from "../../live/worker-protocol.ts";
import type { TrackService } from "../workers/track.ts";

/** Chromium has this class, but the standard types do not have it yet. */
declare const MediaStreamTrackProcessor:
  | (new (options: {
      track: MediaStreamTrack;
      maxBufferSize: number;
    }) => { readable: ReadableStream })
  | undefined;

/** How many buffers may wait for the worker, which takes a while to start. */
const MAX_WAITING_BUFFERS = 1000;

/** Returns undefined if the browser cannot tap a track. */
export function tapTrack(
  track: MediaStreamTrack,
  { sampleRate, channelNames }: AudioFormat,
): { trackTap: TrackTap; lost$: Observable<SourceError>; close(): void } | undefined {
  if (typeof MediaStreamTrackProcessor === "undefined") return undefined;
  const trackTap = {
    // This ring is longer than the input's own, so that it is never the first to overflow.
    ring: allocateRing(channelNames.length, 2 * RING_SECONDS * sampleRate),
    bufferFrames: new Int32Array(new SharedArrayBuffer(4)),
  };
  const buffers = new MediaStreamTrackProcessor({ track, maxBufferSize: MAX_WAITING_BUFFERS }).readable;
  const worker = new WorkerClient<TrackService>(
    new Worker(new URL("../workers/track.ts", import.meta.url), { type: "module" }),
  );
  const changed = new SourceError("unplugged", "The microphone has changed its format, and is being opened again.");
  const lost = worker
    .call("copyToRing", withTransfer(buffers, [buffers]), trackTap, sampleRate)
    .then((formatChanged) => (formatChanged ? changed : undefined), crashError);
  return { trackTap, lost$: from(lost).pipe(filter(Boolean)), close: () => worker.terminate() };
}
