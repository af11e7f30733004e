/** Shares tasks out among this thread and workers, in the order in which they were given. */

import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { DecoderPool } from "../../formats/audio/decoders.ts";
import type { Warn } from "../../input-error.ts";
import { WorkerClient } from "../../live/worker-protocol.ts";
import { type Given, type Made, perform, SHORT_TASKS, type Task, type TaskName } from "./tasks.ts";
import type { PoolService } from "./worker.ts";

/** Each worker takes about 20 MB. */
const MAX_THREADS = 6;
/** A worker takes as long to start as this thread does to measure so many bytes. */
const BYTES_PER_THREAD = 1 << 23;
const RUNS_PER_THREAD = 4;
/** A decoder leaves some 40 MB of garbage on its thread. */
const MAX_DECODING_THREADS = 3;
const SCRIPT = new URL("measuring-worker.js", import.meta.url);

interface Waiting {
  readonly task: Task;
  readonly warn: Warn;
  resolve(made: unknown): void;
  reject(error: unknown): void;
}

interface Thread {
  /** What it has been given and has not finished, oldest first. */
  readonly tasks: Waiting[];
  /** Of short tasks. A worker holds a second one, so that it need not wait while this thread is busy. */
  readonly room: number;
  perform(task: Task, warn: Warn): Promise<unknown>;
}

const queue: Waiting[] = [];
/** Those that are ready. This one comes last, since it has other work too. */
const threads: Thread[] = [{ tasks: [], room: 1, perform }];
let threadCount = 1;

/** Starts as many workers as that much input is worth. Returns how many threads there are. */
export function prepareFor(bytes: number): number {
  for (; threadCount < Math.min(MAX_THREADS, availableParallelism(), bytes / BYTES_PER_THREAD); threadCount++)
    startWorker();
  return threadCount;
}

export function runTask<Name extends TaskName>(name: Name, given: Given<Name>, warn: Warn): Promise<Made<Name>> {
  const made = new Promise<Made<Name>>((resolve, reject) =>
    queue.push({ task: { name, given }, warn, resolve, reject }),
  );
  // A failure is met when the result's turn comes.
  made.catch(() => {});
  dispatch();
  return made;
}

/** For one FLAC or MP3 file. Workers start as its runs turn out to be many. */
export function decodingOnPool(): DecoderPool {
  let runs = 0;
  return {
    maxPendingBatches: Math.min(MAX_DECODING_THREADS, availableParallelism()) + 4,
    decode(run) {
      prepareFor(Math.min(MAX_DECODING_THREADS, ++runs / RUNS_PER_THREAD) * BYTES_PER_THREAD);
      return runTask("decode", run, () => {});
    },
  };
}

function dispatch(): void {
  const isShort = ({ task }: Waiting) => SHORT_TASKS.includes(task.name);
  const hasRoom = ({ tasks, room }: Thread) =>
    tasks.length === 0 || (tasks.length < room && [...tasks, queue[0]].every(isShort));
  while (queue.length > 0) {
    const thread = threads.find(hasRoom);
    if (thread === undefined) return;
    const waiting = queue.shift() as Waiting;
    thread.tasks.push(waiting);
    thread
      .perform(waiting.task, waiting.warn)
      .then(waiting.resolve, waiting.reject)
      .finally(() => {
        thread.tasks.shift();
        dispatch();
      });
  }
}

/** It keeps the program alive only while it has a task. Where it cannot start, the other threads do without it. */
function startWorker(): void {
  const worker = new Worker(SCRIPT, { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 4 } });
  const client = new WorkerClient<PoolService>(worker);
  let running = 0;
  const thread: Thread = {
    tasks: [],
    room: 2,
    perform(task, warn) {
      if (running++ === 0) worker.ref();
      return client.call("perform", task, warn).finally(() => --running === 0 && worker.unref());
    },
  };
  worker.unref();
  client
    .call("ready")
    .then(async () => {
      threads.unshift(thread);
      dispatch();
      await client.stopped;
      threads.splice(threads.indexOf(thread), 1);
    })
    .catch(() => {});
}
