/** The page's requests to its host. The addresses are relative, so each one includes the launch secret. */

import { distinctUntilChanged, fromEvent, map, merge, type Observable } from "rxjs";
import { type Preset, serializePreset } from "../../formats/filters/preset.ts";
import type { StoredFilter } from "../../formats/filters/stored-filter.ts";
import type { LaunchConfig, ServedFile } from "../../formats/launch.ts";
import { type Settings, serializeSettings } from "../../formats/settings.ts";
import type { SettingPath } from "../../formats/settings-changes.ts";
import type { Listing } from "../../formats/snapshot/listing.ts";
import { parseSnapshot, type Snapshot, SUFFIX, serializeSnapshot } from "../../formats/snapshot/schema.ts";
import type { FileReference } from "../../live/services/file.ts";

export const HOST_GONE = "Earglass is no longer running behind this window, so nothing can be saved. Start it again.";

async function request(route: string, options?: RequestInit): Promise<Response> {
  const response = await fetch(route, options).catch(() => undefined);
  if (response === undefined || response.status === 403) throw new Error(HOST_GONE);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export async function loadLaunch(): Promise<LaunchConfig> {
  return (await request("launch")).json();
}

/**
 * With `keepalive`, a change made just before the window closes still arrives. Browsers allow it only on small
 * requests.
 */
export async function saveSettings(settings: Settings, changed: readonly SettingPath[]): Promise<void> {
  const body = serializeSettings({ ...settings, changed });
  await request("settings", { method: "PUT", body, keepalive: body.length < 30_000 });
}

export const referenceToServed = ({ name, size, content }: ServedFile): FileReference => ({
  name,
  size,
  content: new URL(content, location.href).href,
});

/** Uploads a file that only the host's ffmpeg can decode. */
export async function uploadForDecoding(file: File): Promise<ServedFile> {
  return (await request(pathOf("files", file.name), { method: "POST", body: file })).json();
}

export function reportLeaving(): void {
  request("leaving", { method: "POST", keepalive: true }).catch(() => {});
}

export async function saveImpulse(wav: Uint8Array<ArrayBuffer>): Promise<string> {
  return (await request("impulses", { method: "POST", body: wav })).json();
}

export async function loadImpulse(id: string): Promise<Uint8Array> {
  return new Uint8Array(await (await request(`impulses/${id}`)).arrayBuffer());
}

const pathOf = (route: string, id: string) => `${route}/${encodeURIComponent(id)}`;

export const presets = {
  list: async (): Promise<Preset[]> => (await request("presets")).json(),
  save: (filter: StoredFilter) => request("presets", { method: "POST", body: serializePreset(filter) }),
  delete: (id: string) => request(pathOf("presets", id), { method: "DELETE" }),
};

export const snapshots = {
  list: async (query: { search: string; limit: number }): Promise<Listing> =>
    (await request(`snapshots?${new URLSearchParams({ ...query, limit: `${query.limit}` })}`)).json(),
  members: async (id: string): Promise<string[]> => (await request(pathOf("series", id))).json(),
  read: async (id: string): Promise<Snapshot> =>
    parseSnapshot(await (await request(pathOf("snapshots", id))).text(), id + SUFFIX),
  save: (id: string, snapshot: Snapshot) =>
    request(pathOf("snapshots", id), { method: "PUT", body: serializeSnapshot(snapshot) }),
  relabel: (id: string, labels: Partial<Snapshot>) =>
    request(pathOf("snapshots", id), { method: "PATCH", body: JSON.stringify(labels), keepalive: true }),
  setDeleted: (id: string, deleted: boolean) => request(pathOf("deleted", id), { method: deleted ? "PUT" : "DELETE" }),
};

/** Emits whether the host is reachable. The open connection also shows the host that this window still exists. */
export function watchHost(): Observable<boolean> {
  const events = new EventSource("presence");
  return merge(fromEvent(events, "open"), fromEvent(events, "error")).pipe(
    map(({ type }) => type === "open"),
    distinctUntilChanged(),
  );
}

export async function reportSoundLost(): Promise<void> {
  await request("sound-lost", { method: "POST" });
}
