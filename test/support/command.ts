import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { onTestFinished } from "vitest";
import { temporaryFolder } from "./folders.ts";

export const EARGLASS = fileURLToPath(new URL("../../dist/src/bin/earglass.js", import.meta.url));

/** V8's background threads cost a short process a quarter more processor time, and the other tests need those cores. */
const V8_FLAGS = ["--single-threaded"];
/** Vitest cannot interrupt a blocking call, so a command has its own timeout. */
const TIMEOUT_MS = 240_000;

/** The thread that runs commands. The test files of one process share it. */
let commandThread = null;

function startCommandThread() {
  const { port1, port2 } = new MessageChannel();
  const [requested, finished] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
  const worker = new Worker(new URL("command-thread.js", import.meta.url), {
    workerData: { script: EARGLASS, port: port2, requested, finished },
    transferList: [port2],
    execArgv: [],
    // The thread replaces its streams, so Node must not ask them for data.
    stdout: true,
    stderr: true,
  });
  worker.unref();
  return { worker, port: port1, requested, finished };
}

/**
 * Runs the built command on a thread of this process, and returns its exit status and output. This costs a fraction of
 * a new process. Use `spawnEarglass` to test what depends on the process: its environment, descriptors or worker pool.
 */
export function earglass(args, input = "") {
  commandThread ??= startCommandThread();
  const { worker, port, requested, finished } = commandThread;
  Atomics.store(finished, 0, 0);
  port.postMessage({ args: args.map(String), input });
  Atomics.store(requested, 0, 1);
  Atomics.notify(requested, 0);
  Atomics.wait(finished, 0, 0, TIMEOUT_MS);
  const reply = receiveMessageOnPort(port)?.message;
  if (!reply || reply.threadEnded) {
    worker.terminate();
    commandThread = null;
  }
  if (!reply) throw new Error(`The command did not end: earglass ${args.join(" ")}`);
  return reply.result;
}

/** Runs the built command as a process of its own, and waits for its exit. */
export function spawnEarglass(args, input, env) {
  const limits = { maxBuffer: 1 << 28, timeout: TIMEOUT_MS, killSignal: "SIGKILL" };
  return spawnSync(process.execPath, [...V8_FLAGS, EARGLASS, ...args], { input, env, encoding: "utf8", ...limits });
}

/** Runs the built command with --json, and returns its parsed output. */
export function earglassJson(args, input, run = earglass) {
  const { status, stdout, stderr } = run([...args, "--json"], input);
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
