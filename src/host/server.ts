import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import type { Observable } from "rxjs";
import { causeOf } from "../devices/system-errors.ts";
import { InputError, messageOf } from "../input-error.ts";
import { authorize, HttpError, RESPONSE_HEADERS, send } from "./http.ts";
import { BUILT_PAGE, loadPageFiles } from "./page-files.ts";
import { createRoutes, type LaunchOptions, type PageConnections } from "./routes.ts";

export interface Host {
  /** The page's URL, including the secret. */
  readonly url: string;
  readonly pages$: Observable<PageConnections>;
  /** Emits when a page reports that its browser has lost all audio devices. */
  readonly soundLost$: Observable<void>;
  close(): Promise<void>;
}

/** This port is tried first, because browsers remember the microphone permission for each port. */
const DEFAULT_PORT = 24816;

export async function startHost({ port, ...options }: LaunchOptions & { readonly port?: number }): Promise<Host> {
  const secret = randomBytes(24).toString("base64url");
  const pageFiles = await loadPageFiles(BUILT_PAGE);
  const { routes, pages$, soundLost$, release } = await createRoutes(options);

  const server = createServer(async (request, response) => {
    for (const [name, value] of Object.entries(RESPONSE_HEADERS)) response.setHeader(name, value);
    try {
      const path = authorize(request, portOf(server), secret);
      const [, name, segment] = /^([^/]*)(?:\/(.*))?$/s.exec(path) ?? [];
      const route = routes[`${request.method} ${name}${segment === undefined ? "" : "/*"}`];
      const page = request.method === "GET" ? pageFiles.get(path || "index.html") : undefined;
      if (route) await route(request, response, decodeURIComponent(segment ?? ""));
      else if (page) send(response, 200, page.type, page.body);
      else throw new HttpError(404, "Earglass has no such page.");
      if (!response.headersSent) response.writeHead(204).end();
    } catch (error) {
      response.setHeader("Connection", "close");
      send(response, statusOf(error), "text/plain; charset=utf-8", messageOf(error));
    }
  });

  await listen(server, port ?? DEFAULT_PORT).catch((error) => {
    if (port === undefined) return listen(server, 0);
    throw new InputError(`Port ${port} cannot be used: ${causeOf(error)}. Choose another, or leave out --port.`);
  });
  return {
    url: `http://127.0.0.1:${portOf(server)}/${secret}/`,
    pages$,
    soundLost$,
    async close() {
      server.close();
      server.closeAllConnections();
      await Promise.all([once(server, "close"), release()]);
    },
  };
}

const statusOf = (error: unknown): number =>
  error instanceof HttpError ? error.status : error instanceof InputError || error instanceof URIError ? 400 : 500;
const listen = (server: Server, port: number) => once(server.listen(port, "127.0.0.1"), "listening");
const portOf = (server: Server): number => (server.address() as AddressInfo).port;
