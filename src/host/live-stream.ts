/** Streams one device, or standard input, to the page. The filter and the generator run here in the host. */

import type { ServerResponse } from "node:http";
import { firstValueFrom, interval, ReplaySubject, Subscription } from "rxjs";
import { DeviceUnavailableError } from "../devices/backend.ts";
import { DeviceThread, deviceRequest, NO_OUTPUT, ringRequest } from "../devices/device-thread.ts";
import { play, withOutputClaimed } from "../devices/play.ts";
import type { SharedPipe } from "../devices/shared-pipe.ts";
import { allocateBlock, type Block, sliceBlock } from "../dsp/block.ts";
import { stereoMix } from "../dsp/channels.ts";
import type { FilterLoader } from "../filter/convolver/loader.ts";
import { createRouting } from "../filter/routing.ts";
import { InputError, messageOf } from "../input-error.ts";
import { pack, type StreamControl, type StreamEvent } from "../live/duplex/stream-protocol.ts";
import { GeneratorControl } from "../live/generator-control.ts";
import { allocateAnalysisInput } from "../live/graph/signal-graph.ts";
import { type RingMemory, RingReader } from "../live/ring/ring.ts";
import type { GeneratorSettings } from "../signals/generator.ts";

const LATENCY_SECONDS = { window: 0.1, pipe: 0.25, system: 0.05 };
const SEND_MS = 8;
const PACKET_FRAMES = 8192;
/** The channels that play if the user has chosen none. */
const STEREO = [
  { from: 0, to: 0, speaker: "Left" },
  { from: 1, to: 1, speaker: "Right" },
];

export class LiveStream {
  readonly #thread = new DeviceThread();
  readonly #generator$ = new ReplaySubject<GeneratorSettings>(1);
  readonly #sampleRate$ = new ReplaySubject<number>(1);
  readonly #generator = new GeneratorControl(this.#generator$, this.#sampleRate$);
  #channelNames: readonly string[] = [];
  #loader: FilterLoader | undefined;
  #routing = NO_OUTPUT;

  /** Resolves once the page has disconnected or the input has ended, and the devices are released. */
  async serve(id: string, source: string | SharedPipe, output: string, response: ServerResponse): Promise<void> {
    const thread = this.#thread;
    const sendEvent = (event: StreamEvent) => response.write(pack({ event }));
    const running = new Subscription();
    response.writeHead(200, { "Content-Type": "application/octet-stream" }).once("close", () => thread.stop());
    try {
      const isPipe = typeof source !== "string";
      if (isPipe && source.ended) throw new InputError(source.ended);
      const input = isPipe ? ringRequest(source.input) : { ...deviceRequest(source), channels: 2, adoptPrograms: true };
      const latency = LATENCY_SECONDS[isPipe ? "pipe" : input.kind === "virtual" ? "system" : "window"];
      const { name, format, caveats } = await thread.open(input, latency, output || "default");
      const { ring, ...layout } = allocateAnalysisInput(format);
      this.#channelNames = format.channelNames;
      this.#sampleRate$.next(format.sampleRate);
      const filterInputs = Math.min(2, format.channelNames.length);
      const config = { filterInputs, outputs: 2, hasConvolver: true, ring, generator: this.#generator.options };
      this.#loader = await thread.configure(config, NO_OUTPUT);
      sendEvent({ kind: "opened", id, name, caveats, input: layout });
      // The sound starts with the page's first settings, which follow its filter, so nothing is heard unfiltered.
      await Promise.race([firstValueFrom(this.#generator$), thread.stopped]);
      const sendSamples = sampleSender(ring, response);
      running.add(interval(SEND_MS).subscribe(sendSamples));
      if (isPipe && input.kind === "ring") running.add(source.listen(input.ring));
      await thread.run((status) => sendEvent({ kind: "status", ...status })).finally(sendSamples);
      throw new InputError((isPipe && source.ended) || "The input was stopped.");
    } catch (error) {
      running.unsubscribe();
      await thread.stop();
      const isUnplugged = error instanceof DeviceUnavailableError;
      const message = `${messageOf(error)}${isUnplugged ? " Earglass goes on when it is back." : ""}`;
      sendEvent({ kind: "fault", reason: isUnplugged ? "unplugged" : "failed", message });
      response.end();
    }
  }

  /** Applies the page's settings. The first call starts the sound. */
  control({ monitorMode, output, routing, generator, generatorOn }: StreamControl): void {
    this.#generator$.next(generator);
    this.#generator.on$.next(generatorOn);
    // Of the channels that the user has chosen, the first of each pair plays the left side.
    const channels = routing.outputs.length > 0 ? routing.outputs.map((to) => ({ from: to % 2, to })) : STEREO;
    this.#routing = {
      monitorMode,
      output: output || "default",
      mix: stereoMix(this.#channelNames, routing.inputs),
      channels,
    };
    this.#thread.setRouting(this.#routing);
  }

  /** Plays a stereo test signal on the chosen channels, bypassing the filter. */
  async play(sound: Block, sampleRate: number, signal: AbortSignal): Promise<void> {
    const { output, channels } = this.#routing;
    if (channels.length === 0) throw new InputError("The input has not started. Try again.");
    if (await withOutputClaimed(output, () => play(sound, sampleRate, output, signal, channels)))
      throw new InputError("The output had a dropout. Close other programs, and try again.");
  }

  loadFilter(taps: Block): void {
    const loader = this.#loader;
    if (loader === undefined) return;
    const { inputs, outputs, maxTaps } = loader.layout;
    if (taps[0].length > maxTaps || ![1, 2, 4].includes(taps.length))
      throw new InputError("These taps do not fit the live filter.");
    loader.loadWhenReady(createRouting(taps, inputs, outputs));
  }

  stop(): Promise<void> {
    return this.#thread.stop();
  }
}

/** Returns a function that sends the ring's contents. If the page falls behind, the ring's writer counts what is dropped. */
function sampleSender(memory: RingMemory, response: ServerResponse): () => void {
  const ring = new RingReader(memory);
  const buffer = allocateBlock(memory.channelCount, PACKET_FRAMES);
  return () => {
    while (response.writableLength < memory.buffer.byteLength / 4 && (ring.atMark || ring.available > 0))
      response.write(
        pack(
          ring.atMark
            ? { mark: ring.readMark() }
            : { block: sliceBlock(buffer, 0, ring.read(buffer, 0, PACKET_FRAMES)) },
        ),
      );
  };
}
