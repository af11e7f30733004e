import { exhaustMap, filter, type Observable, skipWhile, timer } from "rxjs";

/** Devices are known by their labels, since their ids change with the page's port. There are none without permission. */
export async function namedDevices(kind: "audioinput" | "audiooutput"): Promise<MediaDeviceInfo[]> {
  const devices = await navigator.mediaDevices.enumerateDevices();
  return devices.filter(
    (device) => device.kind === kind && device.label && !["default", "communications"].includes(device.deviceId),
  );
}

export async function deviceLabels(kind: "audioinput" | "audiooutput"): Promise<string[]> {
  return [...new Set((await namedDevices(kind)).map(({ label }) => label))];
}

/** An empty label is the system's default. Returns false, and goes silent, where the device is not to be had. */
export async function chooseOutput(context: AudioContext, label: string): Promise<boolean> {
  // The standard types do not have this yet.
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

/** A sentence to add to any about a microphone that is withheld. */
export const microphonePermissionHint = (): string =>
  navigator.userAgent.includes("Macintosh")
    ? " On macOS, that permission belongs to the terminal that started Earglass: allow the terminal under Privacy & Security, Microphone."
    : "";

export const canChooseOutput = (): boolean => "setSinkId" in AudioContext.prototype;

const CHECK_MS = 3000;

/** Emits again and again while the browser, which once listed devices, lists none at all: its sound server has gone. */
export function soundServerLost(): Observable<unknown> {
  return timer(0, CHECK_MS).pipe(
    exhaustMap(() => navigator.mediaDevices.enumerateDevices()),
    skipWhile(({ length }) => length === 0),
    filter(({ length }) => length === 0),
  );
}
