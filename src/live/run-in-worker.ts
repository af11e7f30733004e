import { Observable } from "rxjs";
import { InputError, messageOf } from "../input-error.ts";
import { WorkerStoppedError } from "./worker-protocol.ts";

/**
 * Runs a task on a worker of its own, which is terminated when the subscription ends. Emits whatever the task passes to
 * `emit`, and then the task's result. Fails with an InputError, which has the `crashMessage` if the worker crashed.
 */
export function runInWorker<Client extends { terminate(): void }, Value>(
  startWorker: () => Client,
  crashMessage: string,
  task: (worker: Client, emit: (value: Value) => void) => Promise<Value>,
): Observable<Value> {
  const explain = (error: unknown) => (error instanceof WorkerStoppedError ? crashMessage : messageOf(error));
  return new Observable((subscriber) => {
    const worker = startWorker();
    task(worker, (value) => subscriber.next(value)).then(
      (result) => {
        subscriber.next(result);
        subscriber.complete();
      },
      (error) => subscriber.error(new InputError(explain(error))),
    );
    return () => worker.terminate();
  });
}
