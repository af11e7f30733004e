/** The page's connection is cut for a while, as when a laptop's lid is closed. */

import { once } from "node:events";
import { createServer, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { firstValueFrom } from "rxjs";
import { expect, onTestFinished, test } from "vitest";
import { startHost } from "../../dist/src/host/server.js";
import { showWindow } from "../../src/host/launcher.ts";
import { alertText, expectPeak, openApp } from "../support/browser.ts";
import { libraryWith, savedIn } from "../support/folders.ts";

/** Passes requests on to the host, as the page would send them there, until it is cut. */
async function cableTo(url) {
  const { host, origin, pathname } = new URL(url);
  let isCut = false;
  const server = createServer((asked, answer) => {
    if (isCut) return void answer.destroy();
    const onward = request(
      origin + asked.url,
      { method: asked.method, headers: { ...asked.headers, host, origin } },
      (reply) => {
        reply.pipe(answer.writeHead(reply.statusCode, reply.headers));
      },
    );
    asked.pipe(onward).on("error", () => answer.destroy());
    answer.on("close", () => onward.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${server.address().port}${pathname}`,
    async cutFor(ms) {
      isCut = true;
      server.closeAllConnections();
      await sleep(ms);
      isCut = false;
    },
  };
}

test("the program and its recording survive a lost connection, and closing the page still ends it", async () => {
  const library = libraryWith({ recording: { everySeconds: 0.5 } });
  const host = await startHost({ library, port: 0 });
  onTestFinished(() => host.close());
  let ended = false;
  showWindow({
    host,
    prefer: "browser",
    chromiums: [],
    defaultBrowser: () => ({ path: "true", args: [], isDefaultBrowser: true }),
    startTimeoutMs: 30_000,
    signal: new AbortController().signal,
    say: () => {},
  }).then(() => {
    ended = true;
  });
  const cable = await cableTo(host.url);
  const { page } = await openApp({ url: cable.url });
  await page.keyboard.press("t");
  await expectPeak(page, 997, -20);
  await page.keyboard.press("Shift+R");

  await cable.cutFor(3500);
  await expect.poll(() => savedIn(library).length).toBeGreaterThan(9);
  await page.keyboard.press("Shift+R");
  await expect.poll(() => savedIn(library).every(({ series }, place) => series.index === place)).toBe(true);
  await expect.poll(alertText(page)).toBe("");
  expect([ended, await firstValueFrom(host.pages$)]).toEqual([false, { open: 1, left: false }]);

  page.on("dialog", (dialog) => dialog.accept());
  await page.goto("about:blank");
  await expect.poll(() => ended).toBe(true);
});
