import * as v from "valibot";
import { parseSnapshot, SummarySchema } from "../formats/snapshot/schema.ts";
import { MAX_TEXT_BYTES } from "../formats/text/lines.ts";
import { HttpError, type RouteHandler, readBody, send, sendJson } from "./http.ts";
import type { SnapshotStore } from "./snapshot-store.ts";

const LabelsSchema = v.pipe(v.string(), v.parseJson(), v.pick(SummarySchema, ["name", "note", "colour"]));
const MAX_LABEL_BYTES = 1 << 20;

export function snapshotRoutes(store: SnapshotStore): Record<string, RouteHandler> {
  const setDeleted =
    (deleted: boolean): RouteHandler =>
    async (_, response, id) => {
      await store.setDeleted(id, deleted);
      response.writeHead(204).end();
    };
  return {
    "GET snapshots": async (request, response) => {
      const query = new URLSearchParams(request.url?.split("?")[1]);
      sendJson(response, await store.list(Number(query.get("limit")) || 50, query.get("search") ?? ""));
    },
    "GET snapshots/*": async (_, response, id) => send(response, 200, "application/json", await store.readBytes(id)),
    "GET series/*": async (_, response, id) => sendJson(response, await store.members(id)),
    // The page names a snapshot, so a save that is tried again after a lost answer makes no second copy.
    "PUT snapshots/*": async (request, response, id) => {
      const snapshot = parseSnapshot((await readBody(request, MAX_TEXT_BYTES)).toString(), "The request");
      if (!(await store.has(id))) await store.save(id, snapshot);
      response.writeHead(204).end();
    },
    "PATCH snapshots/*": async (request, response, id) => {
      const labels = v.safeParse(LabelsSchema, (await readBody(request, MAX_LABEL_BYTES)).toString());
      if (!labels.success) throw new HttpError(400, "Only a name, a note and a colour can be changed.");
      await store.relabel(id, labels.output);
      response.writeHead(204).end();
    },
    "PUT deleted/*": setDeleted(true),
    "DELETE deleted/*": setDeleted(false),
  };
}
