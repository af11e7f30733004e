/** The Web Audio graph behind a source: from its node to the capture ring and the speakers. */

import type { CaptureOptions } from "./shared/capture.ts";
import { allocateRing, type RingMemory } from "./shared/ring.ts";
import type { Source } from "./sources/source.ts";

export interface Graph {
  readonly ring: RingMemory;
  readonly worklets: readonly AudioWorkletNode[];
}

/** How long the analysis may fall behind before samples are dropped. */
const RING_SECONDS = 4;

export async function addWorklet(
  context: BaseAudioContext,
  name: string,
  options: AudioWorkletNodeOptions,
): Promise<AudioWorkletNode> {
  await context.audioWorklet.addModule(`worklets/${name}.js`);
  return new AudioWorkletNode(context, name, options);
}

export async function buildGraph(source: Pick<Source, "node" | "channelCount" | "gate" | "audible">): Promise<Graph> {
  const { node, channelCount, gate } = source;
  const ring = allocateRing(channelCount, RING_SECONDS * node.context.sampleRate);
  const capture = await addWorklet(node.context, "capture", {
    numberOfOutputs: 0,
    channelCount,
    channelCountMode: "explicit",
    channelInterpretation: "discrete",
    processorOptions: { ring, gate } satisfies CaptureOptions,
  });
  node.connect(capture);
  if (source.audible) node.connect(node.context.destination);
  return { ring, worklets: [capture] };
}
