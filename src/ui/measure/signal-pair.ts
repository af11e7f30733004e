/** Chooses the two channels that a measurement compares. */

import { channelIndexOf, type Settings } from "../../formats/settings.ts";
import { InputError } from "../../input-error.ts";
import type { Engine } from "../../live/engine.ts";
import { type ChannelAddress, formatOfRole } from "../../live/input.ts";
import type { RunningInput } from "../../live/input-status.ts";

export type ReferenceKind = Settings["measuring"]["reference"];

const input = (index: number): ChannelAddress => ({ role: "input", index });
const PLAYED: ChannelAddress = { role: "reference", index: 0 };

/** Whether Earglass itself plays the reference on the speakers. */
export const playsOnSpeakers = (reference: ReferenceKind): boolean =>
  reference === "sweep" || reference === "generator" || reference === "file";

/** Returns the first input channel that is not the reference. The `chosen` channels are tried first. */
export function measuredIndex(reference: ReferenceKind, chosen: readonly number[]): number {
  return [...chosen, 0, 1].find((index) => index !== channelIndexOf(reference)) ?? 0;
}

/** A sweep needs no reference channel, so both are the input. Throws an InputError if the source lacks the reference. */
export function signalPair(
  reference: ReferenceKind,
  { source, channelsEqual }: RunningInput,
  engine: Pick<Engine, "filter" | "generator">,
  chosen: readonly number[],
): { reference: ChannelAddress; measured: ChannelAddress } {
  const count = formatOfRole(source.input).channelNames.length;
  const inputs = source.kind === "device" ? chosen.filter((index) => index < count) : [];
  if (reference === "filter") {
    if (!engine.filter.running$.value?.fir) throw new InputError("No filter is running. Choose one under Filter.");
    const played = engine.generator.on$.value || (source.kind === "microphone" && source.transport);
    if (!played && inputs.length === 0 && count > formatOfRole(source.input, "filtered").channelNames.length)
      throw new InputError("The filter gets a mix of this input's channels. Play the generator through it instead.");
    return { reference: played ? PLAYED : input(inputs[0] ?? 0), measured: { role: "filtered", index: 0 } };
  }
  const index = channelIndexOf(reference);
  if (index !== undefined) {
    if (count === 1 || channelsEqual)
      throw new InputError("The input does not have two different channels. Choose another reference.");
    if (index >= count) throw new InputError(`The input has no channel ${index + 1}. Choose another reference.`);
    return { reference: input(index), measured: input(measuredIndex(reference, inputs)) };
  }
  if (reference === "file" && !source.transport?.playing)
    throw new InputError("No file is playing. Choose one in the first step.");
  const measured = input(inputs[0] ?? 0);
  return { reference: reference === "sweep" ? measured : PLAYED, measured };
}
