import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { BehaviorSubject, type Observable } from "rxjs";
import type { Launch } from "../formats/launch.ts";
import { parseSettings } from "../formats/settings.ts";
import { InputError, messageOf } from "../input-error.ts";
import { admit, HttpError, RESPONSE_HEADERS, readBody, send, sendJson } from "./http.ts";
import { describeFile, sendFileRange } from "./launch-file.ts";
import { BUILT_PAGE, loadPageFiles } from "./page-files.ts";
import { SettingsStore } from "./settings-store.ts";
import { causeOf } from "./system-errors.ts";

export interface HostOptions {
  readonly library: string;
  readonly port?: number;
  /** An audio file for the page to play. */
  readonly file?: string;
  readonly pageFolder?: string;
}

export interface Host {
  /** The whole address, secret included. */
  readonly url: string;
  /** How many windows have the page open. */
  readonly openPages$: Observable<number>;
  close(): Promise<void>;
}

type Route = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

/** Tried first, because browsers remember the microphone permission by port. */
const USUAL_PORT = 24816;
const MAX_SETTINGS_BYTES = 1 << 20;

export async function startHost({ library, port, file, pageFolder = BUILT_PAGE }: HostOptions): Promise<Host> {
  const secret = randomBytes(24).toString("base64url");
  const files = await loadPageFiles(pageFolder);
  const store = new SettingsStore(library);
  const openPages$ = new BehaviorSubject(0);

  const routes: Record<string, Route> = {
    "GET launch": async (_, response) => {
      const launch: Launch = {
        ...(await store.load()),
        file: file === undefined ? undefined : await describeFile(file),
      };
      sendJson(response, launch);
    },
    "GET file": (request, response) => sendFileRange(file, request, response),
    "PUT settings": async (request, response) => {
      const settings = parseSettings((await readBody(request, MAX_SETTINGS_BYTES)).toString());
      if (typeof settings === "string") throw new HttpError(400, "These are not settings of this Earglass.");
      await store.save(settings);
      response.writeHead(204).end();
    },
    // Held open by each page, so that either side notices when the other goes away.
    "GET presence": (_, response) => {
      response.writeHead(200, { "Content-Type": "text/event-stream" }).write(": open\n\n");
      openPages$.next(openPages$.value + 1);
      response.once("close", () => openPages$.next(openPages$.value - 1));
    },
  };

  const server = createServer(async (request, response) => {
    for (const [name, value] of Object.entries(RESPONSE_HEADERS)) response.setHeader(name, value);
    try {
      const path = admit(request, portOf(server), secret);
      const route = routes[`${request.method} ${path}`];
      const page = request.method === "GET" ? files.get(path || "index.html") : undefined;
      if (route) await route(request, response);
      else if (page) send(response, 200, page.type, page.body);
      else throw new HttpError(404, "Earglass has no such page.");
    } catch (error) {
      response.setHeader("Connection", "close");
      send(response, error instanceof HttpError ? error.status : 500, "text/plain; charset=utf-8", messageOf(error));
    }
  });

  await listen(server, port ?? USUAL_PORT).catch((error) => {
    if (port === undefined) return listen(server, 0);
    throw new InputError(`Port ${port} cannot be used: ${causeOf(error)}. Choose another, or leave out --port.`);
  });
  return {
    url: `http://127.0.0.1:${portOf(server)}/${secret}/`,
    openPages$,
    async close() {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}

const listen = (server: Server, port: number) => once(server.listen(port, "127.0.0.1"), "listening");
const portOf = (server: Server): number => (server.address() as AddressInfo).port;
