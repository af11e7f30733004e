import { formatClock } from "../../charts/readouts.ts";
import type { Block } from "../../dsp/block.ts";
import type { AudioStream } from "../../formats/audio/audio-stream.ts";

const REDRAW_MS = 200;
const WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

/** The timers of all running progress bars. Only the oldest bar is drawn. */
const running = new Set<unknown>();

/** Draws a progress bar if standard error is a terminal and the work takes long enough to see. */
export function progressBar(
  { frames, sampleRate }: Pick<AudioStream, "frames" | "sampleRate">,
  framesDone: () => number,
): { remove(): void } {
  if (!process.stderr.isTTY) return { remove() {} };
  const timer = setInterval(() => {
    if (running.values().next().value !== timer) return;
    const done = framesDone();
    const fraction = Math.min(1, done / (frames ?? done));
    const bar = frames ? `${"█".repeat(WIDTH * fraction).padEnd(WIDTH, "░")} ${Math.floor(100 * fraction)} %  ` : "";
    // The cursor returns to the start of the line, so that a message overwrites the bar.
    process.stderr.write(`${CLEAR_LINE}${bar}${formatClock(done / sampleRate)}\r`);
  }, REDRAW_MS).unref();
  running.add(timer);
  return {
    remove() {
      clearInterval(timer);
      running.delete(timer);
      process.stderr.write(CLEAR_LINE);
    },
  };
}

/** Returns the same stream, and draws a progress bar while its blocks are read. */
export const withProgress = <Stream extends AudioStream>(stream: Stream): Stream => ({
  ...stream,
  blocks: counted(stream),
});

async function* counted(stream: AudioStream): AsyncGenerator<Block> {
  let done = 0;
  const bar = progressBar(stream, () => done);
  try {
    for await (const block of stream.blocks) {
      yield block;
      done += block[0].length;
    }
  } finally {
    bar.remove();
  }
}
