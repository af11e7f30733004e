/** This end of the thread that owns the devices. */

import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { filter, firstValueFrom, Subject } from "rxjs";
import type { Block } from "../dsp/block.ts";
import type { AudioFormat } from "../dsp/channels.ts";
import { sanitizeBlock } from "../dsp/sample-levels.ts";
import { FilterLoader } from "../filter/convolver/loader.ts";
import { deviceIdOf, virtualNameOf } from "../formats/devices.ts";
import { InputError, messageOf } from "../input-error.ts";
import type { DuplexStatus } from "../live/duplex/stream-protocol.ts";
import type { SignalGraphConfig } from "../live/graph/signal-graph.ts";
import { END_OF_FILE } from "../live/ring/capture.ts";
import type { RingMemory } from "../live/ring/ring.ts";
import { allocateRing, RingWriter } from "../live/ring/ring.ts";
import { DeviceUnavailableError } from "./pulse/server.ts";
import type { Opened, OutputRouting, ThreadInput, ThreadReport, ThreadRequest } from "./thread/messages.ts";

const SCRIPT = new URL("../bin/device-thread.js", import.meta.url);
const RETRY_MS = 500;
/** Left to itself, V8 lets the socket's garbage take 30 MB more in the course of an hour. */
const YOUNG_HEAP_MB = 3;

export const NO_ROUTE: OutputRouting = { hearing: "nothing", output: "default", mix: [], sources: [] };

export function threadInputOf(input: string): ThreadInput & { kind: "device" | "virtual" } {
  const name = virtualNameOf(input);
  return name === undefined ? { kind: "device", name: deviceIdOf(input) ?? input } : { kind: "virtual", name };
}

export class DeviceThread {
  readonly status$ = new Subject<DuplexStatus>();
  /** Resolves once the thread has cleared up: to what ended it, or to nothing where it was stopped or its input ended. */
  readonly ended: Promise<InputError | undefined>;
  readonly #worker = new Worker(SCRIPT, { resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB } });
  readonly #reports$ = new Subject<ThreadReport>();

  constructor() {
    let fault: InputError | undefined;
    this.#worker.on("message", (report: ThreadReport) => {
      if (report.kind === "fault") fault = new (report.gone ? DeviceUnavailableError : InputError)(report.message);
      else if (report.kind === "status") this.status$.next(report.status);
      else this.#reports$.next(report);
    });
    this.#worker.on("error", (error) => {
      fault ??= new DeviceUnavailableError(`The sound stopped: ${messageOf(error)}.`);
    });
    this.ended = new Promise((resolve) => this.#worker.on("exit", () => resolve(fault)));
  }

  open(input: ThreadInput, latencySeconds: number, output = "default"): Promise<Opened> {
    return this.#ask({ kind: "open", input, output, latencySeconds }, "opened");
  }

  /** Resolves to the loader of its filter, if it has one. */
  async plan(
    plan: Omit<SignalGraphConfig, "sampleRate" | "blockFrames">,
    route: OutputRouting,
  ): Promise<FilterLoader | undefined> {
    const { convolver } = await this.#ask({ kind: "plan", plan, route }, "planned");
    return convolver && new FilterLoader(convolver);
  }

  start(): void {
    this.#send({ kind: "start" });
  }

  route(route: OutputRouting): void {
    this.#send({ kind: "route", route });
  }

  async stop(): Promise<void> {
    this.#send({ kind: "stop" });
    await this.ended;
  }

  #send(request: ThreadRequest): void {
    this.#worker.postMessage(request);
  }

  #ask<Kind extends ThreadReport["kind"]>(request: ThreadRequest, kind: Kind): Promise<ThreadReport & { kind: Kind }> {
    this.#send(request);
    const answers$ = this.#reports$.pipe(
      filter((report): report is ThreadReport & { kind: Kind } => report.kind === kind),
    );
    return Promise.race([
      firstValueFrom(answers$),
      this.ended.then((fault) => Promise.reject(fault ?? new DeviceUnavailableError("The sound was stopped."))),
    ]);
  }
}

/** Tries again for as long as the device is gone. Undefined where the `signal` ends the wait. */
export async function whenBack<Result>(open: () => Promise<Result>, signal: AbortSignal): Promise<Result | undefined> {
  while (await sleep(RETRY_MS, true, { signal }).catch(() => false)) {
    try {
      return await open();
    } catch (error) {
      if (!(error instanceof DeviceUnavailableError)) throw error;
    }
  }
  return undefined;
}

const FEED_MS = 5;
const FEED_SECONDS = 0.5;

/** A thread's input for sound that this thread will `feed` it. */
export function ringFor({
  name,
  sampleRate,
  channelNames,
  fullScale,
}: AudioFormat & { name: string }): ThreadInput & { kind: "ring" } {
  const ring = allocateRing(channelNames.length, Math.max(1 << 14, FEED_SECONDS * sampleRate));
  return { kind: "ring", ring, name, format: { sampleRate, channelNames, fullScale } };
}

/** Writes the blocks into a thread's ring as it has room, and marks their end. */
export async function feed(
  ring: RingMemory,
  blocks: AsyncIterable<Block> | Iterable<Block>,
  signal: AbortSignal,
): Promise<void> {
  const writer = new RingWriter(ring);
  for await (const block of blocks) {
    const valid = sanitizeBlock(block);
    for (let start = 0; start < valid[0].length && !signal.aborted; ) {
      const end = Math.min(valid[0].length, start + writer.room);
      writer.write(valid, start, end);
      start = end;
      if (end < valid[0].length) await sleep(FEED_MS);
    }
    if (signal.aborted) return;
  }
  writer.mark(END_OF_FILE);
}
