import { once } from "node:events";
import type { Block } from "../dsp/block.ts";
import { defaultChannelNames } from "../dsp/channels.ts";
import { InputError } from "../input-error.ts";
import type { DuplexStatus } from "../live/duplex/stream-protocol.ts";
import { DeviceThread, feed, ringFor } from "./device-thread.ts";

const LATENCY_SECONDS = 0.25;

/** Plays each channel on the output's channel of the same number, bit for bit. Resolves to how often it broke off. */
export async function play(sound: Block, sampleRate: number, output: string, signal: AbortSignal): Promise<number> {
  const input = ringFor({ name: "The sound", sampleRate, channelNames: defaultChannelNames(sound.length) });
  const places = [...sound.keys()];
  const thread = new DeviceThread();
  const stop = new AbortController();
  const abort = () => stop.abort();
  let status: DuplexStatus | undefined;
  thread.status$.subscribe((latest) => {
    status = latest;
    if (latest.outputFault) abort();
  });
  signal.addEventListener("abort", abort);
  thread.ended.then(abort);
  try {
    await thread.open(input, LATENCY_SECONDS);
    const mix = places.map((place) => places.map((each) => Number(each === place)));
    await thread.plan(
      { feeds: sound.length, outputs: sound.length, filtered: false },
      { hearing: "source", output, mix, sources: places },
    );
    const feeding = feed(input.ring, [sound], stop.signal);
    thread.start();
    await feeding;
    if (!stop.signal.aborted) await once(stop.signal, "abort");
  } finally {
    signal.removeEventListener("abort", abort);
    await thread.stop();
  }
  const fault = status?.outputFault ?? (await thread.ended)?.message;
  if (fault) throw new InputError(fault);
  return status?.underruns ?? 0;
}
