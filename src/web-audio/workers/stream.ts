import { InputError } from "../../input-error.ts";
import { unpack } from "../../live/duplex/stream-protocol.ts";
import type { StreamReport, StreamRequest } from "../../live/messages.ts";
import { Capture } from "../../live/ring/capture.ts";
import { allocateRing } from "../../live/ring/ring.ts";

/** Takes the host's stream into a ring, so that no sample passes the page's own thread. */

const report = (message: StreamReport) => postMessage(message);

async function* chunksOf(url: string): AsyncGenerator<Uint8Array> {
  const response = await fetch(url);
  if (!response.ok || !response.body) throw new InputError(await response.text());
  const reader = response.body.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
}

async function listen({ url, ringSeconds }: StreamRequest): Promise<void> {
  let capture: Capture | undefined;
  for await (const parcel of unpack(chunksOf(url))) {
    if ("block" in parcel) capture?.take(parcel.block, parcel.block[0].length);
    else if ("mark" in parcel) capture?.mark(parcel.mark);
    else if (parcel.news.kind !== "opened") report(parcel.news);
    else {
      const { channels, sampleRate } = parcel.news.input;
      const ring = allocateRing(channels.length, ringSeconds * sampleRate);
      capture = new Capture({ ring });
      report({ ...parcel.news, ring });
    }
  }
}

addEventListener("message", async ({ data }: MessageEvent<StreamRequest>) => {
  const error = await listen(data).catch((thrown) => thrown);
  if (error instanceof InputError) report({ kind: "fault", reason: "failed", message: error.message });
  else
    report({
      kind: "fault",
      reason: "unplugged",
      message: "The connection to Earglass broke. It goes on when that is back.",
    });
});
