/** Keeps the chosen output open while something is to be heard, and never takes another in its place. */

import type { PulseAudio } from "pulseaudio.js";
import { InputError, messageOf } from "../../input-error.ts";
import { PlaybackBuffer } from "../../live/duplex/playback-buffer.ts";
import type { DuplexStatus } from "../../live/duplex/stream-protocol.ts";
import { HOWL_MESSAGE } from "../../live/graph/howl-guard.ts";
import type { SignalGraph } from "../../live/graph/signal-graph.ts";
import { UNDERRUN } from "../../live/ring/capture.ts";
import type { ServerDevice } from "../pulse/server.ts";
import { feedsBack, findDevice } from "../pulse/server.ts";
import { Playback } from "../pulse/streams.ts";
import type { OutputRouting } from "./messages.ts";

const RETRY_MS = 1000;

interface Playing {
  readonly name: string;
  readonly device: ServerDevice;
  readonly playback: Playback;
  readonly outlet: PlaybackBuffer;
  readonly loops: boolean;
}

export class OutputPlayer {
  readonly #server: () => Promise<PulseAudio>;
  readonly #bridge: SignalGraph;
  readonly #input: ServerDevice | undefined;
  readonly #timing: { sampleRate: number; blockFrames: number; latencySeconds: number };
  /** Of the outputs that have been closed. */
  readonly #past = { underruns: 0, skipped: 0 };
  /** The default stays the device that it was at first. */
  #pinned: { name: string; id: string } | undefined;
  #route: OutputRouting;
  #playing: Playing | undefined;
  #fault: string | undefined;
  #triedAt = Number.NEGATIVE_INFINITY;
  #underruns = 0;

  constructor(
    server: () => Promise<PulseAudio>,
    bridge: SignalGraph,
    route: OutputRouting,
    timing: { sampleRate: number; blockFrames: number; latencySeconds: number },
    { input, output }: { input?: ServerDevice; output?: ServerDevice },
  ) {
    this.#server = server;
    this.#bridge = bridge;
    this.#route = route;
    this.#timing = timing;
    this.#input = input;
    this.#pinned = output && { name: route.output, id: output.id };
    this.#apply();
  }

  set route(route: OutputRouting) {
    if (route.output !== this.#route.output) this.#triedAt = Number.NEGATIVE_INFINITY;
    this.#route = route;
    this.#apply();
  }

  /** Whether an input that can wait should do so. */
  get isFull(): boolean {
    return this.#playing?.outlet.isFull ?? false;
  }

  get isOpen(): boolean {
    return this.#playing !== undefined;
  }

  get status(): Pick<DuplexStatus, "output" | "underruns" | "skipped" | "outputFault" | "howled"> {
    const { device, playback, outlet } = this.#playing ?? {};
    const blockSeconds = this.#timing.blockFrames / this.#timing.sampleRate;
    return {
      output: device &&
        outlet &&
        playback && {
          label: device.label,
          // A block is gathered before it is queued, and the device holds one more.
          latencySeconds: (outlet.pacer.level || playback.queued / playback.sampleRate) + blockSeconds,
          driftPpm: 1e6 * outlet.pacer.drift,
        },
      underruns: this.#past.underruns + (playback?.underruns ?? 0),
      skipped: this.#past.skipped + (outlet?.droppedFrames ?? 0),
      outputFault: this.#route.hearing === "nothing" ? undefined : (this.#loopFault ?? this.#howlFault ?? this.#fault),
      howled: this.#bridge.howlGuard.isTripped,
    };
  }

  push(waitingFrames: number, hasClock: boolean): void {
    const playing = this.#playing;
    if (playing === undefined) return;
    if (playing.playback.underruns !== this.#underruns && this.#route.hearing === "reference")
      this.#bridge.capture?.mark(UNDERRUN);
    this.#underruns = playing.playback.underruns;
    playing.outlet.push(this.#bridge.output, waitingFrames / this.#timing.sampleRate, hasClock);
  }

  /** Call it a few times a second, one call at a time. */
  async tend(): Promise<void> {
    const { hearing, output } = this.#route;
    const playing = this.#playing;
    if (playing && (playing.playback.isGone || hearing === "nothing" || playing.name !== output)) {
      this.#past.underruns += playing.playback.underruns;
      this.#past.skipped += playing.outlet.droppedFrames;
      playing.playback.close();
      this.#playing = undefined;
      this.#bridge.capture?.mark(UNDERRUN);
    }
    if (hearing === "nothing") this.#pinned = this.#input?.description.properties.earglass && this.#pinned;
    else if (this.#playing === undefined && performance.now() - this.#triedAt >= RETRY_MS) {
      this.#fault = await this.#open(output).then(
        () => undefined,
        (error) => {
          this.#triedAt = performance.now();
          return error instanceof InputError ? error.message : `The output cannot be opened: ${messageOf(error)}.`;
        },
      );
    }
    this.#apply();
  }

  async drain(): Promise<void> {
    await this.#playing?.playback.drain();
  }

  async #open(name: string): Promise<void> {
    const server = await this.#server();
    const device = await findDevice(server, "output", this.#pinned?.name === name ? this.#pinned.id : name);
    const loops = this.#input !== undefined && (await feedsBack(server, this.#input, device));
    const { sampleRate, blockFrames, latencySeconds } = this.#timing;
    const block = Math.round((blockFrames * device.sampleRate) / sampleRate);
    const prefill = Math.max(2 * block, Math.round(latencySeconds * device.sampleRate) - 2 * block);
    const playback = await Playback.open(server, device, block, prefill);
    const outlet = new PlaybackBuffer(playback, this.#bridge.output.length, sampleRate, blockFrames);
    this.#pinned = { name, id: device.id };
    this.#playing = { name, device, playback, outlet, loops };
    this.#underruns = 0;
  }

  get #loopFault(): string | undefined {
    const { loops, device } = this.#playing ?? {};
    return loops && this.#route.hearing === "source"
      ? `The sound of ${device?.label} reaches this input, so playing the input there would feed it back. Choose another output.`
      : undefined;
  }

  get #howlFault(): string | undefined {
    return this.#bridge.howlGuard.isTripped ? `${HOWL_MESSAGE} Then turn "Hear the input" off and on.` : undefined;
  }

  #apply(): void {
    const { hearing, mix, sources } = this.#route;
    const playing = this.#playing;
    Object.assign(this.#bridge, { mix, hearing: this.#loopFault ? "nothing" : hearing });
    if (playing === undefined) return;
    playing.playback.sources = this.#loopFault ? [] : sources;
    // A changing ratio would bend a measurement's phase.
    playing.outlet.pacer.held = hearing === "reference";
  }
}
