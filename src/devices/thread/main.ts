/** The thread that owns an input and an output, so that nothing else in the program can hold up their sound. */

import { setTimeout as sleep } from "node:timers/promises";
import { parentPort } from "node:worker_threads";
import type { PulseAudio } from "pulseaudio.js";
import { InputError, messageOf } from "../../input-error.ts";
import { SignalGraph } from "../../live/graph/signal-graph.ts";
import { END_OF_FILE } from "../../live/ring/capture.ts";
import { RingReader } from "../../live/ring/ring.ts";
import { connect, DeviceUnavailableError } from "../pulse/server.ts";
import type { CaptureStream } from "./capture-stream.ts";
import { openCaptureStream } from "./capture-stream.ts";
import type { ThreadReport, ThreadRequest } from "./messages.ts";
import { OutputPlayer } from "./player.ts";

const TEND_MS = 100;
const STATUS_MS = 250;
/** The latency is about this many blocks. */
const BLOCKS_IN_FLIGHT = 5;
const CLOSING_MS = 1000;

const report = (message: ThreadReport) => parentPort?.postMessage(message);

let connection: Promise<PulseAudio> | undefined;
let inlet: CaptureStream;
let bridge: SignalGraph;
let player: OutputPlayer;
let timing: { sampleRate: number; blockFrames: number; latencySeconds: number };
let ending = false;
let busyMs = 0;

/** The input's stream tells of a lost server itself. An output connects afresh. */
function server(): Promise<PulseAudio> {
  const forget = () => {
    connection = undefined;
  };
  connection ??= connect(forget);
  connection.catch(forget);
  return connection;
}

async function end(error?: unknown): Promise<void> {
  if (ending) return;
  ending = true;
  // Anything but our own errors comes from a connection that has broken.
  const message = error instanceof InputError ? error.message : `The sound server failed: ${messageOf(error)}.`;
  if (error !== undefined)
    report({ kind: "fault", message, gone: error instanceof DeviceUnavailableError || !(error instanceof InputError) });
  await Promise.race([inlet?.close(), sleep(CLOSING_MS)]);
  process.exit();
}

/** Returns the function that works off what has arrived. */
function worker(): () => void {
  const ring = new RingReader(inlet.ring);
  const { blockFrames } = timing;
  const canWait = inlet.devices.input === undefined;
  // An input that keeps its ring well filled is a file, or as good as one.
  const plenty = inlet.ring.capacity / 2;
  let hasClock = !canWait;
  return () => {
    const start = performance.now();
    if (canWait)
      hasClock =
        ring.available < plenty && !ring.hasMark && !player.isFull && (hasClock || ring.available < blockFrames);
    while (
      !ending &&
      (ring.available >= blockFrames || (ring.hasMark && !ring.atMark)) &&
      !(canWait && player.isFull)
    ) {
      const frames = ring.read(bridge.input, 0, blockFrames);
      for (let channel = 0; frames < blockFrames && channel < bridge.input.length; channel++)
        bridge.input[channel].fill(0, frames);
      bridge.process(frames);
      player.push(ring.available, hasClock);
    }
    busyMs += performance.now() - start;
    if (ring.atMark && ring.takeMark() === END_OF_FILE) {
      reportStatus(0);
      player.drain().then(() => end());
    }
  };
}

function reportStatus(load: number): void {
  report({ kind: "status", status: { ...inlet.status, load, ...player.status } });
}

async function run(): Promise<void> {
  await player.tend();
  await inlet.start(timing.blockFrames, worker(), end);
  let reportedAt = performance.now();
  setInterval(() => {
    reportStatus(busyMs / (performance.now() - reportedAt));
    [busyMs, reportedAt] = [0, performance.now()];
  }, STATUS_MS);
  // Apart, so that a server that does not answer cannot hide a stalled input.
  for (const part of [inlet, player]) {
    (async () => {
      for (;;) await part.tend().then(() => sleep(TEND_MS));
    })().catch(end);
  }
}

async function handle(request: ThreadRequest): Promise<void> {
  switch (request.kind) {
    case "open": {
      inlet = await openCaptureStream(server, request.input, request.output);
      const { name, format, status } = inlet;
      const { latencySeconds } = request;
      const blockFrames = 2 ** Math.round(Math.log2((latencySeconds * format.sampleRate) / BLOCKS_IN_FLIGHT));
      timing = {
        sampleRate: format.sampleRate,
        blockFrames: Math.max(64, Math.min(2048, blockFrames)),
        latencySeconds,
      };
      return report({ kind: "opened", name, format, caveats: status.caveats });
    }
    case "plan":
      bridge = new SignalGraph({ ...request.plan, ...timing }, inlet.ring.channelCount, request.route.hearing);
      player = new OutputPlayer(server, bridge, request.route, timing, inlet.devices);
      return report({ kind: "planned", convolver: bridge.convolver?.memory });
    case "start":
      return run();
    case "route":
      player.route = request.route;
      return;
    case "stop":
      return end();
  }
}

let queue = Promise.resolve();
parentPort?.on("message", (request: ThreadRequest) => {
  queue = queue.then(() => handle(request)).catch(end);
});
