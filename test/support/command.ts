import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { temporaryFolder } from "./folders.ts";

export const EARGLASS = fileURLToPath(new URL("../../dist/src/bin/earglass.js", import.meta.url));

/** V8's background threads cost a short command a quarter more processor time, and the other tests need those cores. */
const V8_FLAGS = ["--single-threaded"];

/** Runs the built command and waits for its exit. It has its own timeout, because Vitest cannot interrupt a blocking call. */
export function earglass(args, input, env) {
  const limits = { maxBuffer: 1 << 28, timeout: 240_000, killSignal: "SIGKILL" };
  return spawnSync(process.execPath, [...V8_FLAGS, EARGLASS, ...args], { input, env, encoding: "utf8", ...limits });
}

/** Runs the built command with --json, and returns its parsed output. */
export function earglassJson(args, input) {
  const { status, stdout, stderr } = earglass([...args, "--json"], input);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** Starts the built command, which is killed if it is still running when the test ends. */
export function startEarglass(args, env) {
  const child = spawn(process.execPath, [EARGLASS, ...args], { env });
  const [out, errors] = [[], []];
  child.stdout.on("data", (chunk) => out.push(chunk));
  child.stderr.on("data", (chunk) => errors.push(chunk));
  child.stdin.on("error", () => {});
  const [stdout, stderr] = [() => Buffer.concat(out), () => `${Buffer.concat(errors)}`];
  const ended = once(child, "close").then(([status]) => ({ status, stdout: stdout(), stderr: stderr() }));
  const stop = (signal = "SIGINT") => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(() => stop("SIGKILL"));
  return { pid: child.pid, stdin: child.stdin, stdout, stderr, ended, stop };
}

/** Serves the page until `stop` is called or the test ends. */
export async function serve({ args = [], library = temporaryFolder(), port = 0, env, input } = {}) {
  const all = [EARGLASS, ...args, "--no-window", ...(port === null ? [] : ["--port", `${port}`]), "--library", library];
  const child = spawn(process.execPath, all, { env, stdio: [input ? "pipe" : "ignore", "pipe", "inherit"] });
  child.stdin?.on("error", () => {}).end(input);
  const exited = once(child, "exit");
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => stop());
  for await (const url of createInterface(child.stdout)) return { url, library, stop };
  throw new Error("The host ended without printing its address.");
}
