import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { parseSettings, workspaceOf } from "../../src/formats/settings.ts";
import { earglass, serve } from "../support/command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";
import { noise } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

/** Sends the path as it is, which fetch would tidy. */
async function ask(url, path, { body, ...options } = {}) {
  const { port } = new URL(url);
  const [response] = await once(request({ host: "127.0.0.1", port, path, ...options }).end(body), "response");
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

const settingsFile = (fields) => JSON.stringify({ format: "earglass-settings", version: 1, ...fields });
const launchOf = async (url) => (await fetch(`${url}launch`)).json();

test("the page is served on 127.0.0.1, isolated for shared memory", async () => {
  const { url } = await serve();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\/$/);
  const response = await fetch(url);
  expect(await response.text()).toContain("<title>Earglass</title>");
  expect(response.headers.get("cross-origin-opener-policy")).toBe("same-origin");
  expect(response.headers.get("cross-origin-embedder-policy")).toBe("require-corp");
  expect(response.headers.get("content-security-policy")).toContain("default-src 'none'");
});

test("a request without the secret, or from elsewhere, is turned away", async () => {
  const { url } = await serve();
  const { pathname } = new URL(url);
  for (const path of [
    "/",
    "/launch",
    "/devices",
    "/streams/device%3Asystem",
    "/streams/-",
    `/${"x".repeat(32)}/launch`,
  ])
    expect((await ask(url, path)).status).toBe(403);
  for (const headers of [{ host: "example.test" }, { origin: "http://example.test" }, { origin: "null" }]) {
    expect((await ask(url, `${pathname}launch`, { headers })).status).toBe(403);
  }
  for (const path of ["../../package.json", "..%2f..%2fpackage.json", "constructor"]) {
    expect((await ask(url, pathname + path)).status).toBe(404);
  }
  const tooLarge = { method: "PUT", headers: { "content-length": 1 << 30 } };
  expect((await ask(url, `${pathname}settings`, tooLarge)).status).toBe(413);
});

test("each launch has its own secret", async () => {
  const [first, second] = [await serve(), await serve()];
  expect(new URL(first.url).pathname).not.toBe(new URL(second.url).pathname);
});

test("a port that is taken gets one line", async () => {
  const { port } = new URL((await serve()).url);
  const { status, stderr } = earglass(["--no-window", "--port", port, "--library", temporaryFolder()]);
  expect(status).toBe(2);
  expect(stderr).toContain(`Port ${port} cannot be used: it is in use.`);
});

test("the file from the command line is served in ranges", async () => {
  const bytes = wavFile([noise(100)]);
  const { url } = await serve({ args: [temporaryFile("take.wav", bytes)] });
  expect((await launchOf(url)).file).toMatchObject({ name: "take.wav", size: bytes.length });
  const response = await fetch(`${url}files/0`, { headers: { range: "bytes=40-99" } });
  expect(Buffer.from(await response.arrayBuffer())).toEqual(bytes.subarray(40, 100));
});

test("settings survive a restart, and one invalid value does not reset the others", async () => {
  const { url, library, stop } = await serve();
  await fetch(`${url}settings`, { method: "PUT", body: settingsFile({ size: 1024, window: "no such window" }) });
  await stop();
  expect((await launchOf((await serve({ library })).url)).settings).toMatchObject({ size: 1024, window: "hann" });
});

test("settings of version 1 still open whole", async () => {
  const { url, library } = await serve();
  const stored = readFileSync(new URL("../fixtures/v1-settings.json", import.meta.url), "utf8");
  writeFileSync(join(library, "settings.json"), stored);
  const { format: _, version, ...settings } = JSON.parse(stored);
  expect([version, (await launchOf(url)).settings]).toMatchObject([1, settings]);
});

test.each([
  [{ view: "transfer" }, "measure"],
  [{ sidebar: true, sections: ["Filter", "Output"] }, "filter"],
  [{ sidebar: true, sections: ["Measure and correct"] }, "measure"],
  [{ sidebar: false, sections: ["Snapshots"] }, "analyze"],
])("settings with no workspace, as %j, open in %s", (stored, workspace) => {
  expect(workspaceOf(parseSettings(settingsFile(stored)))).toBe(workspace);
});

test("damaged settings are kept aside", async () => {
  const { url, library } = await serve();
  writeFileSync(join(library, "settings.json"), "{ half");
  expect((await launchOf(url)).problem).toMatch(/is damaged, and was kept as/);
  const kept = readdirSync(library).find((name) => name.includes("damaged"));
  expect(readFileSync(join(library, kept), "utf8")).toBe("{ half");
});

test("settings of a newer version are left as they are", async () => {
  const { url, library } = await serve();
  const newer = settingsFile({ version: 99 });
  writeFileSync(join(library, "settings.json"), newer);
  const response = await fetch(`${url}settings`, { method: "PUT", body: settingsFile({}) });
  expect(await response.text()).toMatch(/from a newer Earglass/);
  expect(readFileSync(join(library, "settings.json"), "utf8")).toBe(newer);
});
