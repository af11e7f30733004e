/** A second way for a microphone's buffers, past the queue to the audio graph. live/ring/queue-check.ts compares the two. */

import { map, merge, type Observable } from "rxjs";
import type { AudioFormat } from "../../dsp/channels.ts";
import type { Original } from "../../live/input.ts";
import { allocateRing } from "../../live/ring/ring.ts";
import { crashError, SourceError } from "../../live/system.ts";
import { RING_SECONDS } from "../graph.ts";
import { threadOf } from "../threads.ts";

/** Chromium's, which the standard types do not have yet. */
declare const MediaStreamTrackProcessor:
  | (new (options: {
      track: MediaStreamTrack;
      maxBufferSize: number;
    }) => { readable: ReadableStream })
  | undefined;

/** How many buffers may wait for the worker, which takes a while to start. */
const MAX_WAITING = 1000;

/** Undefined where the browser cannot do it. */
export function tapTrack(
  track: MediaStreamTrack,
  { sampleRate, channelNames }: AudioFormat,
): { original: Original; lost$: Observable<SourceError>; close(): void } | undefined {
  if (typeof MediaStreamTrackProcessor === "undefined") return undefined;
  const original = {
    // Longer than the input's own ring, so that it is never the first to run over.
    ring: allocateRing(channelNames.length, 2 * RING_SECONDS * sampleRate),
    bufferFrames: new Int32Array(new SharedArrayBuffer(4)),
  };
  const buffers = new MediaStreamTrackProcessor({ track, maxBufferSize: MAX_WAITING }).readable;
  const worker = new Worker(new URL("../workers/track.ts", import.meta.url), { type: "module" });
  worker.postMessage({ ...original, buffers, sampleRate }, [buffers]);
  const { reports$, crashes$, terminate } = threadOf(worker);
  const changed$ = reports$.pipe(
    map(() => new SourceError("unplugged", "The microphone has changed its format, and is being opened again.")),
  );
  return { original, lost$: merge(changed$, crashes$.pipe(map(crashError))), close: terminate };
}
