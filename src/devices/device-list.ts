/** Lists the devices, and finds the one that a user has named. */

import type { Device } from "../formats/devices.ts";
import { quoted } from "../formats/text/lines.ts";
import { InputError } from "../input-error.ts";
import { type AudioBackend, type AudioDevice, DeviceUnavailableError } from "./backend.ts";
import { withBackend } from "./open-backend.ts";

/** Returns the devices with only the fields that `earglass devices --json` prints. */
export async function listDevices(): Promise<Device[]> {
  const devices = await withBackend((backend) => backend.listDevices());
  return devices.map(({ id, label, direction, sampleRate, channels, systemAudio }) => {
    return { id, label, direction, sampleRate, channels, systemAudio };
  });
}

/**
 * Finds a device by its id or its label. "default" is the system's default device, and "system" is the default output.
 * An output that is named as an input stands for its monitor.
 */
export async function findDevice(
  backend: AudioBackend,
  direction: Device["direction"],
  name: string,
): Promise<AudioDevice> {
  const all = await backend.listDevices();
  const defaultId = (side: string) => all.find((device) => device.isDefault && device.direction === side)?.id ?? "";
  const id = name === "system" ? defaultId("output") : name === "default" ? defaultId(direction) : name;
  const candidates = all.filter((device) => device.direction === direction);
  const found =
    candidates.find((device) => device.id === id) ??
    candidates.find(({ monitorOf }) => monitorOf === id) ??
    candidates.find(({ label }) => label === name);
  if (found) return found;
  if (all.some((device) => device.id === name))
    throw new InputError(`${quoted(name)} is not an ${direction}. See earglass devices.`);
  throw notConnectedError(direction, name);
}

export const notConnectedError = (direction: Device["direction"], name: string): DeviceUnavailableError =>
  new DeviceUnavailableError(`The ${direction} ${quoted(name)} is not connected. Plug it in, or see earglass devices.`);
