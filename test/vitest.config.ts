import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL("..", import.meta.url));
const SYSTEM = "test/**/*.system.test.ts";
const INSTALL = "test/e2e/install.system.test.ts";

/** These tests take too long for every run of `npm test`, so `npm run test:long` runs them. */
const LONG_BROWSER = ["instrument", "plot", "sleep", "snapshots"].map((name) => `test/e2e/${name}.test.ts`);
const LONG_UNIT = ["formats/fuzz", "host/killed", "live/drift", "ui/nothing-lost", "ui/true-readings"].map(
  (name) => `test/${name}.test.ts`,
);

/** A process that starts with a large heap collects its garbage less often. */
const LARGE_HEAP = ["--min-semi-space-size=32", "--max-semi-space-size=32", "--initial-old-space-size=512"];

/**
 * Redirects each import of a source file to its compiled form in dist/, which Node then loads itself. Vitest's own
 * module runner transforms every file again, and turns each use of an import into a getter call, which slows DSP loops.
 * The page's files exist in dist/ only as a bundle, so they still go through Vitest.
 */
const compiledSources = {
  name: "compiled-sources",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!importer || !/^\..*\.ts$/.test(specifier)) return;
    const compiled = join(root, "dist", relative(root, resolve(dirname(importer), specifier))).replace(/ts$/, "js");
    return existsSync(compiled) ? compiled : undefined;
  },
};

const project = (name, include, exclude, options = {}) => ({
  plugins: [compiledSources],
  test: {
    name,
    root,
    include,
    exclude,
    server: { deps: { external: [/\/dist\/(src|electron)\//] } },
    unstubGlobals: true,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 15_000, interval: 100 } },
    // The command makes no TLS connection, and reading extra certificates would double the time that it takes to start.
    // No test may reach the machine's own sound server.
    env: { PULSE_SERVER: "unix:/nonexistent", ...(name !== "install" && { NODE_EXTRA_CA_CERTS: "" }) },
    ...options,
  },
});

// The unit tests share their processes, so that each kernel is generated and optimised once.
const inNode = { isolate: false, execArgv: LARGE_HEAP };
// A setup file runs again for each test file, so each test file still starts and closes its own browser.
const inBrowser = { isolate: false, setupFiles: ["test/support/browser.ts"] };
const live = { maxWorkers: 1, sequence: { groupOrder: 1 } };
// These run whole programs on long inputs.
const patient = { testTimeout: 300_000 };

export default defineConfig({
  root,
  test: {
    // Many tests wait for a process or for sound to play, so more of them run at once than there are cores.
    maxWorkers: Math.min(6, availableParallelism() + 1),
    projects: [
      project("unit", ["test/**/*.test.ts"], ["test/e2e/**", SYSTEM, ...LONG_UNIT], {
        isolate: false,
        execArgv: LARGE_HEAP,
      }),
      project("long-unit", LONG_UNIT, [], inNode),
      project("browser", ["test/e2e/*.test.ts"], [SYSTEM, ...LONG_BROWSER], inBrowser),
      project("long-browser", LONG_BROWSER, [], inBrowser),
      project("references", [SYSTEM], ["test/e2e/**"], patient),
      project("install", [INSTALL], [], patient),
      project("sound", ["test/e2e/*.system.test.ts"], [INSTALL], live),
      project("pictures", ["test/bench/pictures.js"], [], patient),
      project("soak", ["test/bench/*soak.js"], [], { testTimeout: 86_400_000, maxWorkers: 1 }),
    ],
  },
});
