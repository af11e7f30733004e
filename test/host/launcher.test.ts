/** Electron's package and every browser are stand-ins here. Nothing is downloaded. */

import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { BehaviorSubject, first, NEVER, timer } from "rxjs";
import { expect, onTestFinished, test } from "vitest";
import { chromiumCommand, findChromiums } from "../../src/host/chromium.ts";
import { showWindow } from "../../src/host/launcher.ts";
import { sandboxFlags } from "../../src/host/window-command.ts";
import { temporaryFile, temporaryFolder } from "../support/folders.ts";

const URL = "http://127.0.0.1:1/secret/";
const FAILED_DOWNLOAD = 'console.error("Error: getaddrinfo ENOTFOUND mirror.test"); process.exit(1)';

/** A program that works notes in `log` how it was started. */
const programText = (log, kind) =>
  `#!/bin/sh\n${
    {
      works: `echo "$0 $* $EARGLASS_URL" > ${log}`,
      fails: 'echo "[7:FATAL:zygote.cc(1)] No usable sandbox!" >&2; exit 1',
      hangs: "exec sleep 60",
    }[kind]
  }\n`;

const workingDownload = (text) => `
  const fs = require("node:fs");
  fs.mkdirSync(__dirname + "/dist");
  fs.writeFileSync(__dirname + "/dist/electron", ${JSON.stringify(text)}, { mode: 0o755 });
  fs.writeFileSync(__dirname + "/path.txt", "electron");`;

const close = (pages$) => pages$.next({ open: 0, left: true });

async function launch({ prefer = "electron", electron = "works", browsers = [], usual = "fails", use = close }) {
  const folder = temporaryFolder();
  const log = join(folder, "log");
  const program = (name, kind) => {
    writeFileSync(join(folder, name), programText(log, kind), { mode: 0o755 });
    return join(folder, name);
  };
  writeFileSync(
    join(folder, "install.js"),
    electron === "offline" ? FAILED_DOWNLOAD : workingDownload(programText(log, electron)),
  );

  // The page opens once a stand-in has run.
  const pages$ = new BehaviorSubject({ open: 0, left: false });
  const page = timer(0, 20)
    .pipe(first(() => existsSync(log)))
    .subscribe(() => {
      pages$.next({ open: 1, left: false });
      setTimeout(use, 50, pages$);
    });
  onTestFinished(() => page.unsubscribe());
  const lines = [];
  const shown = await showWindow({
    host: { url: URL, soundLost$: NEVER, pages$ },
    prefer,
    electronPackage: folder,
    chromiums: browsers.map((kind, index) => program(`chromium${index}`, kind)),
    defaultBrowser: (url) => ({ path: program("usual", usual), args: [url], isDefaultBrowser: true }),
    profile: folder,
    startTimeoutMs: browsers.includes("hangs") ? 2000 : 30_000,
    signal: new AbortController().signal,
    say: (line) => lines.push(line),
  });
  return { shown, lines, started: existsSync(log) ? readFileSync(log, "utf8") : "" };
}

test("Electron is downloaded and gets the address", async () => {
  const { shown, lines, started } = await launch({ browsers: ["works"] });
  expect([shown, lines]).toEqual([true, []]);
  expect(started).toMatch(/dist\/electron .*electron\/main\.js/);
  expect(started).toContain(URL);
});

test.each([
  ["offline", /^Electron could not be downloaded: .*ENOTFOUND mirror\.test\. .*HTTPS_PROXY/],
  ["fails", /^Electron could not start: No usable sandbox!\. .*Use --browser/],
])("where Electron is %s, one line gives its reason and the remedy, and Chromium opens", async (electron, line) => {
  const { shown, lines, started } = await launch({ electron, browsers: ["works"] });
  expect([shown, lines]).toEqual([true, [expect.stringMatching(line)]]);
  expect(started).toContain(`chromium0 --app=${URL}`);
});

test("--browser leaves Electron alone, and tries each browser until one shows the page", async () => {
  const { shown, lines, started } = await launch({ prefer: "browser", browsers: ["fails", "hangs", "works"] });
  expect([shown, started]).toEqual([true, expect.stringContaining("chromium2 --app")]);
  expect(lines).toEqual([
    expect.stringMatching(/chromium0 could not open a window: No usable sandbox/),
    expect.stringMatching(/chromium1 could not open a window: it showed nothing within 2 s/),
  ]);
});

test("the default browser comes last, and after it the user is left to open the address", async () => {
  expect(await launch({ prefer: "browser", usual: "works" })).toMatchObject({
    shown: true,
    started: expect.stringContaining(`usual ${URL}`),
  });
  const { shown, lines } = await launch({ prefer: "browser" });
  expect([shown, lines.at(-1)]).toEqual([false, expect.stringContaining("Open the printed address")]);
});

test("a connection that drops, as in sleep, does not count as a closed window", async () => {
  let cameBack = false;
  await launch({
    prefer: "browser",
    usual: "works",
    async use(pages$) {
      pages$.next({ open: 0, left: false });
      await sleep(3500);
      pages$.next({ open: 1, left: false });
      cameBack = true;
      close(pages$);
    },
  });
  expect(cameBack).toBe(true);
});

test("the browsers are found on PATH, or where EARGLASS_BROWSER says", () => {
  const PATH = temporaryFolder();
  const paths = ["chromium", "google-chrome", "brave"].map((name) => join(PATH, name));
  for (const path of paths) writeFileSync(path, "");
  expect(findChromiums({ PATH }, "linux")).toEqual([]);
  for (const path of paths) chmodSync(path, 0o755);
  expect(findChromiums({ PATH }, "linux")).toEqual(paths.slice(0, 2));
  expect(findChromiums({ PATH, EARGLASS_BROWSER: "brave" }, "linux")).toEqual([paths[2]]);
});

test("Ubuntu's snap gets a profile where a snap may write", () => {
  const script = temporaryFile("chromium-browser", '#!/bin/sh\nexec /snap/bin/chromium "$@"\n');
  expect(chromiumCommand(script, URL, "/.cache").args).toContainEqual(
    expect.stringMatching(/^--user-data-dir=.*\/snap\/chromium\/common\/earglass$/),
  );
});

test("only root goes without the sandbox", () => {
  expect([sandboxFlags(0), sandboxFlags(1000)]).toEqual([["--no-sandbox"], []]);
});
