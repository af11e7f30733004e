/** The routes by which the page lists the host's devices, streams one of them, and controls that stream. */

import type { IncomingMessage } from "node:http";
import * as v from "valibot";
import { listDevices } from "../devices/device-list.ts";
import type { SharedPipe } from "../devices/shared-pipe.ts";
import { watchInputs } from "../devices/watch-inputs.ts";
import { memorySource, openAudioFile, readAllChannels } from "../formats/audio/audio-file.ts";
import { isDevice, STANDARD_INPUT } from "../formats/devices.ts";
import { SettingsSchema } from "../formats/settings.ts";
import { MONITOR_MODES } from "../live/graph/signal-graph.ts";
import { HttpError, type RouteHandler, readBody, readText, sendJson } from "./http.ts";
import { LiveStream } from "./live-stream.ts";

const MAX_STREAMS = 8;
const MAX_CONTROL_BYTES = 1 << 14;
const MAX_WAV_BYTES = 1 << 26;

const readWav = async (request: IncomingMessage) =>
  openAudioFile(memorySource("The request", await readBody(request, MAX_WAV_BYTES)));

const ControlSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    monitorMode: v.picklist(MONITOR_MODES),
    generatorOn: v.boolean(),
    ...v.pick(SettingsSchema, ["output", "routing", "generator"]).entries,
  }),
);

/** `close` stops every open stream. */
export function streamRoutes(pipe: SharedPipe | undefined) {
  const open = new Map<string, LiveStream>();
  let count = 0;
  const streamOf = (id: string) => {
    const stream = open.get(id);
    if (stream === undefined) throw new HttpError(404, "That input is no longer open.");
    return stream;
  };

  const routes: Record<string, RouteHandler> = {
    // If no sound server is running, the list is empty.
    "GET devices": async (_, response) => sendJson(response, await listDevices().catch(() => [])),
    // These server-sent events last as long as the page's microphone. Without a sound server, there are none.
    "GET inputs": (_, response) => {
      response.writeHead(200, { "Content-Type": "text/event-stream" });
      const watching = watchInputs().subscribe({
        next: (inputs) => response.write(`data: ${JSON.stringify(inputs)}\n\n`),
        error: () => response.end(),
      });
      response.once("close", () => watching.unsubscribe());
    },
    "GET streams/*": async (request, response, name) => {
      const source = name === STANDARD_INPUT ? pipe : isDevice(name) ? name : undefined;
      if (source === undefined) throw new HttpError(404, "Earglass has no such input.");
      if (open.size >= MAX_STREAMS) throw new HttpError(429, "Too many windows are listening. Close one.");
      const [id, stream] = [`${count++}`, new LiveStream()];
      const output = new URLSearchParams(request.url?.split("?")[1]).get("output") ?? "";
      open.set(id, stream);
      await stream.serve(id, source, output, response).finally(() => open.delete(id));
    },
    "PUT control/*": async (request, _, id) => {
      const control = v.safeParse(ControlSchema, await readText(request, MAX_CONTROL_BYTES));
      if (!control.success) throw new HttpError(400, "The request does not hold a stream's settings.");
      streamOf(id).control(control.output);
    },
    // The response follows once the sound has been played. If the page disconnects, the sound stops.
    "POST sound/*": async (request, response, id) => {
      const stop = new AbortController();
      response.once("close", () => stop.abort());
      const file = await readWav(request);
      await streamOf(id).play(await readAllChannels(file), file.info.sampleRate, stop.signal);
    },
    "PUT taps/*": async (request, _, id) => {
      const taps = await readAllChannels(await readWav(request));
      streamOf(id).loadFilter(taps);
    },
  };
  return { routes, close: () => Promise.all([...open.values()].map((stream) => stream.stop())) };
}
