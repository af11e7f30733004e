import { setTimeout as sleep } from "node:timers/promises";
import type { Block } from "../dsp/block.ts";
import { concatBlocks } from "../dsp/block.ts";
import type { Warn } from "../input-error.ts";
import { InputError } from "../input-error.ts";
import { openDeviceInput } from "./device-input.ts";
import { play } from "./play.ts";

/** For the sound to come round, and for a loss at its end to show. */
const AFTER_MS = 800;

/** One channel of what the input hears while the sound, which is at the input's rate, plays. Any break is refused. */
export async function playAndRecord(
  sound: Block,
  output: string,
  { id, channel }: { id: string; channel: number },
  warn: Warn,
  signal: AbortSignal,
): Promise<Float32Array> {
  const stop = new AbortController();
  signal.addEventListener("abort", () => stop.abort());
  const input = await openDeviceInput(`device:${id}`, warn, stop.signal);
  const heard: Block[] = [];
  let playing: Promise<number> | undefined;
  let lastAt = performance.now();
  for await (const block of input.blocks) {
    heard.push([block[channel].slice()]);
    lastAt = performance.now();
    if (playing) continue;
    playing = play(sound, input.sampleRate, output, stop.signal);
    playing
      .then(
        () => sleep(AFTER_MS),
        () => {},
      )
      .finally(() => stop.abort());
  }
  const wasHeardOut = performance.now() - lastAt < AFTER_MS;
  const underruns = await playing;
  if (signal.aborted) throw new InputError("The measurement was stopped.");
  if (input.losses?.dropped || !wasHeardOut || underruns)
    throw new InputError(
      `${underruns ? "The output" : input.name} broke off during the sweep. Close other programs, and measure again.`,
    );
  return concatBlocks(heard)[0];
}
