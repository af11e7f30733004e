import * as v from "valibot";
import { parseSnapshot, SummarySchema } from "../formats/snapshot/schema.ts";
import { MAX_TEXT_BYTES } from "../formats/text/lines.ts";
import { HttpError, type RouteHandler, readText, send, sendJson } from "./http.ts";
import type { SnapshotStore } from "./snapshot-store.ts";

const LabelsSchema = v.pipe(v.string(), v.parseJson(), v.pick(SummarySchema, ["name", "note", "colour"]));
const MAX_LABEL_BYTES = 1 << 20;

export function snapshotRoutes(store: SnapshotStore): Record<string, RouteHandler> {
  return {
    "GET snapshots": async (request, response) => {
      const query = new URLSearchParams(request.url?.split("?")[1]);
      sendJson(response, await store.list(Number(query.get("limit")) || 50, query.get("search") ?? ""));
    },
    "GET snapshots/*": async (_, response, id) => send(response, 200, "application/json", await store.readBytes(id)),
    "GET series/*": async (_, response, id) => sendJson(response, await store.members(id)),
    // The page chooses the snapshot's id, so a save that is retried after a lost response creates no duplicate.
    "PUT snapshots/*": async (request, _, id) => {
      const snapshot = parseSnapshot(await readText(request, MAX_TEXT_BYTES), "The request");
      if (!(await store.has(id))) await store.save(id, snapshot);
    },
    "PATCH snapshots/*": async (request, _, id) => {
      const labels = v.safeParse(LabelsSchema, await readText(request, MAX_LABEL_BYTES));
      if (!labels.success) throw new HttpError(400, "Only a name, a note and a colour can be changed.");
      await store.relabel(id, labels.output);
    },
    "PUT deleted/*": (_request, _response, id) => store.setDeleted(id, true),
    "DELETE deleted/*": (_request, _response, id) => store.setDeleted(id, false),
  };
}
