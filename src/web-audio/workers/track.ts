/** Writes a microphone's buffers into a ring as the track delivers them, before they enter the browser's capture queue. */

import { allocateBlock } from "../../dsp/block.ts";
import type { TrackTap } from "../../live/input.ts";
import { CaptureWriter } from "../../live/ring/capture-writer.ts";
import { serve } from "../../live/worker-protocol.ts";

/** Resolves to true if the track changes its sample rate or loses a channel, and to false if the track ends. */
async function copyToRing(buffers: ReadableStream<AudioData>, { ring, bufferFrames }: TrackTap, sampleRate: number) {
  const capture = new CaptureWriter(ring);
  const reader = buffers.getReader();
  let block = allocateBlock(ring.channelCount, 0);
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    const { value: buffer } = next;
    const frames = buffer.numberOfFrames;
    if (buffer.sampleRate !== sampleRate || buffer.numberOfChannels < ring.channelCount) return true;
    if (block[0].length !== frames) block = allocateBlock(ring.channelCount, frames);
    for (const [planeIndex, samples] of block.entries()) buffer.copyTo(samples, { planeIndex, format: "f32-planar" });
    buffer.close();
    bufferFrames[0] = frames;
    capture.write(block, frames);
  }
  return false;
}

export type TrackService = { copyToRing: typeof copyToRing };

serve(self, { copyToRing });
