/** Serves the one audio file that was named on the command line, a piece at a time. */

import { open, stat } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { basename } from "node:path";
import type { Launch } from "../formats/launch.ts";
import { HttpError, send } from "./http.ts";

const MAX_RANGE_BYTES = 1 << 24;

/** Undefined once the file is gone. */
export async function describeFile(path: string): Promise<Launch["file"]> {
  const stats = await stat(path).catch(() => undefined);
  return stats && { name: basename(path), size: stats.size };
}

export async function sendFileRange(
  path: string | undefined,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (path === undefined) throw new HttpError(404, "Earglass was started without a file.");
  const [, first, last] = (/^bytes=(\d{1,15})-(\d{1,15})$/.exec(request.headers.range ?? "") ?? []).map(Number);
  const length = last - first + 1;
  if (!(length > 0 && length <= MAX_RANGE_BYTES)) {
    throw new HttpError(416, `Ask for one range of at most ${MAX_RANGE_BYTES} bytes.`);
  }
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, first).finally(() => file.close());
  if (bytesRead === 0) throw new HttpError(416, "The file ends before that range.");
  response.setHeader("Content-Range", `bytes ${first}-${first + bytesRead - 1}/*`);
  send(response, 206, "application/octet-stream", buffer.subarray(0, bytesRead));
}
