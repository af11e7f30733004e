import { existsSync } from "node:fs";
import { openAudioInput } from "../../devices/audio-input.ts";
import { findDevice } from "../../devices/device-list.ts";
import { withBackend } from "../../devices/open-backend.ts";
import { SharedPipe } from "../../devices/shared-pipe.ts";
import { deviceIdOf, isDevice, STANDARD_INPUT, virtualNameOf } from "../../formats/devices.ts";
import type { LaunchOptions } from "../../host/routes.ts";
import { InputError } from "../../input-error.ts";
import { checkSampleRate, RANGES } from "../../option-ranges.ts";
import { warn } from "../process/terminal.ts";

/**
 * Returns the window's source. An input that the window could not play is refused on the terminal, before a window
 * opens.
 */
export async function checkPlayable(path: string): Promise<Pick<LaunchOptions, "file" | "device" | "pipe">> {
  if (path === STANDARD_INPUT) return { device: path, pipe: await openPipe() };
  if (isDevice(path)) {
    await withBackend(
      async (backend) => virtualNameOf(path) ?? (await findDevice(backend, "input", deviceIdOf(path) ?? "")),
    );
    return { device: path };
  }
  if (/^[a-z]+$/.test(path) && !existsSync(path))
    throw new InputError(`"${path}" is neither a command nor a file. See earglass --help.`);
  for await (const _ of (await openAudioInput(path, warn)).blocks) break;
  return { file: path };
}

async function openPipe(): Promise<SharedPipe> {
  const input = await openAudioInput(STANDARD_INPUT, warn);
  const { name, sampleRate, channelNames } = input;
  const { max } = RANGES.windowChannelCount;
  try {
    checkSampleRate(name, sampleRate, RANGES.windowSampleRate, "the window");
    if (channelNames.length > max)
      throw new InputError(
        `${name} has ${channelNames.length} channels, but the window can show up to ${max}. Use earglass analyze on it.`,
      );
  } catch (error) {
    // An open pipe would keep the program waiting for its writer.
    process.stdin.destroy();
    throw error;
  }
  return new SharedPipe(input);
}
