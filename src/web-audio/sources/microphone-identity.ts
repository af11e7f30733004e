/**
 * Finds out which device a microphone's track records, because its readings and its calibration belong to that device.
 *
 * On Linux, Chromium calls the default microphone only "Default". The sound server also moves a running track to another
 * device when the default changes or its own device is unplugged, and Chromium notices that late or never. The host
 * therefore reports the sound server's inputs.
 */

import { filter, firstValueFrom, map, NEVER, Observable, ReplaySubject, type Subscription } from "rxjs";
import type { InputLabels } from "../../formats/devices.ts";
import { type Source, SourceError } from "../../live/audio-system.ts";
import { namedDevices } from "../devices.ts";

/** `lost$` emits as soon as the track may have moved to another device. */
export type TrackIdentity = Pick<Source, "name" | "defaultName" | "lost$">;

export const disconnectedError = (): SourceError =>
  new SourceError("unplugged", "The microphone was disconnected. Earglass goes on when it is back.");

/** The host's reports end when `cleanup` is unsubscribed. */
export async function identifyMicrophone(
  track: MediaStreamTrack,
  isDefault: boolean,
  cleanup: Subscription,
): Promise<TrackIdentity> {
  const inputs$ = new ReplaySubject<InputLabels>(1);
  cleanup.add(hostInputs().subscribe(inputs$));
  const [devices, inputs] = await Promise.all([
    namedDevices("audioinput"),
    firstValueFrom(inputs$, { defaultValue: undefined }),
  ]);
  // A browser with devices of its own, or on another sound server, lists none of the host's inputs.
  const sharesInputs = inputs && (devices.length === 0 || devices.some(({ label }) => inputs.all.includes(label)));
  const isNamed = devices.some(({ label }) => label === track.label);
  const name = isNamed ? track.label : (sharesInputs && inputs.default) || deviceBehind(track, devices);

  const faultIn = (latest: InputLabels) => {
    if (!latest.all.includes(name)) return disconnectedError();
    if (!isDefault || latest.default === inputs?.default) return undefined;
    return new SourceError("unplugged", "The default microphone has changed. Earglass goes on with the new one.");
  };
  return {
    name,
    defaultName: isNamed ? undefined : track.label,
    lost$: inputs?.all.includes(name) ? inputs$.pipe(map(faultIn), filter(Boolean)) : NEVER,
  };
}

/** Returns the label of the one device that the default can be, or else the browser's name for the default. */
function deviceBehind(track: MediaStreamTrack, devices: readonly MediaDeviceInfo[]): string {
  const { groupId } = track.getSettings();
  const candidates = devices.filter((device) => device.groupId === groupId || track.label.endsWith(device.label));
  const [only, another] = candidates.length > 0 ? candidates : devices;
  return only && !another ? only.label : track.label;
}

/** Completes without a value if the host has no sound server. */
function hostInputs(): Observable<InputLabels> {
  return new Observable((subscriber) => {
    const events = new EventSource("inputs");
    events.onmessage = ({ data }) => subscriber.next(JSON.parse(data));
    events.onerror = () => subscriber.complete();
    return () => events.close();
  });
}
