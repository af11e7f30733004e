import { Option } from "commander";
import type { AudioInput } from "../../api/audio-input.ts";
import { notEmpty, openAudioInput } from "../../devices/audio-input.ts";
import { type Block, sliceBlock } from "../../dsp/block.ts";
import type { DecoderPool } from "../../formats/audio/decoders.ts";
import { isDevice } from "../../formats/devices.ts";
import type { Warn } from "../../input-error.ts";
import { parseDuration } from "../options/arguments.ts";
import { say } from "../process/terminal.ts";

/** Opens an INPUT argument: a file, standard input or a device. */

export const INPUT_HELP = "an audio file, - for a WAV stream on standard input, or device:ID";

export const durationOption = (): Option =>
  new Option("--duration <time>", "stop after this much of the input, such as 10s").argParser(parseDuration);

/** Returns a signal that aborts on Ctrl-C. From then on, Ctrl-C does not end the program by itself. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => stop.abort());
  return stop.signal;
}

/** Reads at most `seconds` of the input. Without that limit, a device is read until Ctrl-C. */
export async function openInput(
  path: string,
  warn: Warn,
  seconds?: number,
  decoders?: DecoderPool,
): Promise<AudioInput> {
  if (isDevice(path)) {
    const { openDeviceInput } = await import("../../devices/device-input.ts");
    const input = await openDeviceInput(path, warn, stopSignal(), seconds);
    if (seconds === undefined) say(`Listening to ${input.name}. Ctrl-C ends it.`);
    return {
      ...input,
      blocks: notEmpty(input.blocks, `${input.name} sent no samples before the end. Check that it is connected.`),
    };
  }
  const input = await openAudioInput(path, warn, decoders);
  if (seconds === undefined) return input;
  const frames = Math.min(input.frames ?? Number.POSITIVE_INFINITY, Math.round(seconds * input.sampleRate));
  return { ...input, frames, blocks: firstFrames(input.blocks, frames) };
}

async function* firstFrames(blocks: AsyncIterable<Block>, frames: number): AsyncGenerator<Block> {
  let remaining = frames;
  for await (const block of blocks) {
    yield sliceBlock(block, 0, remaining);
    remaining -= block[0].length;
    if (remaining <= 0) return;
  }
}
