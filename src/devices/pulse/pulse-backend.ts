/** The back end for PulseAudio, and for PipeWire through the same protocol. */

import { setTimeout as sleep } from "node:timers/promises";
import type { PulseAudio } from "pulseaudio.js";
import type { Block } from "../../dsp/block.ts";
import type { AudioBackend } from "../backend.ts";
import { rateCaveats, volumeCaveats } from "./caveats.ts";
import { claimOutput } from "./claim.ts";
import { feedsBack, listPulseDevices, type PulseDevice } from "./devices.ts";
import { connect } from "./server.ts";
import { openCapture, PulsePlayback } from "./streams.ts";
import { createVirtualOutput, removeAbandonedOutputs } from "./virtual-output.ts";

const CLOSE_TIMEOUT_MS = 1000;

export class PulseBackend implements AudioBackend<PulseDevice> {
  readonly #server: PulseAudio;
  /** The modules of the virtual outputs. A module would outlive the connection that loaded it. */
  readonly #modules: number[] = [];
  /** The server's index of each capture stream, by the id of its input. */
  readonly #captureIndices = new Map<string, number>();
  /** Finding the forced rate starts a process, so it is done only once for each input. */
  readonly #rateCaveats = new Map<string, string[]>();

  static async open(): Promise<PulseBackend> {
    return new PulseBackend(await connect());
  }

  private constructor(server: PulseAudio) {
    this.#server = server;
  }

  listDevices = () => listPulseDevices(this.#server);
  feedsBack = (inputId: string, outputId: string) => feedsBack(this.#server, inputId, outputId);
  claimOutput = (output: PulseDevice) => claimOutput(this.#server, output.id);
  watch = (onChange: () => void) => void this.#server.on("event", onChange);
  removeAbandonedOutputs = () => removeAbandonedOutputs(this.#server);

  async openCapture(input: PulseDevice, blockFrames: number, onBlock: (block: Block) => void) {
    const stream = await openCapture(this.#server, input, blockFrames, onBlock);
    this.#captureIndices.set(input.id, stream.index);
    return stream;
  }

  openPlayback(output: PulseDevice, blockFrames: number, prefillFrames: number) {
    return PulsePlayback.open(this.#server, output, blockFrames, prefillFrames);
  }

  async inputCaveats(input: PulseDevice) {
    const ofRate = this.#rateCaveats.get(input.id) ?? (await rateCaveats(this.#server, input));
    this.#rateCaveats.set(input.id, ofRate);
    return [...ofRate, ...(await volumeCaveats(this.#server, input, this.#captureIndices.get(input.id)))];
  }

  createVirtualOutput(name: string, target: PulseDevice, channelCount: number) {
    return createVirtualOutput(this.#server, name, target, channelCount, (module) => this.#modules.push(module));
  }

  async close() {
    const unloading = this.#modules.splice(0).map(async (module) => this.#server.unloadModule(module));
    await Promise.race([Promise.allSettled(unloading), sleep(CLOSE_TIMEOUT_MS, null, { ref: false })]);
    this.#server.sock?.destroy();
  }
}
