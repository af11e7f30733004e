/**
 * Node can hang forever when its event loop becomes empty (https://github.com/nodejs/node/issues/54918). It then waits
 * for V8's optimising compiler, which may itself be waiting for Node to collect garbage. Large WebAssembly memories
 * make that deadlock likely.
 */

import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const DAY_MS = 86_400_000;

export async function runToEnd(work: () => Promise<unknown>): Promise<void> {
  // Without this timer, the loop would be empty while a decoder's WebAssembly is compiled.
  const keepingAlive = setInterval(() => {}, DAY_MS);
  try {
    await work();
  } finally {
    clearInterval(keepingAlive);
    // The loop is about to become empty, so run the collection that the compiler may be waiting for.
    setFlagsFromString("--expose-gc");
    runInNewContext("globalThis.gc?.()");
  }
}
