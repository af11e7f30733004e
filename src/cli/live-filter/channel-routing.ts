/** Decides which channels of the input go through the filter, and on which channels of the output they play. */

import { formatCount } from "../../charts/readouts.ts";
import type { AudioDevice } from "../../devices/backend.ts";
import type { InputInfo } from "../../devices/thread/device-session.ts";
import type { OutputRouting } from "../../devices/thread/session-output.ts";
import type { Block } from "../../dsp/block.ts";
import { defaultChannelNames } from "../../dsp/channels.ts";
import { type Filter, maxLiveTaps } from "../../filter/filter.ts";
import { createRouting } from "../../filter/routing.ts";
import { toFir } from "../../filter/to-fir.ts";
import { parseChannel } from "../../formats/text/typed.ts";
import { InputError } from "../../input-error.ts";
import { channelOf } from "../options/arguments.ts";

export interface ChannelFlags {
  readonly inputChannels?: readonly string[];
  readonly outputChannels?: readonly string[];
}

/** A virtual output has as many channels as the filter has inputs. A mono filter serves all of the output's channels. */
export function virtualChannelCount(filter: Filter, output: AudioDevice, { outputChannels }: ChannelFlags): number {
  const { length } = toFir(filter, output.sampleRate, maxLiveTaps(output.sampleRate)).channels;
  const available = outputChannels?.length ?? output.channels;
  const count = length === 1 ? available : length === 4 && available !== 4 ? 2 : length;
  if (count <= available) return count;
  const destination = outputChannels ? "--output-channels names" : `${output.label} has`;
  throw new InputError(
    `${filter.name} needs ${formatCount(count, "channel")}, but ${destination} only ${available}. Use a filter with fewer channels, or play on more.`,
  );
}

export function routeChannels(input: InputInfo, taps: Block, output: AudioDevice, flags: ChannelFlags): OutputRouting {
  const { channelNames } = input.format;
  const inputs = flags.inputChannels?.map((text) => channelOf(text, channelNames, input.name)) ?? [
    ...channelNames.keys(),
  ];
  const chosen = flags.outputChannels?.map(
    (text) =>
      parseChannel(text, output.channelNames) ?? channelOf(text, defaultChannelNames(output.channels), output.label),
  );
  if (chosen && new Set(chosen).size < chosen.length)
    throw new InputError("--output-channels names a channel twice. Name each once.");
  const available = chosen?.length ?? output.channels;
  const { outputs } = createRouting(taps, inputs.length, inputs.length === 1 ? Math.min(2, available) : 1);
  if (outputs > available || (chosen && outputs < available))
    throw new InputError(
      `The filtered sound has ${formatCount(outputs, "channel")}, for ${available} of ${output.label}. Choose with --input-channels and --output-channels.`,
    );
  // Unless the user picks channels, each channel goes to the loudspeaker that it is named after.
  const speakers = flags.inputChannels || outputs !== inputs.length ? defaultChannelNames(outputs) : channelNames;
  return {
    monitorMode: "source",
    output: output.id,
    mix: inputs.map((channel) => channelNames.map((_, each) => Number(each === channel))),
    channels: speakers.map((speaker, from) => (chosen ? { from, to: chosen[from] } : { from, to: from, speaker })),
  };
}
