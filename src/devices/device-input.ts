/** Reads a device as a stream of blocks. A lost device is reopened when it returns, and the missed frames are counted. */

import { setTimeout as sleep } from "node:timers/promises";
import type { AudioInput } from "../api/audio-input.ts";
import { allocateBlock, type Block, sliceBlock } from "../dsp/block.ts";
import { deepEqual } from "../dsp/deep-equal.ts";
import { messageOf, type Warn } from "../input-error.ts";
import { reconnect } from "../live/reconnect.ts";
import { allocateRing, RingReader } from "../live/ring/ring.ts";
import { DeviceUnavailableError } from "./backend.ts";
import { DeviceThread, deviceRequest, NO_OUTPUT } from "./device-thread.ts";
import type { InputInfo } from "./thread/device-session.ts";

const LATENCY_SECONDS = 0.1;
/** The reader may fall this far behind before samples are dropped. */
const RING_SECONDS = 8;
const BLOCK_FRAMES = 4096;
const POLL_MS = 10;

interface Connection extends InputInfo {
  readonly thread: DeviceThread;
  readonly ring: RingReader;
}

/** The blocks end when `signal` is aborted, or after `seconds`. Missed frames count towards that duration. */
export async function openDeviceInput(
  path: string,
  warn: Warn,
  signal: AbortSignal,
  seconds = Number.POSITIVE_INFINITY,
): Promise<AudioInput> {
  const first = await connect(path);
  const { name, format } = first;
  const totalFrames = Math.round(seconds * format.sampleRate);
  const losses = { dropped: 0, unplaced: 0 };
  let deliveredFrames = 0;
  let lastBlockAt = performance.now();
  let knownCaveats: readonly string[] = [];
  const framesLeft = () => totalFrames - deliveredFrames - (losses.dropped - losses.unplaced);
  const framesSinceLastBlock = () => Math.round(((performance.now() - lastBlockAt) / 1000) * format.sampleRate);

  function countDropped(frames: number): void {
    losses.dropped += Math.max(0, Math.min(framesLeft(), frames));
  }

  /** Counts the time since the last block as dropped, apart from the frames that are waiting to be read. */
  function countGap(waitingFrames: number): void {
    countDropped(framesSinceLastBlock() - waitingFrames);
    lastBlockAt = performance.now();
  }

  function warnOfNewCaveats(caveats: readonly string[]): void {
    for (const caveat of caveats) if (!knownCaveats.includes(caveat)) warn(`${name}: ${caveat}.`);
    knownCaveats = caveats;
  }

  /** Yields the blocks of one connection. Returns the reason if the device was lost. */
  async function* read({ thread, ring }: Connection, followsGap: boolean): AsyncGenerator<Block, string | undefined> {
    const buffer = allocateBlock(format.channelNames.length, BLOCK_FRAMES);
    let countedLost = 0;
    let fault: string | undefined;
    thread
      .run(({ caveats, lost }) => {
        warnOfNewCaveats(caveats);
        losses.unplaced += lost - countedLost;
        losses.dropped += lost - countedLost;
        countedLost = lost;
      })
      .catch((error) => {
        fault = messageOf(error);
      });
    try {
      for (let isInGap = followsGap; framesLeft() > 0 && !signal.aborted; ) {
        if (isInGap && ring.available > 0) {
          countGap(ring.available);
          isInGap = false;
        }
        if (ring.atMark) countDropped(ring.readMark());
        const frames = isInGap ? 0 : ring.read(buffer, 0, Math.min(BLOCK_FRAMES, framesLeft()));
        deliveredFrames += frames;
        if (frames > 0) {
          lastBlockAt = performance.now();
          yield sliceBlock(buffer, 0, frames);
        } else if (fault) return fault;
        if (frames < BLOCK_FRAMES) await sleep(POLL_MS);
      }
    } finally {
      await thread.stop();
    }
    return undefined;
  }

  async function* blocks(): AsyncGenerator<Block> {
    const deadline = {
      get aborted() {
        return signal.aborted || framesSinceLastBlock() >= framesLeft();
      },
    };
    for (let fault = yield* read(first, false); fault; ) {
      warn(`${fault} Earglass goes on when it is back.`);
      const next = await reconnect(() => connect(path), deadline, throwUnlessUnavailable);
      countGap(0);
      if (next === undefined) return;
      if (!deepEqual(next.format, format)) {
        await next.thread.stop();
        return warn(`${name} is back with another rate or other channels, so the reading ends here. Start it again.`);
      }
      warn(`${next.name} is back.`);
      fault = yield* read(next, true);
    }
  }

  warnOfNewCaveats(first.caveats);
  return { ...format, name, frames: Number.isFinite(totalFrames) ? totalFrames : undefined, blocks: blocks(), losses };
}

async function connect(path: string): Promise<Connection> {
  const thread = new DeviceThread();
  const info = await thread.open(deviceRequest(path), LATENCY_SECONDS);
  const ring = allocateRing(info.format.channelNames.length, RING_SECONDS * info.format.sampleRate);
  await thread.configure({ filterInputs: 0, outputs: 0, hasConvolver: false, cannotFeedBack: true, ring }, NO_OUTPUT);
  return { ...info, thread, ring: new RingReader(ring) };
}

function throwUnlessUnavailable(error: unknown): void {
  if (!(error instanceof DeviceUnavailableError)) throw error;
}
