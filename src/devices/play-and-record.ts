import { setTimeout as sleep } from "node:timers/promises";
import { type Block, concatBlocks } from "../dsp/block.ts";
import { InputError, type Warn } from "../input-error.ts";
import { openDeviceInput } from "./device-input.ts";
import { play } from "./play.ts";

/** Recording continues this long after playback, to cover the round-trip latency and to reveal a loss at the end. */
const TAIL_MS = 800;

/** Plays a sound at the input's sample rate, and returns one recorded channel of the input. Rejects after any dropout. */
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
  const recorded: Block[] = [];
  let playing: Promise<number> | undefined;
  let lastBlockAt = performance.now();
  for await (const block of input.blocks) {
    recorded.push([block[channel].slice()]);
    lastBlockAt = performance.now();
    if (playing) continue;
    playing = play(sound, input.sampleRate, output, stop.signal);
    playing
      .then(
        () => sleep(TAIL_MS),
        () => {},
      )
      .finally(() => stop.abort());
  }
  const isComplete = performance.now() - lastBlockAt < TAIL_MS;
  if (signal.aborted) throw new InputError("The measurement was stopped.");
  const underruns = await playing;
  if (input.losses?.dropped || !isComplete || underruns)
    throw new InputError(
      `${underruns ? "The output" : input.name} had a dropout during the sweep. Close other programs, and measure again.`,
    );
  return concatBlocks(recorded)[0];
}
