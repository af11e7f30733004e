import { setTimeout as sleep } from "node:timers/promises";
import type { AudioInput } from "../api/audio-input.ts";
import type { Block } from "../dsp/block.ts";
import { allocateBlock, sliceBlock } from "../dsp/block.ts";
import { deepEqual } from "../dsp/deep-equal.ts";
import type { Warn } from "../input-error.ts";
import { allocateRing, RingReader } from "../live/ring/ring.ts";
import { DeviceThread, NO_ROUTE, threadInputOf, whenBack } from "./device-thread.ts";
import type { Opened } from "./thread/messages.ts";

/** A device as a stream of blocks. It is taken up again when it returns, and every frame that it missed is counted. */

const LATENCY_SECONDS = 0.1;
/** How long the reader may fall behind before samples are dropped. */
const RING_SECONDS = 8;
const BLOCK_FRAMES = 4096;
const POLL_MS = 10;

interface Run extends Opened {
  readonly thread: DeviceThread;
  readonly ring: RingReader;
}

/** It ends with the `signal`, or after `seconds`, which count the frames that were missed too. */
export async function openDeviceInput(
  path: string,
  warn: Warn,
  signal: AbortSignal,
  seconds = Number.POSITIVE_INFINITY,
): Promise<AudioInput> {
  const first = await openRun(path);
  const { name, format } = first;
  const { sampleRate } = format;
  const total = Math.round(seconds * sampleRate);
  const losses = { dropped: 0, unplaced: 0 };
  let told: readonly string[] = [];
  const tell = ({ caveats }: Pick<Opened, "caveats">) => {
    for (const caveat of caveats) if (!told.includes(caveat)) warn(`${name}: ${caveat}.`);
    told = caveats;
  };
  tell(first);

  async function* blocks(): AsyncGenerator<Block> {
    const room = allocateBlock(format.channelNames.length, BLOCK_FRAMES);
    let delivered = 0;
    const left = () => total - delivered - (losses.dropped - losses.unplaced);
    let lastAt = performance.now();
    /** All that the clock has counted since the last block is missing, but for the frames that wait to be read. */
    const countGap = (waiting: number) => {
      const missed = Math.round(((performance.now() - lastAt) / 1000) * sampleRate) - waiting;
      losses.dropped += Math.max(0, Math.min(left(), missed));
      lastAt = performance.now();
    };
    for (let run: Run | undefined = first; run; ) {
      const { thread, ring } = run;
      const unplacedBefore = losses.unplaced;
      thread.status$.subscribe(tell);
      thread.status$.subscribe(({ lost }) => {
        const more = unplacedBefore + lost - losses.unplaced;
        losses.unplaced += more;
        losses.dropped += more;
      });
      let isOver = false;
      thread.ended.then(() => {
        isOver = true;
      });
      thread.start();
      let isInGap = run !== first;
      try {
        while (left() > 0 && !signal.aborted) {
          if (isInGap && ring.available > 0) {
            countGap(ring.available);
            isInGap = false;
          }
          if (ring.atMark) losses.dropped += Math.max(0, Math.min(left(), ring.takeMark()));
          const frames = isInGap ? 0 : ring.read(room, 0, Math.min(BLOCK_FRAMES, left()));
          delivered += frames;
          if (frames > 0) {
            lastAt = performance.now();
            yield sliceBlock(room, 0, frames);
          } else if (isOver) break;
          if (frames < BLOCK_FRAMES) await sleep(POLL_MS);
        }
      } finally {
        await thread.stop();
      }
      if (left() <= 0 || signal.aborted) return;
      warn(`${(await thread.ended)?.message} Earglass goes on when it is back.`);
      run = await waitFor(path, signal, (1000 * left()) / sampleRate - (performance.now() - lastAt));
      countGap(0);
      if (run && !deepEqual(run.format, format)) {
        await run.thread.stop();
        return warn(`${name} is back with another rate or other channels, so this ends here. Start it again.`);
      }
      if (run) warn(`${run.name} is back.`);
    }
  }

  return { ...format, name, frames: Number.isFinite(total) ? total : undefined, blocks: blocks(), losses };
}

async function openRun(path: string): Promise<Run> {
  const thread = new DeviceThread();
  const opened = await thread.open(threadInputOf(path), LATENCY_SECONDS);
  const ring = allocateRing(opened.format.channelNames.length, RING_SECONDS * opened.format.sampleRate);
  await thread.plan({ feeds: 0, outputs: 0, filtered: false, ring }, NO_ROUTE);
  return { ...opened, thread, ring: new RingReader(ring) };
}

async function waitFor(path: string, signal: AbortSignal, maxMs: number): Promise<Run | undefined> {
  const giveUp = new AbortController();
  const abort = () => giveUp.abort();
  const timer = maxMs < 2 ** 31 ? setTimeout(abort, Math.max(0, maxMs)) : undefined;
  signal.addEventListener("abort", abort);
  try {
    return await whenBack(() => openRun(path), giveUp.signal);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", abort);
  }
}
