import type { Block } from "../../dsp/block.ts";
import { stopSignal } from "./open-input.ts";

/**
 * Hands the blocks on until they end or the user presses Ctrl-C, which does not have to wait for the next block.
 * Where none comes for `pauseMs`, it yields "pause" once, and waits on.
 */
export async function* untilStopped(blocks: AsyncIterable<Block>, pauseMs: number): AsyncGenerator<Block | "pause"> {
  type Next = IteratorResult<Block> | "pause" | "stop";
  const iterator = blocks[Symbol.asyncIterator]();
  let stopped = false;
  let wake = (_: Next) => {};
  stopSignal().addEventListener("abort", () => {
    stopped = true;
    wake("stop");
  });
  const waitFor = (pending: Promise<Next>) =>
    new Promise<Next>((settle, fail) => {
      wake = settle;
      pending.then(settle, fail);
      if (stopped) settle("stop");
    });

  while (!stopped) {
    const pending = iterator.next();
    const timer = setTimeout(() => wake("pause"), pauseMs);
    let next = await waitFor(pending).finally(() => clearTimeout(timer));
    if (next === "pause") {
      yield "pause";
      next = await waitFor(pending);
    }
    if (typeof next === "string" || next.done) break;
    yield next.value;
  }
  // A device's thread ends only once its blocks are let go.
  iterator.return?.().catch(() => {});
}
