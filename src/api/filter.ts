import type { Filter } from "../filter/filter.ts";
import { delaySamples } from "../filter/response.ts";
import { createRouting } from "../filter/routing.ts";
import { filterStream } from "../filter/stream.ts";
import type { AudioStream } from "../formats/audio/audio-stream.ts";
import type { Warn } from "../input-error.ts";
import { designFilter } from "./design-filter.ts";

export interface FilterOptions {
  /** Removes the filter's delay and tail, so that the output has the input's length and timing. */
  readonly keepLength?: boolean;
}

/** Convolves a stream with a filter. Returns the number of output channels, and the blocks, which are computed as they are read. */
export function filterAudio(input: AudioStream, filter: Filter, { keepLength }: FilterOptions, note: Warn) {
  const { channels } = designFilter(filter, { sampleRate: input.sampleRate }, note);
  const routing = createRouting(channels, input.channelNames.length);
  const skippedFrames = keepLength ? Math.floor(delaySamples(channels)) : undefined;
  return { outputs: routing.outputs, blocks: filterStream(input.blocks, routing, skippedFrames) };
}
