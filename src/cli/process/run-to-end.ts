/**
 * Node can hang for good when its event loop runs empty (https://github.com/nodejs/node/issues/54918). It then waits
 * for V8's optimising compiler, which may be waiting for Node to collect garbage. Large WebAssembly memories make
 * that likely enough to meet.
 */

import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const DAY_MS = 86_400_000;

export async function runToEnd(work: () => Promise<unknown>): Promise<void> {
  // The loop would be empty while a decoder's WebAssembly is compiled.
  const keepingAlive = setInterval(() => {}, DAY_MS);
  try {
    await work();
  } finally {
    clearInterval(keepingAlive);
    // The loop is about to be empty, so the compiler gets its collection now.
    setFlagsFromString("--expose-gc");
    runInNewContext("globalThis.gc?.()");
  }
}
