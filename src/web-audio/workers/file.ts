/** Reads an audio file for the player, so that a busy page cannot starve it. */

import { type AudioFile, openAudioFile, resampleFile } from "../../formats/audio/audio-file.ts";
import { messageOf } from "../../input-error.ts";
import type { FileReport, FileRequest } from "../../live/messages.ts";
import { Feeder } from "../../live/ring/feeder.ts";
import { bytesOf } from "./file-bytes.ts";

const PAUSE_MS = 10;

let file: AudioFile;
let feeder: Feeder;

const report = (message: FileReport) => postMessage(message);

async function handle(request: FileRequest): Promise<void> {
  switch (request.kind) {
    case "open":
      file = await openAudioFile(bytesOf(request.file), () => report({ kind: "flawed" }));
      return report({ kind: "opened", info: file.info });
    case "feed":
      feeder = new Feeder(
        resampleFile(file, request.sampleRate),
        request.ring,
        () => new Promise((resolve) => setTimeout(resolve, PAUSE_MS)),
      );
      return feeder.run();
    case "seek":
      return feeder.seek(request.frame);
  }
}

addEventListener("message", ({ data }: MessageEvent<FileRequest>) => {
  handle(data).catch((error) => report({ kind: "failed", message: messageOf(error) }));
});
