import type { ServerResponse } from "node:http";
import { interval, ReplaySubject, Subject, Subscription, take } from "rxjs";
import { DeviceThread, NO_ROUTE, ringFor, threadInputOf } from "../devices/device-thread.ts";
import { play } from "../devices/play.ts";
import { DeviceUnavailableError } from "../devices/pulse/server.ts";
import type { SharedPipe } from "../devices/shared-pipe.ts";
import type { Block } from "../dsp/block.ts";
import { allocateBlock, sliceBlock } from "../dsp/block.ts";
import { stereoMix } from "../dsp/channels.ts";
import type { FilterLoader } from "../filter/convolver/loader.ts";
import { createRouting } from "../filter/routing.ts";
import { InputError, messageOf } from "../input-error.ts";
import type { StreamControl, StreamEvent } from "../live/duplex/stream-protocol.ts";
import { pack } from "../live/duplex/stream-protocol.ts";
import { GeneratorControl } from "../live/generator-control.ts";
import { allocateAnalysisInput } from "../live/graph/signal-graph.ts";
import type { RingMemory } from "../live/ring/ring.ts";
import { RingReader } from "../live/ring/ring.ts";
import type { GeneratorSettings } from "../signals/generator.ts";

/** One device, or standard input, on its way to the page. The filter and the generator run beside it, here. */

const LATENCY_SECONDS = { window: 0.1, pipe: 0.25, system: 0.05 };
const SEND_MS = 8;
const PARCEL_FRAMES = 8192;
/** The protocol has no more. */
const MAX_DEVICE_CHANNELS = 32;

export class LiveStream {
  readonly #thread = new DeviceThread();
  readonly #generator$ = new ReplaySubject<GeneratorSettings>(1);
  readonly #rate$ = new ReplaySubject<number>(1);
  readonly #generator = new GeneratorControl(this.#generator$, this.#rate$);
  readonly #started = new Subject<void>();
  #names: readonly string[] = [];
  #loader: FilterLoader | undefined;
  #route = NO_ROUTE;

  /** Resolves once the page or the input has gone, and the devices are let go. */
  async serve(id: string, source: string | SharedPipe, output: string, response: ServerResponse): Promise<void> {
    const thread = this.#thread;
    const tell = (news: StreamEvent) => response.write(pack({ news }));
    const running = new Subscription(() => this.#loader?.cancel());
    response.writeHead(200, { "Content-Type": "application/octet-stream" }).once("close", () => thread.stop());
    let fault: unknown;
    try {
      const isPipe = typeof source !== "string";
      if (isPipe && source.ended) throw new InputError(source.ended);
      const input = isPipe ? ringFor(source.input) : { ...threadInputOf(source), channels: 2, gather: true };
      const latency = LATENCY_SECONDS[isPipe ? "pipe" : input.kind === "virtual" ? "system" : "window"];
      const { name, format, caveats } = await thread.open(input, latency, output || "default");
      const { sampleRate, channelNames } = format;
      const { ring, ...layout } = allocateAnalysisInput(format);
      this.#names = channelNames;
      this.#rate$.next(sampleRate);
      const plan = {
        feeds: Math.min(2, channelNames.length),
        outputs: 2,
        filtered: true,
        ring,
        generator: this.#generator.options,
      };
      this.#loader = await thread.plan(plan, NO_ROUTE);
      const send = sender(ring, response);
      running.add(thread.status$.subscribe((status) => tell({ kind: "status", ...status })));
      running.add(
        this.#started.pipe(take(1)).subscribe(() => {
          thread.start();
          running.add(interval(SEND_MS).subscribe(send));
          if (isPipe && input.kind === "ring") running.add(source.listen(input.ring));
        }),
      );
      tell({ kind: "opened", id, name, caveats, input: layout });
      fault = (await thread.ended) ?? new InputError((isPipe && source.ended) || "The input was stopped.");
      send();
    } catch (error) {
      fault = error;
    }
    running.unsubscribe();
    await thread.stop();
    const isGone = fault instanceof DeviceUnavailableError;
    tell({
      kind: "fault",
      reason: isGone ? "unplugged" : "failed",
      message: `${messageOf(fault)}${isGone ? " Earglass goes on when it is back." : ""}`,
    });
    response.end();
  }

  /** The first call starts the sound. */
  steer({ hearing, output, routing, generator, generatorOn }: StreamControl): void {
    const outputs = routing.outputs.length > 0 ? routing.outputs : [0, 1];
    this.#generator$.next(generator);
    this.#generator.on$.next(generatorOn);
    this.#route = {
      hearing,
      output: output || "default",
      mix: stereoMix(this.#names, routing.inputs),
      // The first channel of each pair is a left one.
      sources: Array.from({ length: MAX_DEVICE_CHANNELS }, (_, place) =>
        outputs.includes(place) ? place % 2 : undefined,
      ),
    };
    this.#thread.route(this.#route);
    this.#started.next();
  }

  /** Plays left and right on the chosen channels, past the filter. */
  async play(sides: Block, sampleRate: number, signal: AbortSignal): Promise<void> {
    const { output, sources } = this.#route;
    const silence = new Float32Array(sides[0].length);
    const used = sources.slice(0, sources.findLastIndex((side) => side !== undefined) + 1);
    const sound = used.map((side) => sides[side ?? sides.length] ?? silence);
    if (sound.length === 0) throw new InputError("The input has not started. Try again.");
    if (await play(sound, sampleRate, output, signal))
      throw new InputError("The output broke off. Close other programs, and try again.");
  }

  load(taps: Block): void {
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

/** While the page is behind, the sound waits in the ring, whose writer counts what does not fit. */
function sender(memory: RingMemory, response: ServerResponse): () => void {
  const ring = new RingReader(memory);
  const room = allocateBlock(memory.channelCount, PARCEL_FRAMES);
  return () => {
    while (response.writableLength < memory.buffer.byteLength / 4 && (ring.atMark || ring.available > 0))
      response.write(
        pack(
          ring.atMark ? { mark: ring.takeMark() } : { block: sliceBlock(room, 0, ring.read(room, 0, PARCEL_FRAMES)) },
        ),
      );
  };
}
