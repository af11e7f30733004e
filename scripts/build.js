/** Compiles the library, the command line and the shell, and bundles the page and its worklets, into dist/. */

import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "vite";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--build", "src/host", "electron"], {
  stdio: "inherit",
});

/** @type {import("vite").InlineConfig} */
const shared = { configFile: false, logLevel: "warn", publicDir: false };

// As one file, the command starts a tenth of a second sooner. It stays as deep in dist/ as its sources.
await build({
  ...shared,
  // Bundled packages load sooner: RxJS alone is more than 200 files.
  // Node would get RxJS's CommonJS build, from which nothing unused can be left out.
  resolve: { alias: { rxjs: resolve("node_modules/rxjs/dist/esm/index.js") } },
  ssr: { noExternal: [/^d3-/, "commander", "env-paths", "rxjs", "valibot"] },
  build: {
    license: { fileName: "licenses.md" },
    ssr: true,
    outDir: "dist/src/bin",
    rolldownOptions: {
      input: {
        earglass: "src/cli/main.ts",
        "device-thread": "src/devices/thread/main.ts",
        "measuring-worker": "src/cli/parallel/worker.ts",
      },
      output: {
        // Node loads CommonJS in half the time.
        format: "cjs",
        entryFileNames: "[name].js",
        chunkFileNames: "[name].js",
        // Each file costs most of a millisecond, so what nearly every command needs is in one.
        codeSplitting: {
          groups: [
            {
              name: "core",
              test: /src\/(fft|dsp|analysis|formats\/audio|filter\/convolver)\/(?!spectrum\/spectra)|worker-protocol/,
            },
          ],
        },
      },
    },
  },
});
writeFileSync("dist/src/bin/package.json", '{ "type": "commonjs" }\n');
chmodSync("dist/src/bin/earglass.js", 0o755);

await build({
  ...shared,
  root: "src/ui",
  base: "./",
  worker: { format: "es" },
  build: {
    outDir: "../../dist/page",
    emptyOutDir: true,
    // The content security policy allows no data: address.
    assetsInlineLimit: 0,
    modulePreload: false,
    license: { fileName: "licenses.md" },
  },
});
copyFileSync("assets/icon.png", "dist/page/icon.png");

// Each worklet is one script with no import, which every Web Audio implementation can load.
for (const file of readdirSync("worklets").filter((name) => name.endsWith(".ts"))) {
  const name = file.replace(".ts", "");
  await build({
    ...shared,
    build: {
      outDir: "dist/page/worklets",
      emptyOutDir: false,
      minify: false,
      lib: { entry: `worklets/${file}`, name: "worklet", formats: ["iife"], fileName: () => `${name}.js` },
    },
  });
}
