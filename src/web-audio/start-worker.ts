import type { WorkerName, WorkerOf } from "../live/audio-system.ts";
import { WorkerClient } from "../live/worker-protocol.ts";

// The bundler finds a worker only if its address is written out like this.
const WORKERS: Record<WorkerName, () => Worker> = {
  analysis: () => new Worker(new URL("./workers/analysis.ts", import.meta.url), { type: "module" }),
  file: () => new Worker(new URL("./workers/file.ts", import.meta.url), { type: "module" }),
  filter: () => new Worker(new URL("./workers/filter.ts", import.meta.url), { type: "module" }),
  measurement: () => new Worker(new URL("./workers/measurement.ts", import.meta.url), { type: "module" }),
};

export const startWorker = <Name extends WorkerName>(name: Name) => new WorkerClient(WORKERS[name]()) as WorkerOf<Name>;
