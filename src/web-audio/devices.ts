import { exhaustMap, filter, type Observable, skipWhile, timer } from "rxjs";

/**
 * Earglass identifies devices by their labels, because their ids change with the page's port. The list is empty until
 * the user has allowed the microphone.
 */
export async function namedDevices(kind: "audioinput" | "audiooutput"): Promise<MediaDeviceInfo[]> {
  const devices = await navigator.mediaDevices.enumerateDevices();
  return devices.filter(
    (device) => device.kind === kind && device.label && !["default", "communications"].includes(device.deviceId),
  );
}

export async function deviceLabels(direction: "input" | "output"): Promise<string[]> {
  return [...new Set((await namedDevices(`audio${direction}`)).map(({ label }) => label))];
}

/** An empty label selects the default output. If the device is unavailable, mutes the sound and resolves to false. */
export async function chooseOutput(context: AudioContext, label: string): Promise<boolean> {
  // The standard types do not have `setSinkId` yet.
  const routed = context as AudioContext & {
    sinkId?: unknown;
    setSinkId?(id: string | { type: "none" }): Promise<void>;
  };
  const id = label && (await namedDevices("audiooutput")).find((device) => device.label === label)?.deviceId;
  if (id === (routed.sinkId ?? "")) return true;
  try {
    await routed.setSinkId?.(id ?? { type: "none" });
    return id !== undefined && routed.setSinkId !== undefined;
  } catch {
    return false;
  }
}

/** Returns a sentence to append to any message about a denied microphone. */
export const microphonePermissionHint = (): string =>
  navigator.userAgent.includes("Macintosh")
    ? " On macOS, that permission belongs to the terminal that started Earglass: allow the terminal under Privacy & Security, Microphone."
    : "";

export const canChooseOutput = (): boolean => "setSinkId" in AudioContext.prototype;

const CHECK_MS = 3000;

/** Emits repeatedly while the browser lists no device after it has listed some. Its sound server has then gone away. */
export function soundServerLost(): Observable<unknown> {
  return timer(0, CHECK_MS).pipe(
    exhaustMap(() => navigator.mediaDevices.enumerateDevices()),
    skipWhile(({ length }) => length === 0),
    filter(({ length }) => length === 0),
  );
}
