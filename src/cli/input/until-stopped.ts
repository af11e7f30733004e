import type { Block } from "../../dsp/block.ts";
import { stopSignal } from "./open-input.ts";

/**
 * Yields the blocks until they end or the user presses Ctrl-C, which takes effect without waiting for the next block.
 * If no block arrives for `pauseMs`, it yields "pause" once and keeps waiting.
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
  // A device's thread ends only when its iterator is closed.
  iterator.return?.().catch(() => {});
}
