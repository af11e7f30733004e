/** The checks that every request must pass, the headers of every response, and the reading and writing of bodies. */

import { timingSafeEqual } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";

export const RESPONSE_HEADERS = {
  // These two headers make the page cross-origin isolated, which SharedArrayBuffer requires.
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Content-Security-Policy": [
    "default-src 'none'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "style-src 'self'",
    "font-src 'self'",
    "img-src 'self' blob:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; "),
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};

/** `segment` is the path segment that the route's `*` matched. If the handler sends no response, the server sends 204. */
export type RouteHandler = (request: IncomingMessage, response: ServerResponse, segment: string) => unknown;

export class HttpError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/**
 * Returns the request's path after the secret, or throws a 403 error. Any web page can send requests to a loopback
 * port, so each request must come from Earglass's own origin and have the secret as its first path segment. A cookie
 * could not hold the secret, because browsers send cookies to every port of a host.
 */
export function authorize(request: IncomingMessage, port: number, secret: string): string {
  const { host } = new URL(`http://127.0.0.1:${port}`);
  const { origin = `http://${host}` } = request.headers;
  if (request.headers.host !== host || origin !== `http://${host}`) {
    throw new HttpError(403, `Earglass answers only its own page, at ${host}.`);
  }
  const [, given = "", ...rest] = (request.url ?? "").split("?")[0].split("/");
  const [a, b] = [Buffer.from(given), Buffer.from(secret)];
  if (a.length !== b.length || !timingSafeEqual(a, b) || rest.length === 0) {
    throw new HttpError(
      403,
      "This is not the address of the running Earglass. Open the whole address that it printed.",
    );
  }
  return rest.join("/");
}

export async function readBody(request: IncomingMessage, limitBytes: number): Promise<Buffer> {
  const tooLarge = new HttpError(413, `The request is larger than the limit of ${limitBytes} bytes.`);
  if (Number(request.headers["content-length"]) > limitBytes) throw tooLarge;
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    length += chunk.length;
    if (length > limitBytes) throw tooLarge;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readText(request: IncomingMessage, limitBytes: number): Promise<string> {
  return (await readBody(request, limitBytes)).toString();
}

export function send(response: ServerResponse, status: number, type: string, body: string | Uint8Array): void {
  response.writeHead(status, { "Content-Type": type }).end(body);
}

export function sendJson(response: ServerResponse, value: unknown): void {
  send(response, 200, "application/json", JSON.stringify(value));
}
