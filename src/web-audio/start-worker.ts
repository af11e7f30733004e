import type { WorkerName, WorkerOf } from "../live/system.ts";
import { WorkerClient } from "../live/worker-protocol.ts";

// The bundler finds a worker only if its address is written out like this.
const WORKERS: Record<WorkerName, () => Worker> = {
  analysis: () => new Worker(new URL("./workers/analysis.ts", import.meta.url), { type: "module" }),
  file: () => new Worker(new URL("./workers/file.ts", import.meta.url), { type: "module" }),
  filter: () => new Worker(new URL("./workers/filter.ts", import.meta.url), { type: "module" }),
  transfer: () => new Worker(new URL("./workers/transfer.ts", import.meta.url), { type: "module" }),
};

export const startWorker = <Name extends WorkerName>(name: Name) => new WorkerClient(WORKERS[name]()) as WorkerOf<Name>;
