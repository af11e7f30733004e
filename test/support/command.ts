import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { temporaryFolder } from "./folders.ts";

export const EARGLASS = fileURLToPath(new URL("../../dist/src/bin/earglass.js", import.meta.url));

/** Runs the built command to its end. */
export function earglass(args, input) {
  return spawnSync(process.execPath, [EARGLASS, ...args], { input, encoding: "utf8", maxBuffer: 1 << 28 });
}

export function earglassJson(args, input) {
  const { status, stdout, stderr } = earglass([...args, "--json"], input);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** Serves the page until `stop` is called or the test ends. */
export async function serve({ args = [], library = temporaryFolder(), port = 0 } = {}) {
  const all = [EARGLASS, ...args, "--no-window", ...(port === null ? [] : ["--port", `${port}`]), "--library", library];
  const child = spawn(process.execPath, all, { stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => stop());
  for await (const url of createInterface(child.stdout)) return { url, library, stop };
  throw new Error("The host ended without printing its address.");
}
