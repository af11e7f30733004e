/** Reads an audio file for the player, so that a busy page cannot starve it. */

import { type AudioFile, type ByteSource, openAudioFile } from "../../formats/audio-file.ts";
import { InputError, messageOf } from "../../input-error.ts";
import { Feeder } from "../shared/feeder.ts";
import type { FileReference, FileReport, FileRequest } from "../shared/messages.ts";

const PAUSE_MS = 10;

let file: AudioFile;
let feeder: Feeder;

const report = (message: FileReport) => postMessage(message);

function bytesOf({ name, size, content }: FileReference): ByteSource {
  const fetchRange = async (start: number, end: number) => {
    if (typeof content !== "string") return content.slice(start, end).arrayBuffer();
    const response = await fetch(content, { headers: { Range: `bytes=${start}-${end - 1}` } });
    return response.ok ? response.arrayBuffer() : undefined;
  };
  return {
    name,
    size,
    async read(start, end) {
      const bytes = await fetchRange(start, end).catch(() => undefined);
      if (bytes?.byteLength === end - start) return new Uint8Array(bytes);
      throw new InputError(`${name} cannot be read. It may have been moved or changed. Open it again.`);
    },
  };
}

async function handle(request: FileRequest): Promise<void> {
  switch (request.kind) {
    case "open":
      file = await openAudioFile(bytesOf(request.file));
      return report({ kind: "opened", info: file.info });
    case "feed":
      feeder = new Feeder(file, request.ring, () => new Promise((resolve) => setTimeout(resolve, PAUSE_MS)));
      return feeder.run();
    case "seek":
      return feeder.seek(request.frame);
  }
}

addEventListener("message", ({ data }: MessageEvent<FileRequest>) => {
  handle(data).catch((error) => report({ kind: "failed", message: messageOf(error) }));
});
