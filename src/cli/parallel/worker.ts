/** A worker of the pool. It does its tasks one at a time, because they share buffers. */

import { type MessagePort, parentPort } from "node:worker_threads";
import type { DecodedAudio } from "../../formats/audio/decoders.ts";
import type { Warn } from "../../input-error.ts";
import { serve, withTransfer } from "../../live/worker-protocol.ts";
import { perform, type Task } from "./tasks.ts";

let previous: Promise<unknown> = Promise.resolve();

const service = {
  /** Resolves as soon as the worker has started. */
  ready() {},
  async perform(task: Task, warn: Warn): Promise<unknown> {
    const result = previous.then(() => perform(task, warn));
    previous = result.catch(() => {});
    if (task.name !== "decode") return result;
    const decoded = (await result) as DecodedAudio;
    const buffers = decoded.channelData.map(({ buffer }) => buffer);
    return withTransfer(decoded, buffers);
  },
};

export type PoolService = typeof service;

serve(parentPort as MessagePort, service);
