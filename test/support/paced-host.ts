/**
 * The real host on a real library folder, for a page that runs on the fake clock. The page's requests wait until the test
 * lets the host answer them, so a test decides what is still under way when the user's next step comes.
 */

import { once } from "node:events";
import { request } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { startHost } from "../../src/host/server.ts";
import { turn } from "./scripted-system.ts";
import { scriptedWindow } from "./scripted-window.ts";

/** The page saves its settings, and lists the snapshots, at most this long after a change. */
const SAVE_SECONDS = 0.31;

class PacedHost {
  #host;
  #waiting = [];

  constructor(library) {
    this.library = library;
    onTestFinished(() => this.#host?.close());
  }

  /** Starts the host, or starts it again. `options` are those of its command line. */
  async start(options = {}) {
    await this.#host?.close();
    this.#host = await startHost({ library: this.library, port: 0, ...options });
  }

  fetch = (route, options = {}) => new Promise((resolve) => this.#waiting.push({ route, options, resolve }));

  /** Answers requests in the order in which they were made, until the page makes no more. */
  async answer() {
    for (await turn(0); this.#waiting.length > 0; await turn(0)) {
      const { route, options, resolve } = this.#waiting.shift();
      resolve(await this.#send(route, options));
    }
  }

  /** Answers requests until `work` has finished, and returns its result. */
  async answerDuring(work) {
    let isDone = false;
    const result = work.finally(() => {
      isDone = true;
    });
    while (!isDone) await this.answer();
    return result;
  }

  /** Does what a browser does with the requests of a page that closes: it sends only those marked `keepalive`. */
  async dropPage() {
    for (const { route, options } of this.#waiting.splice(0)) if (options.keepalive) await this.#send(route, options);
  }

  async #send(route, { method, body }) {
    const [response] = await once(request(new URL(route, this.#host.url), { method }).end(body), "response");
    const bytes = await buffer(response);
    return {
      ok: response.statusCode < 300,
      status: response.statusCode,
      text: async () => bytes.toString(),
      json: async () => JSON.parse(bytes.toString()),
      arrayBuffer: async () => Uint8Array.from(bytes).buffer,
    };
  }
}

/** Opens the window on a paced host. `settle` waits until the page has saved its changes and shows the host's replies. */
export async function windowOnHost(library, device) {
  const host = new PacedHost(library);
  await host.start();
  const window = await host.answerDuring(scriptedWindow({ device, fetch: host.fetch }));
  const settle = async () => {
    await host.answer();
    await turn(SAVE_SECONDS);
    await host.answer();
    await turn(0.01);
  };
  /** Closes the page at once, and opens it again. With `hostOptions`, the host is restarted in between. */
  const reopen = async (hostOptions) => {
    await window.close();
    await host.dropPage();
    if (hostOptions) await host.start(hostOptions);
    await host.answerDuring(window.open());
    await settle();
  };
  await settle();
  return { window, host, settle, reopen };
}
