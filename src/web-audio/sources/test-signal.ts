import { NEVER } from "rxjs";
import { defaultChannelNames } from "../../dsp/channels.ts";
import { TEST_SIGNALS, type TestSignal } from "../../live/audio-system.ts";
import type { GeneratorOptions } from "../../live/generator-control.ts";
import { pinkNoiseLoop, sineLoop } from "../../signals/loops.ts";
import { addWorklet, openContext, startBufferSource } from "../audio-context.ts";
import type { SourceNode } from "./source-node.ts";

const SAMPLE_RATE = 48000;
const LEVEL_DB = -20;
const LOOPS = { tone: () => sineLoop(SAMPLE_RATE, 997, LEVEL_DB), pink: () => pinkNoiseLoop(SAMPLE_RATE, LEVEL_DB) };

export async function openTestSignal(signal: TestSignal, generator: GeneratorOptions): Promise<SourceNode> {
  const context = await openContext(SAMPLE_RATE);
  const node =
    signal === "generator"
      ? await addWorklet(context, "generator", {
          numberOfInputs: 0,
          outputChannelCount: [1],
          processorOptions: generator,
        })
      : startBufferSource(context, [LOOPS[signal]()], true);
  return {
    name: TEST_SIGNALS[signal],
    context,
    node,
    format: { sampleRate: SAMPLE_RATE, channelNames: defaultChannelNames(1) },
    caveats: [],
    lost$: NEVER,
    close: () => context.close(),
  };
}
