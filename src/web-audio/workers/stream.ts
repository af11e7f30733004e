/** Writes the host's audio stream into a ring, so that no sample passes through the page's main thread. */

import { InputError } from "../../input-error.ts";
import { type DuplexStatus, type StreamEvent, unpack } from "../../live/duplex/stream-protocol.ts";
import { RING_SECONDS } from "../../live/input.ts";
import { CaptureWriter } from "../../live/ring/capture-writer.ts";
import { allocateRing, type RingMemory } from "../../live/ring/ring.ts";
import { serve } from "../../live/worker-protocol.ts";

export type OpenedStream = StreamEvent & { kind: "opened"; ring: RingMemory };

async function* chunksOf(url: string): AsyncGenerator<Uint8Array> {
  const response = await fetch(url);
  if (!response.ok || !response.body) throw new InputError(await response.text());
  const reader = response.body.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
}

/** Resolves to the reason why the stream has ended. */
async function receive(
  url: string,
  onOpened: (stream: OpenedStream) => void,
  onStatus: (status: DuplexStatus) => void,
): Promise<Omit<StreamEvent & { kind: "fault" }, "kind">> {
  let capture: CaptureWriter | undefined;
  try {
    for await (const packet of unpack(chunksOf(url))) {
      if ("block" in packet) capture?.write(packet.block, packet.block[0].length);
      else if ("mark" in packet) capture?.mark(packet.mark);
      else if (packet.event.kind === "status") onStatus(packet.event);
      else if (packet.event.kind === "fault") return packet.event;
      else {
        const { channels, sampleRate } = packet.event.input;
        const ring = allocateRing(channels.length, RING_SECONDS * sampleRate);
        capture = new CaptureWriter(ring);
        onOpened({ ...packet.event, ring });
      }
    }
  } catch (error) {
    if (error instanceof InputError) return { reason: "failed", message: error.message };
  }
  return { reason: "unplugged", message: "The connection to Earglass broke. It goes on when that is back." };
}

export type StreamService = { receive: typeof receive };

serve(self, { receive });
