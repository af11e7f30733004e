/** Chooses the audio back end. No other file imports one. */

import { InputError, messageOf } from "../input-error.ts";
import { type AudioBackend, DeviceUnavailableError } from "./backend.ts";

export type OpenBackend = () => Promise<AudioBackend>;

/** A back end's code is loaded only when it is needed, and only on the systems where it can run. */
export const openBackend: OpenBackend = async () => {
  if (process.platform === "linux") return (await import("./pulse/pulse-backend.ts")).PulseBackend.open();
  throw new InputError(
    'Devices are opened directly only on Linux. Pipe one in from ffmpeg or SoX, with "-" as the input.',
  );
};

/** Opens a back end for the duration of `use`. */
export async function withBackend<Result>(
  use: (backend: AudioBackend) => Promise<Result>,
  open = openBackend,
): Promise<Result> {
  const backend = await open();
  return use(backend)
    .catch(rethrowAsDeviceError)
    .finally(() => backend.close());
}

/** An error that is not Earglass's own comes from a connection that has broken, so it is worth another attempt. */
export function rethrowAsDeviceError(error: unknown): never {
  throw error instanceof InputError
    ? error
    : new DeviceUnavailableError(`The sound server failed: ${messageOf(error)}.`);
}
