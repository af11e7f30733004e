/** The presets are the files `filters/*.json` in the library folder. */

import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { causeOf } from "../devices/system-errors.ts";
import { writeWhole } from "../devices/write-file.ts";
import type { Preset } from "../formats/filters/preset.ts";
import { parsePreset, serializePreset } from "../formats/filters/preset.ts";
import { InputError } from "../input-error.ts";
import type { RouteHandler } from "./http.ts";
import { HttpError, readBody, sendJson } from "./http.ts";

const MAX_PRESET_BYTES = 1 << 24;
const FILE = /^[\w-]+\.json$/;

export function presetRoutes(library: string): Record<string, RouteHandler> {
  const folder = join(library, "filters");
  const refuse = (error: unknown) => {
    throw new InputError(
      `The presets in ${folder} cannot be changed: ${causeOf(error)}. Choose another folder with --library.`,
    );
  };
  return {
    "GET presets": async (_, response) => {
      const names = (await readdir(folder).catch(() => [])).filter((name) => FILE.test(name));
      const read = async (id: string): Promise<Preset> => ({
        id,
        filter: parsePreset(await readFile(join(folder, id), "utf8").catch(() => "")),
      });
      sendJson(response, await Promise.all(names.map(read)));
    },
    // It replaces the one of the same name. A user's text never enters a file's name.
    "POST presets": async (request, response) => {
      const filter = parsePreset((await readBody(request, MAX_PRESET_BYTES)).toString());
      if (filter === undefined) throw new HttpError(400, "This is not a filter of this Earglass.");
      const path = join(folder, `${createHash("sha256").update(filter.name).digest("hex").slice(0, 32)}.json`);
      await mkdir(folder, { recursive: true })
        .then(() => writeWhole(path, serializePreset(filter), { durable: true }))
        .catch(refuse);
      response.writeHead(204).end();
    },
    "DELETE presets/*": async (_, response, id) => {
      if (!FILE.test(id)) throw new HttpError(404, "There is no such preset.");
      await rm(join(folder, id), { force: true }).catch(refuse);
      response.writeHead(204).end();
    },
  };
}
