/** The routes by which the page lists the sound server's devices, hears one, and steers it. */

import type { IncomingMessage } from "node:http";
import * as v from "valibot";
import { listDevices } from "../devices/pulse/server.ts";
import type { SharedPipe } from "../devices/shared-pipe.ts";
import { memorySource, openAudioFile, readAllChannels } from "../formats/audio/audio-file.ts";
import { isDevice, STANDARD_INPUT } from "../formats/devices.ts";
import { SettingsSchema } from "../formats/settings.ts";
import type { RouteHandler } from "./http.ts";
import { HttpError, readBody, sendJson } from "./http.ts";
import { LiveStream } from "./live-stream.ts";

const MAX_STREAMS = 8;
const MAX_STEERING_BYTES = 1 << 14;
const MAX_WAV_BYTES = 1 << 26;

const wavIn = async (request: IncomingMessage) =>
  openAudioFile(memorySource("The request", await readBody(request, MAX_WAV_BYTES)));

const SteeringSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    hearing: v.picklist(["nothing", "source", "reference"]),
    generatorOn: v.boolean(),
    ...v.pick(SettingsSchema, ["output", "routing", "generator"]).entries,
  }),
);

export class Streams {
  readonly #pipe: SharedPipe | undefined;
  readonly #open = new Map<string, LiveStream>();
  #count = 0;

  constructor(pipe: SharedPipe | undefined) {
    this.#pipe = pipe;
  }

  get routes(): Record<string, RouteHandler> {
    return {
      // With no sound server there are none.
      "GET devices": async (_, response) => sendJson(response, await listDevices().catch(() => [])),
      "GET streams/*": async (request, response, name) => {
        const source = name === STANDARD_INPUT ? this.#pipe : isDevice(name) ? name : undefined;
        if (source === undefined) throw new HttpError(404, "Earglass has no such input.");
        if (this.#open.size >= MAX_STREAMS) throw new HttpError(429, "Too many windows are listening. Close one.");
        const [id, stream] = [`${this.#count++}`, new LiveStream()];
        const output = new URLSearchParams(request.url?.split("?")[1]).get("output") ?? "";
        this.#open.set(id, stream);
        await stream.serve(id, source, output, response).finally(() => this.#open.delete(id));
      },
      "PUT steering/*": async (request, response, id) => {
        const steering = v.safeParse(SteeringSchema, (await readBody(request, MAX_STEERING_BYTES)).toString());
        if (!steering.success) throw new HttpError(400, "This does not steer a stream.");
        this.#stream(id).steer(steering.output);
        response.writeHead(204).end();
      },
      // It is answered once the sound has been played, and a page that hangs up stops it.
      "POST sound/*": async (request, response, id) => {
        const stop = new AbortController();
        response.once("close", () => stop.abort());
        const file = await wavIn(request);
        await this.#stream(id).play(await readAllChannels(file), file.info.sampleRate, stop.signal);
        response.writeHead(204).end();
      },
      "PUT taps/*": async (request, response, id) => {
        const taps = await readAllChannels(await wavIn(request));
        this.#stream(id).load(taps);
        response.writeHead(204).end();
      },
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.#open.values()].map((stream) => stream.stop()));
  }

  #stream(id: string): LiveStream {
    const stream = this.#open.get(id);
    if (stream === undefined) throw new HttpError(404, "That input is no longer open.");
    return stream;
  }
}
