/** Runs the user's own ffmpeg for the formats that Earglass does not decode. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import type { NeedsFfmpegError } from "../formats/audio/file-kinds.ts";
import { InputError, type Warn } from "../input-error.ts";

/**
 * Only containers that hold their own audio are allowed, because a playlist could make ffmpeg open other files or URLs.
 */
const CONTAINERS =
  "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flv,iff,matroska,mov,mp3,mpc,mpc8,mpeg,mpegts,ogg,tta,w64,wav,wv";
const MAX_MESSAGE_CHARACTERS = 4000;

/**
 * Decodes the first audio track of a local file to a float32 WAV stream at its own rate. `format` says why the file
 * needs ffmpeg.
 */
export async function* decodeWithFfmpeg(
  path: string,
  format: NeedsFfmpegError,
  warn: Warn,
): AsyncGenerator<Uint8Array> {
  const input = ["-protocol_whitelist", "file", "-format_whitelist", CONTAINERS, "-i", `file:${resolve(path)}`];
  const output = ["-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_f32le", "-f", "wav", "pipe:1"];
  const child = spawn("ffmpeg", ["-nostdin", "-v", "error", ...input, ...output], {
    stdio: ["ignore", "pipe", "pipe"],
  });
  let messages = "";
  child.stderr.on("data", (text) => {
    messages = (messages + text).slice(0, MAX_MESSAGE_CHARACTERS);
  });
  const ended = once(child, "close").then(
    ([status]) => status === 0,
    () => undefined,
  );
  let bytes = 0;
  try {
    for await (const chunk of child.stdout) {
      bytes += chunk.length;
      yield chunk;
    }
    const succeeded = await ended;
    if (succeeded === undefined)
      throw new InputError(`${format.reason}. Install ffmpeg and put it on PATH, or convert the file to WAV or FLAC.`);
    const reason = messages.includes("matches no streams")
      ? "it has no sound"
      : messages
          .split("\n")[0]
          .replace(/^(\[.*?\] |file:.*: )/, "")
          .replace(/\.$/, "");
    if (bytes === 0)
      throw new InputError(`${format.reason}, and ffmpeg cannot decode it: ${reason}. Copy or export it again.`);
    if (!succeeded || messages !== "")
      warn(`${format.reason}. It is cut short or damaged, and sound may be missing: ${reason}.`);
  } finally {
    child.kill();
  }
}
