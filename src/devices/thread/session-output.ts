/** Keeps the chosen output open while the monitor is on. It never plays on another output instead. */

import { messageOf } from "../../input-error.ts";
import { PlaybackBuffer } from "../../live/duplex/playback-buffer.ts";
import type { DuplexStatus } from "../../live/duplex/stream-protocol.ts";
import { WINDOW_HOWL_MESSAGE } from "../../live/graph/howl-guard.ts";
import type { MonitorMode, SignalGraph } from "../../live/graph/signal-graph.ts";
import { reconnect } from "../../live/reconnect.ts";
import { UNDERRUN } from "../../live/ring/capture-writer.ts";
import type { AudioBackend, AudioDevice, PlaybackStream } from "../backend.ts";
import { findDevice, notConnectedError } from "../device-list.ts";
import { type OpenBackend, withBackend } from "../open-backend.ts";
import type { SessionInput } from "./session-input.ts";

export interface OutputRouting {
  readonly monitorMode: MonitorMode;
  /** The output's id or label, or "default". */
  readonly output: string;
  readonly mix: SignalGraph["mix"];
  readonly channels: readonly ChannelRoute[];
}

/** Connects the channel `from` of the graph's output to the channel `to` of the device. */
export interface ChannelRoute {
  readonly from: number;
  readonly to: number;
  /** If the device has a channel for the `speaker` of every route, these names take precedence over `to`. */
  readonly speaker?: string;
}

interface OpenOutput {
  readonly device: AudioDevice;
  readonly stream: PlaybackStream;
  readonly buffer: PlaybackBuffer;
  readonly feedsBack: boolean;
  countedUnderruns: number;
}

/** The output stays open this long after the monitor is turned off, so that the sound can fade out. */
const CLOSE_DELAY_MS = 100;

const neededOutput = ({ monitorMode, output }: OutputRouting) => (monitorMode === "nothing" ? undefined : output);

export class SessionOutput {
  readonly #openBackend: OpenBackend;
  readonly #graph: SignalGraph;
  readonly #input: SessionInput;
  readonly #latencySeconds: number;
  #underruns = 0;
  /** The device to which a name was first resolved. "default" keeps meaning that device, even if it is unplugged. */
  #pinned: { name: string; id: string } | undefined;
  #routing: OutputRouting;
  #connection: AbortController | undefined;
  #open: OpenOutput | undefined;
  #fault: string | undefined;

  /** `seconds` is the latency from the input to the output that the playback buffer aims for. */
  constructor(open: OpenBackend, graph: SignalGraph, input: SessionInput, seconds: number, routing: OutputRouting) {
    this.#openBackend = open;
    this.#graph = graph;
    this.#input = input;
    this.#latencySeconds = seconds;
    this.#routing = routing;
    this.#pinned = input.target && { name: routing.output, id: input.target.id };
    this.#applyRouting();
  }

  /** Whether an input that can wait should do so. */
  get isFull(): boolean {
    return this.#open?.buffer.isFull ?? false;
  }

  get status(): Pick<DuplexStatus, "output" | "underruns" | "outputFault" | "feedback"> {
    const open = this.#open;
    const blockSeconds = this.#graph.input[0].length / this.#input.format.sampleRate;
    const output = open && {
      label: open.device.label,
      // One block is collected before it is queued, and the device holds one more.
      latencySeconds:
        (open.buffer.driftController.fillSeconds || open.stream.queued / open.device.sampleRate) + blockSeconds,
      driftPpm: 1e6 * open.buffer.driftController.drift,
    };
    const feedback = this.#isRefused ? "refused" : this.#graph.howlGuard.isTripped ? "howled" : undefined;
    const refusal = `The sound of ${output?.label} reaches this input, so playing the input there would feed back. Choose another output.`;
    const outputFault = feedback ? { refused: refusal, howled: WINDOW_HOWL_MESSAGE }[feedback] : this.#fault;
    return { underruns: this.#underruns, output, feedback, outputFault };
  }

  /** Opens the chosen output, and reopens it whenever it is lost. Resolves after the first attempt. */
  async connect(): Promise<void> {
    this.close();
    this.#connection = new AbortController();
    const { signal } = this.#connection;
    const output = neededOutput(this.#routing);
    if (output === undefined) {
      if (this.#input.target === undefined) this.#pinned = undefined;
      return;
    }
    await new Promise<void>((onAttempted) => {
      const play = (backend: AudioBackend) => this.#play(backend, output, signal, onAttempted);
      const onFailure = (error: unknown) => {
        this.#fault = messageOf(error);
        onAttempted();
      };
      reconnect(() => withBackend(play, this.#openBackend), signal, onFailure).then(onAttempted);
    });
  }

  close(): void {
    this.#connection?.abort();
    this.#connection = this.#fault = undefined;
  }

  setRouting(routing: OutputRouting): void {
    const before = neededOutput(this.#routing);
    this.#routing = routing;
    this.#applyRouting();
    if (this.#connection && neededOutput(routing) !== before) void this.connect();
  }

  /** Plays the graph's output block. `waitingFrames` have arrived at the input and are not processed yet. */
  push(waitingFrames: number, hasClock: boolean): void {
    const open = this.#open;
    if (open === undefined) return;
    const underruns = open.stream.underruns - open.countedUnderruns;
    if (underruns > 0 && this.#routing.monitorMode === "reference") this.#graph.capture?.mark(UNDERRUN);
    open.countedUnderruns += underruns;
    this.#underruns += underruns;
    open.buffer.push(this.#graph.output, waitingFrames / this.#input.format.sampleRate, hasClock);
  }

  async drain(): Promise<void> {
    await this.#open?.stream.drain();
  }

  /** Plays until `signal` is aborted. Rejects if the output is missing or is lost. */
  async #play(backend: AudioBackend, name: string, signal: AbortSignal, onOpened: () => void): Promise<void> {
    const open = await this.#openOutput(backend, this.#pinned?.name === name ? this.#pinned.id : name);
    if (signal.aborted) return;
    this.#pinned = { name, id: open.device.id };
    this.#open = open;
    this.#fault = undefined;
    this.#applyRouting();
    onOpened();
    await new Promise((resolve) => {
      signal.onabort = () => setTimeout(resolve, CLOSE_DELAY_MS);
      open.stream.lost.then(resolve);
    });
    if (this.#open === open) this.#open = undefined;
    this.#graph.capture?.mark(UNDERRUN);
    if (!signal.aborted) throw notConnectedError("output", open.device.id);
  }

  async #openOutput(backend: AudioBackend, name: string): Promise<OpenOutput> {
    const device = await findDevice(backend, "output", name);
    const feedsBack = Boolean(this.#input.device && (await backend.feedsBack?.(this.#input.device.id, device.id)));
    const [{ sampleRate }, blockFrames] = [this.#input.format, this.#graph.input[0].length];
    const deviceBlock = Math.round((blockFrames * device.sampleRate) / sampleRate);
    const prefill = Math.max(2 * deviceBlock, Math.round(this.#latencySeconds * device.sampleRate) - 2 * deviceBlock);
    const stream = await backend.openPlayback(device, deviceBlock, prefill);
    const buffer = new PlaybackBuffer(stream, this.#graph.output.length, sampleRate, blockFrames);
    return { device, stream, buffer, feedsBack, countedUnderruns: 0 };
  }

  /** The generator may play on an output that reaches the input, as in a loopback measurement, but the input may not. */
  get #isRefused(): boolean {
    return this.#routing.monitorMode === "source" && this.#open?.feedsBack === true;
  }

  #applyRouting(): void {
    const { monitorMode, mix, channels } = this.#routing;
    this.#graph.mix = mix;
    this.#graph.monitorMode = this.#isRefused ? "nothing" : monitorMode;
    if (this.#open === undefined) return;
    const { device, stream, buffer } = this.#open;
    const byName = channels.every(({ speaker = "" }) => device.channelNames.includes(speaker));
    const sourceOf = (name: string, index: number) =>
      channels.find(({ to, speaker }) => (byName ? speaker === name : to === index))?.from;
    stream.sources = this.#isRefused ? [] : device.channelNames.map(sourceOf);
    // A changing resampling ratio would distort the phase of a measurement.
    buffer.driftController.isFrozen = monitorMode === "reference";
  }
}
