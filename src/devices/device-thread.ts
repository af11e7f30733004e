/** Runs a `DeviceSession` on a thread of its own. */

import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { Block } from "../dsp/block.ts";
import type { AudioFormat } from "../dsp/channels.ts";
import { sanitizeBlock } from "../dsp/sample-levels.ts";
import { FilterLoader } from "../filter/convolver/loader.ts";
import { deviceIdOf, virtualNameOf } from "../formats/devices.ts";
import { InputError, messageOf } from "../input-error.ts";
import type { DuplexStatus } from "../live/duplex/stream-protocol.ts";
import { END_OF_FILE } from "../live/ring/capture-writer.ts";
import { allocateRing, type RingMemory, RingWriter } from "../live/ring/ring.ts";
import { WorkerClient } from "../live/worker-protocol.ts";
import { checkSampleRate, RANGES } from "../option-ranges.ts";
import { DeviceUnavailableError } from "./backend.ts";
import type { DeviceSession, InputInfo, SessionConfig } from "./thread/device-session.ts";
import type { InputRequest } from "./thread/session-input.ts";
import type { OutputRouting } from "./thread/session-output.ts";

const SCRIPT = new URL("../bin/device-thread.js", import.meta.url);
/** Without this limit, V8 lets the socket's garbage take 30 MB more in the course of an hour. */
const YOUNG_HEAP_MB = 3;
const FEED_POLL_MS = 5;
const FEED_RING_SECONDS = 0.5;

export const NO_OUTPUT: OutputRouting = { monitorMode: "nothing", output: "default", mix: [], channels: [] };

/** Returns the request for `device:ID` or `virtual:NAME`. */
export function deviceRequest(input: string): InputRequest & { kind: "device" | "virtual" } {
  const name = virtualNameOf(input);
  return name === undefined ? { kind: "device", name: deviceIdOf(input) ?? input } : { kind: "virtual", name };
}

/** Returns the request for sound that the caller will write into a ring, for example with `DeviceThread.feed`. */
export function ringRequest(source: AudioFormat & { name: string }): InputRequest & { kind: "ring" } {
  const { name, sampleRate, channelNames, fullScale } = source;
  checkSampleRate(name, sampleRate, RANGES.sampleRate, "live sound");
  const ring = allocateRing(channelNames.length, Math.max(1 << 14, FEED_RING_SECONDS * sampleRate));
  return { kind: "ring", ring, name, format: { sampleRate, channelNames, fullScale } };
}

/** The methods are those of `DeviceSession`. The thread stops by itself when `run` ends or any call fails. */
export class DeviceThread {
  readonly #worker = new WorkerClient<DeviceSession>(
    new Worker(SCRIPT, { resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB } }),
    [DeviceUnavailableError, InputError],
  );
  /** Resolves once the thread has ended. */
  readonly stopped = this.#worker.stopped;
  #stopping: Promise<void> | undefined;

  /** Aborting the `signal` stops the thread. */
  constructor(signal?: AbortSignal) {
    const stop = () => this.stop();
    signal?.addEventListener("abort", stop);
    this.stopped.then(() => signal?.removeEventListener("abort", stop));
    if (signal?.aborted) this.#worker.terminate();
  }

  open(input: InputRequest, latencySeconds: number, output?: string): Promise<InputInfo> {
    return this.#worker.call("open", input, latencySeconds, output).catch(this.#fail);
  }

  /** Resolves to the loader of the session's filter, if it has one. */
  async configure(config: SessionConfig, routing: OutputRouting): Promise<FilterLoader | undefined> {
    const memory = await this.#worker.call("configure", config, routing).catch(this.#fail);
    const loader = memory && new FilterLoader(memory);
    this.stopped.then(() => loader?.cancel());
    return loader;
  }

  setRouting(routing: OutputRouting): void {
    this.#worker.send("setRouting", routing);
  }

  async run(onStatus: (status: DuplexStatus) => void): Promise<void> {
    await this.#worker.call("run", onStatus).catch((error) => this.#stopping ?? this.#fail(error));
    await this.stop();
  }

  /** Resolves once the devices are released. */
  stop(): Promise<void> {
    const terminate = () => this.#worker.terminate();
    this.#stopping ??= this.#worker.call("close").then(terminate, terminate);
    return this.#stopping;
  }

  /** Writes the blocks into the ring of a `ringRequest` as space becomes free, and then marks the end. */
  async feed(ring: RingMemory, blocks: AsyncIterable<Block> | Iterable<Block>): Promise<void> {
    const writer = new RingWriter(ring);
    for await (const block of blocks) {
      const valid = sanitizeBlock(block);
      for (let start = 0; start < valid[0].length && !this.#stopping; ) {
        const end = Math.min(valid[0].length, start + writer.freeFrames);
        writer.write(valid, start, end);
        start = end;
        if (end < valid[0].length) await sleep(FEED_POLL_MS);
      }
      if (this.#stopping) return;
    }
    writer.mark(END_OF_FILE);
  }

  readonly #fail = async (error: unknown): Promise<never> => {
    await this.stop();
    if (error instanceof InputError) throw error;
    throw new DeviceUnavailableError(`The sound stopped: ${messageOf(error) || "its thread has ended"}.`);
  };
}
