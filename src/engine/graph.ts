/**
 * The Web Audio graph behind a source:
 *
 *     source ─┬───────────────► capture ─► ring
 *             └─► convolver ─┬─►
 *                            └─► gain ─► limiter ─► speakers
 */

import type { ConvolverMemory } from "../filter/convolver/convolver.ts";
import type { Capacity } from "../filter/convolver/layout.ts";
import { mostLiveTaps } from "../filter/filter.ts";
import { CONVERSION_TAPS } from "../filter/realize.ts";
import { type CaptureOptions, FIRST_CHANNEL } from "./shared/capture.ts";
import { allocateRing, type RingMemory } from "./shared/ring.ts";
import type { Source } from "./sources/source.ts";

export interface Graph {
  readonly ring: RingMemory;
  readonly convolver: ConvolverMemory;
  readonly worklets: readonly AudioWorkletNode[];
  /** It starts silent. */
  setAudible(audible: boolean): void;
}

/** How long the analysis may fall behind before samples are dropped. */
const RING_SECONDS = 4;
const FADE_SECONDS = 0.01;
/** Any other length of block works too, at a higher cost. */
const USUAL_BLOCK = 128;

export async function addWorklet(
  context: BaseAudioContext,
  name: string,
  options: AudioWorkletNodeOptions,
): Promise<AudioWorkletNode> {
  await context.audioWorklet.addModule(`worklets/${name}.js`);
  return new AudioWorkletNode(context, name, options);
}

export async function buildGraph({
  node,
  channelCount,
  gate,
}: Pick<Source, "node" | "channelCount" | "gate">): Promise<Graph> {
  const { context } = node;
  const ring = allocateRing(FIRST_CHANNEL.input + channelCount, RING_SECONDS * context.sampleRate);
  const capture = await addWorklet(context, "capture", {
    numberOfInputs: 2,
    numberOfOutputs: 0,
    processorOptions: { ring, gate } satisfies CaptureOptions,
  });
  const stereo = {
    channelCount: 2,
    channelCountMode: "explicit",
    outputChannelCount: [2],
  } satisfies AudioWorkletNodeOptions;
  const limiter = await addWorklet(context, "limiter", stereo);
  const maxTaps = mostLiveTaps(context.sampleRate) + CONVERSION_TAPS;
  const capacity: Capacity = {
    blockSize: USUAL_BLOCK,
    maxTaps,
    inputs: channelCount,
    outputs: 2,
    responses: 4,
    slots: 2,
  };
  const convolver = await addWorklet(context, "convolver", { ...stereo, channelCount, processorOptions: capacity });
  const memory = await new Promise<ConvolverMemory>((resolve, reject) => {
    convolver.port.onmessage = ({ data }) => resolve(data);
    convolver.onprocessorerror = () => reject(new Error("The convolver could not start. It may be short of memory."));
  });

  const speakers = context.createGain();
  speakers.gain.value = 0;
  node.connect(capture, 0, 0);
  node.connect(convolver).connect(capture, 0, 1);
  convolver.connect(speakers).connect(limiter).connect(context.destination);
  return {
    ring,
    convolver: memory,
    worklets: [capture, convolver, limiter],
    setAudible(audible) {
      if (context.state === "running")
        speakers.gain.setTargetAtTime(Number(audible), context.currentTime, FADE_SECONDS);
      else speakers.gain.value = Number(audible);
    },
  };
}
