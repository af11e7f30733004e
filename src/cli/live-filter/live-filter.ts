import { once } from "node:events";
import type { AudioInput } from "../../api/audio-input.ts";
import { formatCount } from "../../charts/readouts.ts";
import { DeviceThread, feed, ringFor, threadInputOf, whenBack } from "../../devices/device-thread.ts";
import type { ServerDevice } from "../../devices/pulse/server.ts";
import { DeviceUnavailableError, feedsBack, findDevice, withServer } from "../../devices/pulse/server.ts";
import { clearAbandoned } from "../../devices/pulse/virtual-output.ts";
import type { Block } from "../../dsp/block.ts";
import { allocateBlock } from "../../dsp/block.ts";
import { defaultChannelNames } from "../../dsp/channels.ts";
import { Convolver } from "../../filter/convolver/convolver.ts";
import { FilterLoader } from "../../filter/convolver/loader.ts";
import { maxLiveTaps } from "../../filter/filter.ts";
import { Limiter } from "../../filter/limiter.ts";
import { delaySamples } from "../../filter/response.ts";
import { createRouting } from "../../filter/routing.ts";
import { toFir } from "../../filter/to-fir.ts";
import type { Device } from "../../formats/devices.ts";
import { isDevice } from "../../formats/devices.ts";
import { InputError } from "../../input-error.ts";
import { HOWL_MESSAGE } from "../../live/graph/howl-guard.ts";
import { liveCapacity } from "../../live/graph/signal-graph.ts";
import { openInput, stopSignal } from "../input/open-input.ts";
import { channelOf } from "../options/arguments.ts";
import { say, warn } from "../process/terminal.ts";
import { LiveReport } from "./live-report.ts";
import { liveTaps, type WatchedFilter } from "./watched-filter.ts";

/** The filter with no window, into a device or a stream. */

export interface LiveOptions {
  readonly latency?: number;
  readonly duration?: number;
  readonly inputChannels?: readonly string[];
  readonly outputChannels?: readonly string[];
}

/** A pipe brings its sound in larger pieces than a device. */
const LATENCY_SECONDS = { device: 0.028, pipe: 0.2 };
const STREAM_BLOCK = 1024;

/** Runs until it is stopped, or an input that is no device ends. */
export async function filterToDevice(
  inputPath: string,
  output: string,
  filter: WatchedFilter,
  options: LiveOptions,
): Promise<void> {
  const stop = new AbortController();
  stopSignal().addEventListener("abort", () => stop.abort());
  const stream = isDevice(inputPath) ? undefined : await openInput(inputPath, warn, options.duration);
  let delay = 0;
  const report = new LiveReport(() => delay);

  async function start(): Promise<DeviceThread> {
    const device = await withServer((server) =>
      clearAbandoned(server).then(() => findDevice(server, "output", output)),
    );
    const places = options.outputChannels?.map((text) =>
      channelOf(text, defaultChannelNames(device.channels), device.label),
    );
    if (places && new Set(places).size < places.length)
      throw new InputError("--output-channels names a channel twice. Name each once.");
    const input = stream ? ringFor(stream) : threadInputOf(inputPath);
    const thread = new DeviceThread();
    try {
      const latency = options.latency ?? LATENCY_SECONDS[stream ? "pipe" : "device"];
      const channels = input.kind === "virtual" ? virtualChannels(filter, device, places) : undefined;
      const { name, format } = await thread.open(
        input.kind === "virtual" ? { ...input, channels } : input,
        latency,
        device.id,
      );
      if (input.kind === "device") await refuseLoop(input.name, device);
      const { sampleRate, channelNames } = format;
      const chosen = options.inputChannels?.map((text) => channelOf(text, channelNames, name)) ?? [
        ...channelNames.keys(),
      ];
      const taps = liveTaps(filter.filter, sampleRate);
      const room = places?.length ?? device.channels;
      const { outputs } = createRouting(taps, chosen.length, chosen.length === 1 ? Math.min(2, room) : 1);
      if (outputs > room || (places && outputs < room))
        throw new InputError(
          `The filtered sound has ${formatCount(outputs, "channel")}, for ${room} of ${device.label}. Choose with --input-channels and --output-channels.`,
        );
      const loader = await thread.plan(
        { feeds: chosen.length, outputs, filtered: true },
        {
          hearing: "source",
          output: device.id,
          mix: chosen.map((channel) => channelNames.map((_, each) => Number(each === channel))),
          sources: Array.from({ length: device.channels }, (_, place) => (places ? places.indexOf(place) : place)),
        },
      );
      if (loader) filter.driveWith(loader, sampleRate, taps);
      thread.ended.then(() => loader?.cancel());
      delay = delaySamples(taps) / sampleRate;
      report.restart();
      thread.status$.subscribe((status) =>
        status.howled
          ? stop.abort(new InputError(`${HOWL_MESSAGE} Then start the filter again.`))
          : report.take(status),
      );
      thread.start();
      if (input.kind === "virtual") say(`Choose the output "${input.name}" in your player or in the sound settings.`);
      if (stream && input.kind === "ring")
        feeding = feed(input.ring, withTail(stream.blocks, taps[0].length - 1), stop.signal);
      return thread;
    } catch (error) {
      await thread.stop();
      throw error;
    }
  }

  let feeding: Promise<void> | undefined;
  let thread: DeviceThread | undefined = await start();
  feeding?.catch((error) => stop.abort(error));
  if (!stream && options.duration) setTimeout(() => stop.abort(), 1000 * options.duration).unref();
  const stopped = (stop.signal.aborted ? Promise.resolve() : once(stop.signal, "abort")).then(() => undefined);
  try {
    while (thread) {
      const fault: InputError | undefined = await Promise.race([thread.ended, stopped]);
      await thread.stop();
      if (fault === undefined) break;
      if (stream || !(fault instanceof DeviceUnavailableError)) throw fault;
      warn(`${fault.message} Earglass goes on when it is back.`);
      thread = await whenBack(start, stop.signal);
    }
    if (stop.signal.reason instanceof InputError) throw stop.signal.reason;
  } finally {
    stop.abort();
    if (inputPath === "-") process.stdin.destroy();
  }
  report.sayState("Played");
}

/** As many as the filter is for, and stereo for one that serves any number. */
function virtualChannels({ filter }: WatchedFilter, device: Device, places?: readonly number[]): number {
  const { length } = toFir(filter, device.sampleRate, maxLiveTaps(device.sampleRate)).channels;
  const room = places?.length ?? device.channels;
  return length === 1 ? room : length === 4 && room !== 4 ? 2 : length;
}

function refuseLoop(input: string, output: ServerDevice): Promise<void> {
  return withServer(async (server) => {
    if (await feedsBack(server, await findDevice(server, "input", input), output))
      throw new InputError(
        `The sound of ${output.label} reaches that input, so the filter would feed back. Choose another output, or use virtual:NAME as the input.`,
      );
  });
}

async function* withTail(blocks: AsyncIterable<Block>, frames: number): AsyncGenerator<Block> {
  let channelCount = 0;
  for await (const block of blocks) {
    channelCount = block.length;
    yield block;
  }
  if (frames > 0) yield allocateBlock(channelCount, frames);
}

/** Each block goes on as it comes, with no delay, and the filter's tail follows the last. */
export function filterAsItComes(
  input: AudioInput,
  filter: WatchedFilter,
  limited: boolean,
): { outputs: number; blocks: AsyncIterable<Block> } {
  const { sampleRate } = input;
  const taps = liveTaps(filter.filter, sampleRate);
  const { inputs, outputs } = createRouting(taps, input.channelNames.length);
  const convolver = new Convolver(liveCapacity({ sampleRate, blockFrames: STREAM_BLOCK, feeds: inputs, outputs }));
  const loader = new FilterLoader(convolver.memory);
  const limiter = limited ? new Limiter(sampleRate) : undefined;
  filter.driveWith(loader, sampleRate, taps);
  async function* blocks(): AsyncGenerator<Block> {
    try {
      for await (const block of withTail(input.blocks, taps[0].length - 1)) {
        const output = allocateBlock(outputs, block[0].length);
        convolver.process(block, output);
        limiter?.process(output, output);
        yield output;
      }
    } finally {
      filter.use = () => {};
      loader.cancel();
    }
  }
  return { outputs, blocks: blocks() };
}
