import { NEVER } from "rxjs";
import { defaultChannelNames } from "../../dsp/channels.ts";
import type { GeneratorOptions } from "../../live/generator-control.ts";
import { TEST_SIGNALS, type TestSignal } from "../../live/system.ts";
import { pinkNoiseLoop, sineLoop } from "../../signals/loops.ts";
import { addWorklet, openContext } from "../audio-context.ts";
import type { SourceOrigin } from "./origin.ts";

const SAMPLE_RATE = 48000;
const LEVEL_DB = -20;

export async function openTestSignal(signal: TestSignal, generator: GeneratorOptions): Promise<SourceOrigin> {
  const context = await openContext(SAMPLE_RATE);
  const node =
    signal === "generator"
      ? await addWorklet(context, "generator", {
          numberOfInputs: 0,
          outputChannelCount: [1],
          processorOptions: generator,
        })
      : loopOf(context, signal);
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

function loopOf(context: AudioContext, signal: "tone" | "pink"): AudioNode {
  const samples = signal === "tone" ? sineLoop(SAMPLE_RATE, 997, LEVEL_DB) : pinkNoiseLoop(SAMPLE_RATE, LEVEL_DB);
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: SAMPLE_RATE });
  buffer.getChannelData(0).set(samples);
  const node = new AudioBufferSourceNode(context, { buffer, loop: true });
  node.start();
  return node;
}
