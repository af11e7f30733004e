import { NEVER } from "rxjs";
import { pinkNoiseLoop, sineLoop } from "../../signals/loops.ts";
import { openContext, type Source } from "./source.ts";

const SAMPLE_RATE = 48000;
const LEVEL_DB = -20;

export const TEST_SIGNALS = {
  tone: { name: "Test tone", make: () => sineLoop(SAMPLE_RATE, 997, LEVEL_DB) },
  pink: { name: "Pink noise", make: () => pinkNoiseLoop(SAMPLE_RATE, LEVEL_DB) },
} as const;

export type TestSignal = keyof typeof TEST_SIGNALS;

export async function openTestSignal(signal: TestSignal): Promise<Source> {
  const { name, make } = TEST_SIGNALS[signal];
  const context = await openContext(SAMPLE_RATE);
  const samples = make();
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: SAMPLE_RATE });
  buffer.getChannelData(0).set(samples);
  const node = new AudioBufferSourceNode(context, { buffer, loop: true });
  return {
    kind: "signal",
    name,
    context,
    node,
    channelCount: 1,
    caveats: [],
    lost$: NEVER,
    start: () => node.start(),
    close: () => context.close(),
  };
}
