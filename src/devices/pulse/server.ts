/** Connects to PulseAudio, or to PipeWire through the same protocol. */

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { PulseAudio } from "pulseaudio.js";
import { InputError } from "../../input-error.ts";
import { DeviceUnavailableError } from "../backend.ts";

/** The protocol's value for a volume of 100 %. */
export const FULL_VOLUME = 0x10000;
const CONNECT_TIMEOUT_MS = 2000;

function socketPath({ PULSE_SERVER, PULSE_RUNTIME_PATH, XDG_RUNTIME_DIR } = process.env): string {
  if (!PULSE_SERVER)
    return join(PULSE_RUNTIME_PATH ?? join(XDG_RUNTIME_DIR ?? `/run/user/${process.getuid?.()}`, "pulse"), "native");
  const path = /(?:^|\s|\})(?:unix:)?(\/\S+)/.exec(PULSE_SERVER)?.[1];
  if (path) return path;
  throw new InputError("PULSE_SERVER names no socket on this machine, and Earglass uses no other. Unset it.");
}

export async function connect(): Promise<PulseAudio> {
  const path = socketPath();
  const { PulseAudio } = await import("pulseaudio.js");
  const server = new PulseAudio({ name: "Earglass" }, undefined, path);
  // Each stream reports a broken connection itself.
  server.on("error", () => {});
  const timeout = sleep(CONNECT_TIMEOUT_MS, null, { ref: false }).then(() => Promise.reject());
  await Promise.race([server.connect(), timeout]).catch(() => {
    server.sock?.destroy();
    throw new DeviceUnavailableError(
      `No sound server answers at ${path}. Start PulseAudio, or PipeWire with pipewire-pulse.`,
    );
  });
  return server;
}

export const isPipeWire = async (server: PulseAudio): Promise<boolean> =>
  /PipeWire/.test((await server.getServerInfo()).name ?? "");
