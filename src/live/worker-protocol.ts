/**
 * Calls between threads, for Web Workers and Node's worker_threads alike. It is never used on the audio path.
 *
 * A worker serves an object of methods, and a `WorkerClient` calls them by name. Arguments and results are plain data or
 * shared memory. An argument may also be a callback, through which the method streams events until it has finished.
 * Methods start in the order of their calls, so asynchronous ones can overlap.
 *
 *     serve(parentPort, { async count(to: number, onProgress: (done: number) => void) { … } });
 *     const total = await new WorkerClient<Counter>(worker).call("count", 10, console.log);
 */

import { InputError, messageOf } from "../input-error.ts";

/** A browser's `Worker` or worker scope, or Node's `Worker` or `parentPort`. */
export type Port = { postMessage(message: unknown, transfer: never): void; terminate?(): unknown } & (
  | { on(type: string, listener: (value: unknown) => void): unknown }
  | { addEventListener(type: string, listener: (event: object) => void): void }
);

type Methods<Service> = Record<keyof Service, (...args: never[]) => unknown>;
type Callback = (...args: unknown[]) => unknown;

/** The error classes that keep their type between the threads, subclasses first. Both ends must use the same list. */
type ErrorTypes = readonly (new (message: string) => Error)[];

interface Call {
  readonly id: number;
  readonly method: string;
  readonly args: unknown[];
  /** The indices of the arguments that are callbacks. */
  readonly callbacks: number[];
}

type Reply = { readonly id: number } & (
  | { readonly callback: number; readonly args: unknown[] }
  | { readonly error: { readonly type: number; readonly message: string; readonly stack?: string } }
  | { readonly result: unknown }
);

/** The worker crashed, exited or was terminated. The message gives the cause of a crash, if one is known. */
export class WorkerStoppedError extends Error {}

const transferLists = new WeakMap<object, readonly object[]>();

/** Marks an argument or a result, so that these buffers or streams are moved to the other thread and not copied. */
export function withTransfer<Value extends object>(value: Value, transferList: readonly object[]): Value {
  transferLists.set(value, transferList);
  return value;
}

function post(port: Port, message: Call | Reply, values: unknown[] = []): void {
  port.postMessage(message, values.flatMap((value) => transferLists.get(value as object) ?? []) as never);
}

function listen<Value>(port: Port, type: "message" | "error" | "exit", listener: (value: Value) => void): void {
  if ("on" in port) port.on(type, (value) => listener(value as Value));
  else port.addEventListener(type, (event) => listener(("data" in event ? event.data : event) as Value));
}

/** Answers the calls that arrive on `port` with the methods of `service`. */
export function serve<Service extends Methods<Service>>(
  port: Port,
  service: Service,
  errorTypes: ErrorTypes = [InputError],
): void {
  async function answer(id: number, method: keyof Service, args: unknown[]): Promise<void> {
    try {
      const result = await service[method](...(args as never[]));
      post(port, { id, result }, [result]);
    } catch (error) {
      const type = errorTypes.findIndex((errorType) => error instanceof errorType);
      post(port, { id, error: { type, message: messageOf(error), stack: (error as Error | undefined)?.stack } });
    }
  }
  // The listener is synchronous, so that a message that is not a call crashes the worker and does not pass unnoticed.
  listen<Call>(port, "message", ({ id, method, args, callbacks }) => {
    for (const callback of callbacks)
      args[callback] = (...values: unknown[]) => post(port, { id, callback, args: values }, values);
    answer(id, method as keyof Service, args);
  });
}

/** The caller's end of a worker that serves a `Service`. */
export class WorkerClient<Service extends Methods<Service>> {
  /** Resolves once the worker has crashed, exited or been terminated. */
  readonly stopped: Promise<WorkerStoppedError>;
  readonly #port: Port;
  readonly #pending = new Map<
    number,
    { args: unknown[]; resolve(result: unknown): void; reject(error: Error): void }
  >();
  #onStopped: ((error: WorkerStoppedError) => void) | undefined;
  #stopError: WorkerStoppedError | undefined;
  #lastId = 0;

  constructor(port: Port, errorTypes: ErrorTypes = [InputError]) {
    this.#port = port;
    this.stopped = new Promise((resolve) => {
      this.#onStopped = resolve;
    });
    listen<Reply>(port, "message", (reply) => this.#receive(reply, errorTypes));
    listen<Partial<Error>>(port, "error", (error) => this.terminate(error.message));
    listen(port, "exit", () => this.terminate());
  }

  /** Resolves to the method's result. Rejects with the method's error, or with a `WorkerStoppedError`. */
  call<Name extends keyof Service & string>(
    method: Name,
    ...args: Parameters<Service[Name]>
  ): Promise<Awaited<ReturnType<Service[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.#stopError) return reject(this.#stopError);
      const id = ++this.#lastId;
      const callbacks = [...args.keys()].filter((index) => typeof args[index] === "function");
      const data = args.map((arg, index) => (callbacks.includes(index) ? undefined : arg));
      this.#pending.set(id, { args, resolve, reject });
      post(this.#port, { id, method, args: data, callbacks }, data);
    });
  }

  /** Like `call`, but never rejects. If the method fails, the worker counts as crashed, and the result is undefined. */
  send<Name extends keyof Service & string>(method: Name, ...args: Parameters<Service[Name]>) {
    return this.call(method, ...args).catch((error) => void this.terminate(messageOf(error)));
  }

  /** Ends the worker at once. Every pending or later call rejects with a `WorkerStoppedError` that gives the `cause`. */
  terminate(cause = ""): void {
    if (this.#stopError) return;
    this.#stopError = new WorkerStoppedError(cause);
    this.#port.terminate?.();
    for (const { reject } of this.#pending.values()) reject(this.#stopError);
    this.#pending.clear();
    this.#onStopped?.(this.#stopError);
  }

  #receive(reply: Reply, errorTypes: ErrorTypes): void {
    const call = this.#pending.get(reply.id);
    if (call === undefined) return;
    if ("callback" in reply) {
      (call.args[reply.callback] as Callback)(...reply.args);
      return;
    }
    this.#pending.delete(reply.id);
    if ("result" in reply) call.resolve(reply.result);
    else {
      const { type, message, stack } = reply.error;
      call.reject(Object.assign(new (errorTypes[type] ?? Error)(message), { stack }));
    }
  }
}
