/**
 * Takes the samples of one input through the signal graph to one output. The device thread serves these methods, and
 * callers use them in this order: `open`, `configure`, `run` and `close`. `setRouting` may follow `configure` at any time.
 */

import type { AudioFormat } from "../../dsp/channels.ts";
import type { ConvolverMemory } from "../../filter/convolver/convolver.ts";
import type { DuplexStatus } from "../../live/duplex/stream-protocol.ts";
import { SignalGraph, type SignalGraphConfig } from "../../live/graph/signal-graph.ts";
import { END_OF_FILE } from "../../live/ring/capture-writer.ts";
import { RingReader } from "../../live/ring/ring.ts";
import type { AudioBackend } from "../backend.ts";
import { type OpenBackend, rethrowAsDeviceError } from "../open-backend.ts";
import { type InputRequest, openSessionInput, type SessionInput } from "./session-input.ts";
import { type OutputRouting, SessionOutput } from "./session-output.ts";

export interface InputInfo {
  readonly name: string;
  readonly format: AudioFormat;
  readonly caveats: readonly string[];
}

export type SessionConfig = Omit<SignalGraphConfig, "sampleRate" | "blockFrames">;

const STATUS_MS = 250;
/** The latency is about this many blocks. */
const BLOCKS_IN_FLIGHT = 5;
const BLOCK_FRAMES = { min: 64, max: 2048 };

export class DeviceSession {
  readonly #openBackend: OpenBackend;
  readonly #timers: NodeJS.Timeout[] = [];
  /** The input's back end. The output has its own, so that either can be lost without the other. */
  #backend: AudioBackend | undefined;
  #opening: Promise<SessionInput> | undefined;
  #input!: SessionInput;
  #latencySeconds = 0;
  #graph!: SignalGraph;
  #output: SessionOutput | undefined;
  #endRun: (() => void) | undefined;
  #isClosed = false;
  #busyMs = 0;

  constructor(openBackend: OpenBackend) {
    this.#openBackend = openBackend;
  }

  /** Opens the input, without starting it. `outputName` is the target of a virtual output. */
  async open(request: InputRequest, latencySeconds: number, outputName = "default"): Promise<InputInfo> {
    this.#opening = openSessionInput(request, outputName, async () => (this.#backend = await this.#openBackend()));
    this.#input = await this.#opening.catch(rethrowAsDeviceError);
    this.#latencySeconds = latencySeconds;
    return { name: this.#input.name, format: this.#input.format, caveats: this.#input.status.caveats };
  }

  /** Builds the signal graph. Returns its convolver's shared memory, if it has a filter. */
  configure(config: SessionConfig, routing: OutputRouting): ConvolverMemory | undefined {
    const { sampleRate, channelNames } = this.#input.format;
    const idealFrames = 2 ** Math.round(Math.log2((this.#latencySeconds * sampleRate) / BLOCKS_IN_FLIGHT));
    const blockFrames = Math.max(BLOCK_FRAMES.min, Math.min(BLOCK_FRAMES.max, idealFrames));
    this.#graph = new SignalGraph({ ...config, sampleRate, blockFrames }, channelNames.length, routing.monitorMode);
    this.#output = new SessionOutput(this.#openBackend, this.#graph, this.#input, this.#latencySeconds, routing);
    return this.#graph.convolver?.memory;
  }

  setRouting(routing: OutputRouting): void {
    this.#output?.setRouting(routing);
  }

  /** Runs the sound until the input ends or the session is closed. Rejects if the input is lost. */
  async run(onStatus: (status: DuplexStatus) => void): Promise<void> {
    const output = this.#output;
    if (this.#isClosed || output === undefined) return;
    let reportedAt = performance.now();
    const report = () => {
      const load = this.#busyMs / Math.max(1, performance.now() - reportedAt);
      [this.#busyMs, reportedAt] = [0, performance.now()];
      onStatus({ ...this.#input.status, load, ...output.status });
    };
    const every = (ms: number, callback: () => void) => {
      if (!this.#isClosed) this.#timers.push(setInterval(callback, ms));
    };
    await new Promise<void>((resolve, fail) => {
      this.#endRun = resolve;
      const onSamples = this.#blockLoop(output, () => {
        report();
        output.drain().then(resolve, fail);
      });
      const start = async () => {
        await output.connect();
        if (output.status.outputFault) report();
        await this.#input.start(this.#graph.input[0].length, { onSamples, fail, every });
        every(STATUS_MS, report);
      };
      start().catch(fail);
    }).catch(rethrowAsDeviceError);
  }

  /** Releases the devices and removes the virtual output, even if the input is still being opened. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#endRun?.();
    for (const timer of this.#timers) clearInterval(timer);
    this.#output?.close();
    await this.#opening?.catch(() => {});
    await this.#backend?.close();
  }

  /** Returns the function that processes the buffered input. It calls `onEnd` after the last frame of a ring. */
  #blockLoop(output: SessionOutput, onEnd: () => void): () => void {
    const [graph, blockFrames] = [this.#graph, this.#graph.input[0].length];
    const ring = new RingReader(this.#input.ring);
    const canWait = this.#input.device === undefined;
    // An input that keeps its ring half full is a file, or is as good as one: it has no clock of its own.
    const halfFull = this.#input.ring.capacity / 2;
    let hasClock = !canWait;
    const hasBlock = () => ring.available >= blockFrames || (ring.hasMark && !ring.atMark);
    return () => {
      const start = performance.now();
      if (canWait)
        hasClock =
          ring.available < halfFull && !ring.hasMark && !output.isFull && (hasClock || ring.available < blockFrames);
      while (!this.#isClosed && hasBlock() && !(canWait && output.isFull)) {
        const frames = ring.read(graph.input, 0, blockFrames);
        for (let channel = 0; frames < blockFrames && channel < graph.input.length; channel++)
          graph.input[channel].fill(0, frames);
        graph.process(frames);
        output.push(ring.available, hasClock);
      }
      this.#busyMs += performance.now() - start;
      if (ring.atMark && ring.readMark() === END_OF_FILE) onEnd();
    };
  }
}
