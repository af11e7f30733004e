/** What the page can ask of the host. A key is a method and a path, and a `*` stands for one more segment. */

import type { BehaviorSubject, Subject } from "rxjs";
import type { Filter } from "../filter/filter.ts";
import { storeFilter } from "../formats/filters/stored-filter.ts";
import type { Launch } from "../formats/launch.ts";
import { parseSettings } from "../formats/settings.ts";
import { HttpError, type Route, readBody, send, sendJson } from "./http.ts";
import { ImpulseStore } from "./impulse-store.ts";
import { describeFile, sendFileRange } from "./launch-file.ts";
import { SettingsStore } from "./settings-store.ts";
import { snapshotRoutes } from "./snapshot-routes.ts";
import { SnapshotStore } from "./snapshot-store.ts";

export interface LaunchOptions {
  readonly library: string;
  /** An audio file for the page to play. */
  readonly file?: string;
  /** Runs in place of the stored filter, which is kept until this one is changed. */
  readonly filter?: Filter;
  readonly monitor?: boolean;
}

const MAX_SETTINGS_BYTES = 1 << 24;
const MAX_IMPULSE_BYTES = 1 << 27;

export async function createRoutes(
  options: LaunchOptions,
  openPages$: BehaviorSubject<number>,
  soundLost$: Subject<void>,
): Promise<Record<string, Route>> {
  const { library, file, monitor } = options;
  const store = new SettingsStore(library);
  const impulses = new ImpulseStore(library);
  const filter = options.filter && (await storeFilter(options.filter, (wav) => impulses.save(wav)));

  return {
    ...snapshotRoutes(new SnapshotStore(library)),
    "GET launch": async (_, response) => {
      const { settings, problem } = await store.load();
      const described = file === undefined ? undefined : await describeFile(file);
      sendJson(response, {
        settings,
        filter,
        problem,
        file: described,
        monitor,
      } satisfies Launch);
    },
    "GET file": (request, response) => sendFileRange(file, request, response),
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
      response.writeHead(200, { "Content-Type": "text/event-stream" }).write(": open\n\n");
      openPages$.next(openPages$.value + 1);
      response.once("close", () => openPages$.next(openPages$.value - 1));
    },
  };
}
