import { from } from "rxjs";
import { formatRate } from "../../charts/readouts.ts";
import { SourceError, type Transport } from "../../live/audio-system.ts";
import { allocatePlayerStatus } from "../../live/ring/capture-writer.ts";
import { allocateTransport, type FilePlayerOptions, TRANSPORT } from "../../live/ring/file-player.ts";
import { allocateRing } from "../../live/ring/ring.ts";
import type { FileReference } from "../../live/services/file.ts";
import { WorkerStoppedError } from "../../live/worker-protocol.ts";
import { addWorklet, openContext } from "../audio-context.ts";
import { startWorker } from "../start-worker.ts";
import type { SourceNode } from "./source-node.ts";

const READ_AHEAD_SECONDS = 2;

/** Web Audio guarantees this many channels for a node. */
const MAX_CHANNELS = 32;

/**
 * Opens a file at its own sample rate, or resamples it into the context of a microphone beside which it is to play.
 * Rejects with a SourceError.
 */
export async function openFile(file: FileReference, microphoneContext?: AudioContext): Promise<SourceNode> {
  const worker = startWorker("file");
  const crashed = `Reading ${file.name} failed. Open it again.`;
  const toSourceError = (error: Error) =>
    new SourceError("failed", error instanceof WorkerStoppedError ? crashed : error.message);
  const caveats: string[] = [];
  worker.call("whenDamaged").then(
    () => caveats.push("the file is cut short or damaged"),
    () => {},
  );
  try {
    const info = await worker.call("open", file).catch((error) => Promise.reject(toSourceError(error)));
    const context = microphoneContext ?? (await contextFor(file.name, info.sampleRate));
    const { sampleRate } = context;

    const channelNames = info.channelNames.slice(0, MAX_CHANNELS);
    const channelCount = channelNames.length;
    if (info.channelNames.length > channelCount)
      caveats.push(`the first ${channelCount} of ${info.channelNames.length} channels`);
    const ring = allocateRing(channelCount, READ_AHEAD_SECONDS * sampleRate);
    const options: FilePlayerOptions = { ring, transport: allocateTransport(), playerStatus: allocatePlayerStatus() };
    const node = await addWorklet(context, "player", {
      numberOfInputs: 0,
      outputChannelCount: [channelCount],
      processorOptions: options,
    });
    const seconds = info.frames / info.sampleRate;
    const transport = transportOf(options.transport, seconds, sampleRate, (frame) => worker.send("seek", frame));
    return {
      name: file.name,
      context,
      node,
      format: { sampleRate, channelNames, fullScale: info.fullScale },
      caveats,
      lost$: from(worker.call("feed", ring, sampleRate).catch(toSourceError)),
      playerStatus: options.playerStatus,
      transport,
      close() {
        worker.terminate();
        if (!microphoneContext) context.close();
      },
    };
  } catch (error) {
    worker.terminate();
    throw error;
  }
}

const contextFor = (name: string, sampleRate: number) =>
  openContext(sampleRate).catch(() => {
    const rate = formatRate(sampleRate);
    throw new SourceError("failed", `The browser cannot play ${name} at ${rate}. Use earglass analyze on it.`);
  });

function transportOf(
  shared: Float64Array,
  seconds: number,
  sampleRate: number,
  seek: (frame: number) => void,
): Transport {
  return {
    seconds,
    get position() {
      return shared[TRANSPORT.position] / sampleRate;
    },
    get playing() {
      return shared[TRANSPORT.playing] === 1;
    },
    set playing(on) {
      shared[TRANSPORT.playing] = Number(on);
    },
    get loop() {
      return shared[TRANSPORT.loop] === 1;
    },
    set loop(on) {
      shared[TRANSPORT.loop] = Number(on);
    },
    seek(to) {
      shared[TRANSPORT.seeks]++;
      seek(Math.max(0, Math.round(Math.min(seconds * sampleRate - 1, to * sampleRate))));
    },
  };
}
