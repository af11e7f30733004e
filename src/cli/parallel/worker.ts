/** A thread of the pool. It does its tasks one at a time. */

import { parentPort } from "node:worker_threads";
import { InputError } from "../../input-error.ts";
import { type Made, perform, type Task } from "./tasks.ts";

export type Report =
  | { readonly kind: "warning" | "bad input"; readonly message: string }
  | { readonly kind: "done"; readonly made: unknown }
  | { readonly kind: "ready" };

const report = (news: Report, moved?: ArrayBuffer[]) => parentPort?.postMessage(news, moved);

async function work(task: Task): Promise<void> {
  try {
    const made = await perform(task, (message) => report({ kind: "warning", message }));
    const samples = task.name === "decode" ? (made as Made<"decode">).channelData : [];
    report(
      { kind: "done", made },
      samples.map(({ buffer }) => buffer as ArrayBuffer),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    report({ kind: "bad input", message: error.message });
  }
}

let working = Promise.resolve();
parentPort?.on("message", (task: Task) => {
  working = working.then(() => work(task));
});
report({ kind: "ready" });
