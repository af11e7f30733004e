import { MessageChannel, Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { InputError } from "../../src/input-error.ts";
import { serve, WorkerClient, WorkerStoppedError, withTransfer } from "../../src/live/worker-protocol.ts";

/** The client's end has Node's interface, and the worker's end has the browser's. */
function connect(service, errorTypes?) {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  const scope = { postMessage: port2.postMessage.bind(port2), addEventListener: port2.addEventListener.bind(port2) };
  serve(scope, service, errorTypes);
  return new WorkerClient(port1, errorTypes);
}

test("overlapping calls each get their own events and result", async () => {
  const gate = new EventTarget();
  const client = connect({
    async slow(onEvent) {
      onEvent("waiting", 1);
      await new Promise((resolve) => gate.addEventListener("open", resolve));
      onEvent("done", 2);
      return "slow";
    },
    add: (a, b) => a + b,
  });
  const events = [];
  const slow = client.call("slow", (...event) => events.push(event.join()));
  expect([await client.call("add", 2, 3), events]).toEqual([5, ["waiting,1"]]);
  gate.dispatchEvent(new Event("open"));
  expect([await slow, events]).toEqual(["slow", ["waiting,1", "done,2"]]);
});

test("listed errors keep their class, and the worker goes on", async () => {
  class UnpluggedError extends InputError {}
  const types = [UnpluggedError, InputError, RangeError];
  const client = connect({ fail: (index) => Promise.reject(new types[index]("Why.")) }, types.slice(0, 2));
  const errors = await Promise.all([0, 1, 2].map((index) => client.call("fail", index).catch((error) => error)));
  expect(errors.map((error) => error.constructor)).toEqual([UnpluggedError, InputError, Error]);
  expect(errors.map(({ message }) => message)).toEqual(["Why.", "Why.", "Why."]);
});

test("marked buffers are moved in both directions", async () => {
  let inWorker: Float32Array;
  const client = connect({
    echo(samples) {
      inWorker = samples;
      return withTransfer(samples, [samples.buffer]);
    },
  });
  const samples = Float32Array.of(1, 2);
  const echoed = await client.call("echo", withTransfer(samples, [samples.buffer]));
  expect([[...echoed], samples.length, inWorker.length]).toEqual([[1, 2], 0, 0]);
});

test.each([
  ["throws", "throw new Error('Broken.')", "Broken."],
  ["exits", "process.exit()", ""],
])("a worker that %s fails its pending and later calls", async (_, code, cause) => {
  const script = `require("node:worker_threads").parentPort.on("message", () => { ${code} })`;
  const client = new WorkerClient(new Worker(script, { eval: true }));
  await expect(client.call("first")).rejects.toBeInstanceOf(WorkerStoppedError);
  await expect(client.call("second")).rejects.toBeInstanceOf(WorkerStoppedError);
  expect((await client.stopped).message).toBe(cause);
});

test("a failure that nobody waits for stops the worker", async () => {
  const client = connect({ fail: () => Promise.reject(new Error("Broken.")) });
  client.send("fail");
  expect((await client.stopped).message).toBe("Broken.");
});
