/** What the page can ask of the host. A key is a method and a path, and a `*` stands for one more segment. */

import type { BehaviorSubject, Subject } from "rxjs";
import type { SharedPipe } from "../devices/shared-pipe.ts";
import type { Filter } from "../filter/filter.ts";
import { storeFilter } from "../formats/filters/stored-filter.ts";
import type { LaunchConfig } from "../formats/launch.ts";
import { parseSettings } from "../formats/settings.ts";
import { HttpError, type RouteHandler, readBody, send, sendJson } from "./http.ts";
import { ImpulseStore } from "./impulse-store.ts";
import type { PlayedFiles } from "./played-files.ts";
import { presetRoutes } from "./preset-routes.ts";
import { SettingsStore } from "./settings-store.ts";
import { snapshotRoutes } from "./snapshot-routes.ts";
import { SnapshotStore } from "./snapshot-store.ts";

export interface LaunchOptions {
  readonly library: string;
  /** An audio file for the page to play. */
  readonly file?: string;
  /** Or a device for it to hear, or "-" for the `pipe`. */
  readonly device?: string;
  readonly pipe?: SharedPipe;
  /** Runs in place of the stored filter, which is kept until this one is changed. */
  readonly filter?: Filter;
  readonly monitor?: boolean;
}

export interface Pages {
  /** How many are connected. */
  readonly open: number;
  /** Whether one has said that it is closing. A connection also drops when the machine goes to sleep. */
  readonly left: boolean;
}

const MAX_SETTINGS_BYTES = 1 << 24;
const MAX_IMPULSE_BYTES = 1 << 27;

export async function createRoutes(
  options: LaunchOptions,
  { pages$, soundLost$, files }: { pages$: BehaviorSubject<Pages>; soundLost$: Subject<void>; files: PlayedFiles },
): Promise<Record<string, RouteHandler>> {
  const { library, monitor, device } = options;
  const file = options.file === undefined ? undefined : await files.add(options.file);
  const store = new SettingsStore(library);
  const impulses = new ImpulseStore(library);
  const filter = options.filter && (await storeFilter(options.filter, (wav) => impulses.save(wav)));

  return {
    ...snapshotRoutes(new SnapshotStore(library)),
    ...presetRoutes(library),
    "GET launch": async (_, response) => {
      const { settings, problem } = await store.load();

      sendJson(response, {
        settings,
        filter,
        problem,
        file,
        device,
        monitor,
      } satisfies LaunchConfig);
    },
    "GET file": (request, response) => files.sendRange(file ? "0" : "", request, response),
    "GET files/*": (request, response, id) => files.sendRange(id, request, response),
    "POST files/*": async (request, response, name) => sendJson(response, await files.addUpload(request, name)),
    "PUT settings": async (request, response) => {
      const settings = parseSettings((await readBody(request, MAX_SETTINGS_BYTES)).toString());
      if (typeof settings === "string") throw new HttpError(400, "These are not settings of this Earglass.");
      await store.save(settings);
      response.writeHead(204).end();
    },
    "POST impulses": async (request, response) =>
      sendJson(response, await impulses.save(await readBody(request, MAX_IMPULSE_BYTES))),
    "GET impulses/*": async (_, response, id) => {
      const wav = await impulses.load(id);
      if (wav === undefined) throw new HttpError(404, "There is no such filter.");
      send(response, 200, "audio/wav", wav);
    },
    "POST sound-lost": (_, response) => {
      soundLost$.next();
      response.writeHead(204).end();
    },
    // Held open by each page, so that either side notices when the other goes away.
    "GET presence": (_, response) => {
      response.writeHead(200, { "Content-Type": "text/event-stream" }).write("retry: 500\n\n");
      pages$.next({ open: pages$.value.open + 1, left: false });
      response.once("close", () => pages$.next({ ...pages$.value, open: pages$.value.open - 1 }));
    },
    "POST leaving": (_, response) => {
      pages$.next({ ...pages$.value, left: true });
      response.writeHead(204).end();
    },
  };
}
