/** The live filter with no window. It plays on a device, or writes a stream. */

import type { AudioInput } from "../../api/audio-input.ts";
import { DeviceUnavailableError } from "../../devices/backend.ts";
import { findDevice } from "../../devices/device-list.ts";
import { DeviceThread, deviceRequest, ringRequest } from "../../devices/device-thread.ts";
import { withBackend } from "../../devices/open-backend.ts";
import { allocateBlock, type Block } from "../../dsp/block.ts";
import { defaultChannelNames } from "../../dsp/channels.ts";
import { Convolver } from "../../filter/convolver/convolver.ts";
import { FilterLoader } from "../../filter/convolver/loader.ts";
import { Limiter } from "../../filter/limiter.ts";
import { delaySamples } from "../../filter/response.ts";
import { createRouting } from "../../filter/routing.ts";
import { isDevice } from "../../formats/devices.ts";
import { InputError } from "../../input-error.ts";
import { HOWL_MESSAGE } from "../../live/graph/howl-guard.ts";
import { liveCapacity } from "../../live/graph/signal-graph.ts";
import { reconnect } from "../../live/reconnect.ts";
import { openInput, stopSignal } from "../input/open-input.ts";
import { say, warn } from "../process/terminal.ts";
import { type ChannelFlags, routeChannels, virtualChannelCount } from "./channel-routing.ts";
import { LiveReport } from "./live-report.ts";
import { liveTaps, type WatchedFilter } from "./watched-filter.ts";

export interface LiveOptions extends ChannelFlags {
  readonly latency?: number;
  readonly duration?: number;
}

/** A pipe delivers its samples in larger chunks than a device does. */
const LATENCY_SECONDS = { device: 0.028, pipe: 0.2 };
const STREAM_BLOCK_FRAMES = 1024;

/** Runs until the user stops it, or until a file or a pipe ends. A device that is lost is reopened when it returns. */
export async function filterToDevice(
  inputPath: string,
  outputName: string,
  filter: WatchedFilter,
  options: LiveOptions,
): Promise<void> {
  const stop = new AbortController();
  stopSignal().addEventListener("abort", () => stop.abort());
  const stream = isDevice(inputPath) ? undefined : await openInput(inputPath, warn, options.duration);
  const report = new LiveReport();
  let state: "starting" | "running" | "waiting" = "starting";

  async function run(): Promise<void> {
    const output = await withBackend(async (backend) => {
      await backend.removeAbandonedOutputs?.();
      return findDevice(backend, "output", outputName);
    });
    let request = stream ? ringRequest(stream) : deviceRequest(inputPath);
    if (request.kind === "virtual")
      request = { ...request, channels: virtualChannelCount(filter.filterFor(), output, options) };
    const thread = new DeviceThread(stop.signal);
    try {
      const input = await thread.open(
        request,
        options.latency ?? LATENCY_SECONDS[stream ? "pipe" : "device"],
        output.id,
      );
      const { sampleRate } = input.format;
      const { inputChannels } = options;
      const channelNames = inputChannels ? defaultChannelNames(inputChannels.length) : input.format.channelNames;
      const taps = liveTaps(filter.filterFor(channelNames), sampleRate);
      const routing = routeChannels(input, taps, output, options);
      const config = { filterInputs: routing.mix.length, outputs: routing.channels.length, hasConvolver: true };
      const loader = await thread.configure(config, routing);
      if (loader) filter.attach(loader, { sampleRate, channelNames }, taps);
      if (request.kind === "virtual") say(`Choose the output "${input.name}" in your player or in the sound settings.`);
      if (stream && request.kind === "ring")
        thread.feed(request.ring, withTail(stream.blocks, taps[0].length - 1)).catch((error) => stop.abort(error));
      else if (options.duration && state === "starting")
        setTimeout(() => stop.abort(), 1000 * options.duration).unref();
      state = "running";
      report.restart(delaySamples(taps) / sampleRate);
      await thread.run((status) => {
        if (status.feedback === "howled") stop.abort(new InputError(`${HOWL_MESSAGE} Then start the filter again.`));
        else if (status.feedback)
          stop.abort(new InputError(`${status.outputFault} To filter what is playing, use virtual:NAME as the input.`));
        else report.update(status);
      });
    } finally {
      await thread.stop();
    }
  }

  try {
    await reconnect(run, stop.signal, (error) => {
      if (stream || state === "starting" || !(error instanceof DeviceUnavailableError)) throw error;
      if (state === "running") warn(`${error.message} Earglass goes on when it is back.`);
      state = "waiting";
    });
    if (stop.signal.reason instanceof InputError) throw stop.signal.reason;
  } finally {
    if (inputPath === "-") process.stdin.destroy();
  }
  report.printSummary("Played");
}

/** Appends `frames` of silence, during which the filter's tail comes out. */
async function* withTail(blocks: AsyncIterable<Block>, frames: number): AsyncGenerator<Block> {
  let channelCount = 0;
  for await (const block of blocks) {
    channelCount = block.length;
    yield block;
  }
  if (frames > 0) yield allocateBlock(channelCount, frames);
}

/** Filters each block as soon as it arrives, with no added latency. The filter's tail follows the last block. */
export function filterAsItComes(
  input: AudioInput,
  filter: WatchedFilter,
  limited: boolean,
): { outputs: number; blocks: AsyncIterable<Block> } {
  const { sampleRate } = input;
  const taps = liveTaps(filter.filterFor(input.channelNames), sampleRate);
  const { inputs, outputs } = createRouting(taps, input.channelNames.length);
  const convolver = new Convolver(
    liveCapacity({ sampleRate, blockFrames: STREAM_BLOCK_FRAMES, filterInputs: inputs, outputs }),
  );
  const loader = new FilterLoader(convolver.memory);
  const limiter = limited ? new Limiter(sampleRate) : undefined;
  filter.attach(loader, input, taps);
  async function* blocks(): AsyncGenerator<Block> {
    try {
      for await (const block of withTail(input.blocks, taps[0].length - 1)) {
        const output = allocateBlock(outputs, block[0].length);
        convolver.process(block, output);
        limiter?.process(output, output);
        yield output;
      }
    } finally {
      filter.detach();
      loader.cancel();
    }
  }
  return { outputs, blocks: blocks() };
}
