/**
 * Runs the built command again and again on one worker thread, so that its modules are loaded and optimised only once.
 * Each run gets its own arguments and standard streams. Like a process, a run ends when its event loop is empty.
 */

import { createRequire } from "node:module";
import { Readable, Writable } from "node:stream";
import { receiveMessageOnPort, workerData } from "node:worker_threads";

/** The size in which a pipe delivers its bytes. */
const PIPE_BYTES = 65536;

const require = createRequire(import.meta.url);
const { script, port, requested, finished } = workerData;
let output;

function runNextCommand() {
  Atomics.wait(requested, 0, 0);
  Atomics.store(requested, 0, 0);
  const { args, input } = receiveMessageOnPort(port).message;
  output = { stdout: [], stderr: [] };
  const streams = {
    stdin: Readable.from(chunksOf(Buffer.from(input)), { objectMode: false }),
    stdout: collectInto(output.stdout),
    stderr: collectInto(output.stderr),
  };
  for (const [name, value] of Object.entries(streams)) Object.defineProperty(process, name, { value });
  process.argv = [process.execPath, script, ...args];
  process.exitCode = 0;
  delete require.cache[script];
  setImmediate(() => require(script));
}

function report(status, threadEnded) {
  const [stdout, stderr] = [output.stdout, output.stderr].map((chunks) => `${Buffer.concat(chunks)}`);
  port.postMessage({ result: { status, stdout, stderr }, threadEnded });
  Atomics.store(finished, 0, 1);
  Atomics.notify(finished, 0);
}

function* chunksOf(bytes) {
  for (let start = 0; start < bytes.length; start += PIPE_BYTES) yield bytes.subarray(start, start + PIPE_BYTES);
}

function collectInto(chunks) {
  return new Writable({
    write(chunk, _encoding, done) {
      chunks.push(Buffer.from(chunk));
      done();
    },
  });
}

process.on("beforeExit", (status) => {
  report(status, false);
  runNextCommand();
});
process.on("uncaughtException", (error) => {
  process.stderr.write(`${error?.stack ?? error}\n`);
  process.exit(1);
});
process.on("exit", (status) => report(status, true));
runNextCommand();
