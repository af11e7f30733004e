/**
 * The audio files that the host serves to the page in byte ranges: the file named on the command line, and files that
 * ffmpeg has decoded.
 */

import { mkdtemp, rm, stat } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { decodeWithFfmpeg } from "../devices/ffmpeg.ts";
import { fileSource } from "../devices/input-file.ts";
import { causeOf, codeOf } from "../devices/system-errors.ts";
import { writeWhole } from "../devices/write-file.ts";
import { needsFfmpeg } from "../formats/audio/audio-file.ts";
import type { ServedFile } from "../formats/launch.ts";
import { InputError } from "../input-error.ts";
import { HttpError, send } from "./http.ts";

const MAX_RANGE_BYTES = 1 << 24;
const MAX_UPLOAD_BYTES = 2 ** 35;
/** The previous upload may still be playing while the next one is decoded. */
const MAX_UPLOADS = 2;

export class ServedFiles {
  /** Each file's path, keyed by the id in its URL. */
  readonly #paths = new Map<string, string>();
  readonly #uploads: string[] = [];
  #folder: Promise<string> | undefined;
  #count = 0;

  /**
   * Starts serving a file. If the page cannot decode its format, ffmpeg first converts it to a WAV file in a temporary
   * folder.
   */
  async add(path: string, name = basename(path)): Promise<ServedFile> {
    const id = `${this.#count++}`;
    const format = await needsFfmpeg({ ...(await fileSource(path)), name });
    const served = format ? await this.#temporaryPath(`${id}.wav`) : path;
    const warnings: string[] = [];
    if (format)
      await this.#writeChunks(
        served,
        decodeWithFfmpeg(path, format, (warning) => warnings.push(warning)),
      );
    this.#paths.set(id, served);
    return { name, size: (await stat(served)).size, content: `files/${id}`, warnings };
  }

  async addUpload(request: IncomingMessage, name: string): Promise<ServedFile> {
    if (!(Number(request.headers["content-length"]) <= MAX_UPLOAD_BYTES))
      throw new HttpError(413, `${name} is too large to open from the window. Name it on the command line instead.`);
    const path = await this.#temporaryPath(`upload-${this.#count++}`);
    try {
      await this.#writeChunks(path, request);
      const file = await this.add(path, name);
      this.#uploads.push(this.#paths.get(basename(file.content)) ?? path);
      for (const old of this.#uploads.splice(0, this.#uploads.length - MAX_UPLOADS)) await rm(old, { force: true });
      return file;
    } finally {
      await rm(path, { force: true });
    }
  }

  async sendRange(id: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = this.#paths.get(id);
    if (path === undefined) throw new HttpError(404, "Earglass serves no such file.");
    const [, first, last] = (/^bytes=(\d{1,15})-(\d{1,15})$/.exec(request.headers.range ?? "") ?? []).map(Number);
    if (!(last >= first && last - first < MAX_RANGE_BYTES))
      throw new HttpError(416, `Ask for one range of at most ${MAX_RANGE_BYTES} bytes.`);
    const bytes = await (await fileSource(path)).read(first, last + 1);
    if (bytes.length === 0) throw new HttpError(416, "The file ends before that range.");
    response.setHeader("Content-Range", `bytes ${first}-${first + bytes.length - 1}/*`);
    send(response, 206, "application/octet-stream", bytes);
  }

  async close(): Promise<void> {
    if (this.#folder) await rm(await this.#folder, { recursive: true, force: true });
  }

  async #temporaryPath(name: string): Promise<string> {
    this.#folder ??= mkdtemp(join(tmpdir(), "earglass-"));
    return join(await this.#folder, name);
  }

  async #writeChunks(path: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
    await writeWhole(path, async (append) => {
      for await (const chunk of chunks) await append(chunk);
    }).catch((error) => {
      throw codeOf(error)
        ? new InputError(`The file cannot be decoded into ${dirname(path)}: ${causeOf(error)}. Free some space there.`)
        : error;
    });
  }
}
