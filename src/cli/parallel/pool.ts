/** Distributes tasks among the main thread and workers, first come, first served. */

import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { DecoderPool } from "../../formats/audio/decoders.ts";
import type { Warn } from "../../input-error.ts";
import { WorkerClient } from "../../live/worker-protocol.ts";
import { perform, SHORT_TASKS, type Task, type TaskInput, type TaskName, type TaskResult } from "./tasks.ts";
import type { PoolService } from "./worker.ts";

/** Each worker takes about 20 MB. */
const MAX_THREADS = 6;
/** Starting a worker takes as long as analyzing this many bytes on the main thread. */
const BYTES_PER_THREAD = 1 << 23;
const BATCHES_PER_THREAD = 4;
/** A decoder leaves some 40 MB of garbage on its thread. */
const MAX_DECODING_THREADS = 3;
const SCRIPT = new URL("measuring-worker.js", import.meta.url);

interface PendingTask {
  readonly task: Task;
  readonly warn: Warn;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

interface Thread {
  /** The thread's unfinished tasks, oldest first. */
  readonly tasks: PendingTask[];
  /**
   * How many short tasks the thread may hold. A worker holds two, so that it does not wait while the main thread is
   * busy.
   */
  readonly capacity: number;
  perform(task: Task, warn: Warn): Promise<unknown>;
}

const queue: PendingTask[] = [];
/** The threads that are ready. The main thread comes last, because it has other work too. */
const threads: Thread[] = [{ tasks: [], capacity: 1, perform }];
let threadCount = 1;

/** Starts as many workers as this much input justifies. Returns the number of threads. */
export function startWorkersFor(bytes: number): number {
  for (; threadCount < Math.min(MAX_THREADS, availableParallelism(), bytes / BYTES_PER_THREAD); threadCount++)
    startWorker();
  return threadCount;
}

export function runTask<Name extends TaskName>(
  name: Name,
  input: TaskInput<Name>,
  warn: Warn,
): Promise<TaskResult<Name>> {
  const result = new Promise<TaskResult<Name>>((resolve, reject) =>
    queue.push({ task: { name, input }, warn, resolve, reject }),
  );
  // A failure is thrown when the caller awaits the result.
  result.catch(() => {});
  dispatch();
  return result;
}

/** Decodes one FLAC or MP3 file on the pool. More workers start as the number of batches grows. */
export function createDecoderPool(): DecoderPool {
  let batches = 0;
  return {
    maxPendingBatches: Math.min(MAX_DECODING_THREADS, availableParallelism()) + 4,
    decode(batch) {
      startWorkersFor(Math.min(MAX_DECODING_THREADS, ++batches / BATCHES_PER_THREAD) * BYTES_PER_THREAD);
      return runTask("decode", batch, () => {});
    },
  };
}

function dispatch(): void {
  const isShort = ({ task }: PendingTask) => SHORT_TASKS.includes(task.name);
  const canAccept = ({ tasks, capacity }: Thread) =>
    tasks.length === 0 || (tasks.length < capacity && [...tasks, queue[0]].every(isShort));
  while (queue.length > 0) {
    const thread = threads.find(canAccept);
    if (thread === undefined) return;
    const pending = queue.shift() as PendingTask;
    thread.tasks.push(pending);
    thread
      .perform(pending.task, pending.warn)
      .then(pending.resolve, pending.reject)
      .finally(() => {
        thread.tasks.shift();
        dispatch();
      });
  }
}

/** A worker keeps the program alive only while it has a task. If it cannot start, the other threads do its work. */
function startWorker(): void {
  const worker = new Worker(SCRIPT, { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 4 } });
  const client = new WorkerClient<PoolService>(worker);
  let running = 0;
  const thread: Thread = {
    tasks: [],
    capacity: 2,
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
