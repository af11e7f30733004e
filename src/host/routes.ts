/**
 * The requests that the page can make. A route's key is a method and a path, in which `*` stands for one more path
 * segment.
 */

import { BehaviorSubject, Subject } from "rxjs";
import type { SharedPipe } from "../devices/shared-pipe.ts";
import type { Filter } from "../filter/filter.ts";
import { storeFilter } from "../formats/filters/stored-filter.ts";
import type { LaunchConfig } from "../formats/launch.ts";
import { parseSettings } from "../formats/settings.ts";
import { parseChangedPaths } from "../formats/settings-changes.ts";
import { FilterStore } from "./filter-store.ts";
import { HttpError, type RouteHandler, readBody, readText, send, sendJson } from "./http.ts";
import { ServedFiles } from "./served-files.ts";
import { SettingsStore } from "./settings-store.ts";
import { snapshotRoutes } from "./snapshot-routes.ts";
import { SnapshotStore } from "./snapshot-store.ts";
import { streamRoutes } from "./stream-routes.ts";

export interface LaunchOptions {
  readonly library: string;
  /** An audio file for the page to play. */
  readonly file?: string;
  /** A device for the page to open instead of a file, or "-" for `pipe`. */
  readonly device?: string;
  readonly pipe?: SharedPipe;
  /** This filter runs instead of the stored one. The stored filter is overwritten only when the user edits this one. */
  readonly filter?: Filter;
  readonly monitor?: boolean;
}

export interface PageConnections {
  /** The number of pages that are connected. */
  readonly open: number;
  /**
   * Whether a page has reported that it is closing. A dropped connection alone does not show this, because connections
   * also drop when the machine sleeps.
   */
  readonly left: boolean;
}

const MAX_JSON_BYTES = 1 << 24;
const MAX_IMPULSE_BYTES = 1 << 27;

/** Returns the routes, the events that pages report through them, and a function that releases their files and devices. */
export async function createRoutes(options: LaunchOptions) {
  const pages$ = new BehaviorSubject<PageConnections>({ open: 0, left: false });
  const soundLost$ = new Subject<void>();
  const files = new ServedFiles();
  const streams = streamRoutes(options.pipe);
  const { library, monitor, device } = options;
  const file = options.file === undefined ? undefined : await files.add(options.file);
  const settingsStore = new SettingsStore(library);
  const filters = new FilterStore(library);
  const filter = options.filter && (await storeFilter(options.filter, (wav) => filters.saveImpulse(wav)));

  const routes: Record<string, RouteHandler> = {
    ...streams.routes,
    ...snapshotRoutes(new SnapshotStore(library)),
    "GET launch": async (_, response) => {
      const { settings, problem } = await settingsStore.load();

      sendJson(response, { settings, filter, problem, file, device, monitor } satisfies LaunchConfig);
    },
    "GET files/*": (request, response, id) => files.sendRange(id, request, response),
    "POST files/*": async (request, response, name) => sendJson(response, await files.addUpload(request, name)),
    "PUT settings": async (request) => {
      const text = await readText(request, MAX_JSON_BYTES);
      const settings = parseSettings(text);
      if (typeof settings === "string")
        throw new HttpError(400, "This version of Earglass cannot read those settings.");
      await settingsStore.save(settings, parseChangedPaths(text));
    },
    "POST impulses": async (request, response) =>
      sendJson(response, await filters.saveImpulse(await readBody(request, MAX_IMPULSE_BYTES))),
    "GET impulses/*": async (_, response, id) => send(response, 200, "audio/wav", await filters.loadImpulse(id)),
    "GET presets": async (_, response) => sendJson(response, await filters.listPresets()),
    "POST presets": async (request) => filters.savePreset(await readText(request, MAX_JSON_BYTES)),
    "DELETE presets/*": (_request, _response, id) => filters.deletePreset(id),
    "POST sound-lost": () => soundLost$.next(),
    // Each page holds this request open, so that the page and the host each notice when the other side goes away.
    "GET presence": (_, response) => {
      response.writeHead(200, { "Content-Type": "text/event-stream" }).write("retry: 500\n\n");
      pages$.next({ open: pages$.value.open + 1, left: false });
      response.once("close", () => pages$.next({ ...pages$.value, open: pages$.value.open - 1 }));
    },
    "POST leaving": () => pages$.next({ ...pages$.value, left: true }),
  };
  return { routes, pages$, soundLost$, release: () => Promise.all([files.close(), streams.close()]) };
}
