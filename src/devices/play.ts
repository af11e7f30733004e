import type { Block } from "../dsp/block.ts";
import { defaultChannelNames } from "../dsp/channels.ts";
import { InputError } from "../input-error.ts";
import type { DuplexStatus } from "../live/duplex/stream-protocol.ts";
import { findDevice } from "./device-list.ts";
import { DeviceThread, ringRequest } from "./device-thread.ts";
import { withBackend } from "./open-backend.ts";
import type { ChannelRoute } from "./thread/session-output.ts";

const LATENCY_SECONDS = 0.25;

/**
 * Plays a sound bit for bit, and resolves to the number of underruns. By default, each channel plays on the output's
 * channel of the same number.
 */
export async function play(
  sound: Block,
  sampleRate: number,
  output: string,
  signal: AbortSignal,
  channels: readonly ChannelRoute[] = sound.map((_, channel) => ({ from: channel, to: channel })),
): Promise<number> {
  const input = ringRequest({ name: "The sound", sampleRate, channelNames: defaultChannelNames(sound.length) });
  const mix = sound.map((_, row) => sound.map((_, column) => Number(row === column)));
  const thread = new DeviceThread(signal);
  await thread.open(input, LATENCY_SECONDS);
  await thread.configure(
    { filterInputs: sound.length, outputs: sound.length, hasConvolver: false, cannotFeedBack: true },
    { monitorMode: "source", output, mix, channels },
  );
  let status: DuplexStatus | undefined;
  void thread.feed(input.ring, [sound]);
  await thread.run((latest) => {
    if (status?.outputFault === undefined) status = latest;
    if (latest.outputFault) thread.stop();
  });
  if (status?.outputFault) throw new InputError(status.outputFault);
  return status?.underruns ?? 0;
}

/**
 * Runs `measure` while no other Earglass process measures on this output, and otherwise rejects with an InputError.
 * A second sweep would pass for an echo in the room, so the recording itself cannot reveal it.
 */
export function withOutputClaimed<Result>(output: string, measure: () => Promise<Result>): Promise<Result> {
  return withBackend(async (backend) => {
    const device = await findDevice(backend, "output", output);
    if ((await backend.claimOutput?.(device)) === false)
      throw new InputError(
        `Another measurement is playing on ${device.label}, and the two would spoil each other. Wait until it has finished.`,
      );
    return measure();
  });
}
