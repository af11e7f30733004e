/** Connects a source's node to the speakers and to the analysis, through the worklet that runs the signal graph. */

import { interval, map, Observable } from "rxjs";
import type { ConvolverMemory } from "../filter/convolver/convolver.ts";
import type { GeneratorOptions } from "../live/generator-control.ts";
import { HOWL_MESSAGE } from "../live/graph/howl-guard.ts";
import { allocateAnalysisInput, MONITOR_MODES } from "../live/graph/signal-graph.ts";
import { WORKLET_INPUT, WORKLET_STATE, type WorkletOptions } from "../live/graph/worklet-options.ts";
import type { Input } from "../live/input.ts";
import type { Output } from "../live/system.ts";
import { addWorklet, crashesOf } from "./audio-context.ts";
import type { SourceOrigin } from "./sources/origin.ts";

export interface Graph extends Omit<Output, "choose" | "latencySeconds"> {
  readonly input: Input;
}

const DEFAULT_RENDER_QUANTUM = 128;
const HOWL_POLL_MS = 250;
const HOWL_FAULT = `${HOWL_MESSAGE} Then turn "Hear the input" off and on.`;

export async function buildGraph(
  { node, format, gate, playback, canFeedBack }: SourceOrigin,
  generator: GeneratorOptions,
): Promise<Graph> {
  // The standard types do not have `renderQuantumSize` yet.
  const context: BaseAudioContext & { renderQuantumSize?: number } = node.context;
  const { sampleRate } = context;
  const input = allocateAnalysisInput({ ...format, sampleRate });
  const state = new Int32Array(new SharedArrayBuffer(8));
  const worklet = await addWorklet(context, "signal-graph", {
    numberOfInputs: Object.keys(WORKLET_INPUT).length,
    outputChannelCount: [2],
    processorOptions: {
      sampleRate,
      blockFrames: context.renderQuantumSize ?? DEFAULT_RENDER_QUANTUM,
      channelNames: format.channelNames,
      feeds: Math.min(2, format.channelNames.length),
      outputs: 2,
      filtered: true,
      cannotFeedBack: !canFeedBack,
      ring: input.ring,
      gate,
      generator,
      state,
    } satisfies WorkletOptions,
  });
  const convolver = await new Promise<ConvolverMemory>((resolve, reject) => {
    worklet.port.onmessage = ({ data }) => resolve(data);
    crashesOf(context).subscribe(reject);
  });
  node.connect(worklet, 0, WORKLET_INPUT.source);
  playback
    ?.connect(new GainNode(context, { channelCount: 1, channelCountMode: "explicit" }))
    .connect(worklet, 0, WORKLET_INPUT.playback);
  worklet.connect(context.destination);

  return {
    input,
    convolver,
    fault$: interval(HOWL_POLL_MS).pipe(
      map(() => (Atomics.load(state, WORKLET_STATE.howled) ? HOWL_FAULT : undefined)),
    ),
    hear: (mode) => Atomics.store(state, WORKLET_STATE.monitorMode, MONITOR_MODES.indexOf(mode)),
    play: (sound) =>
      new Observable((subscriber) => {
        const buffer = context.createBuffer(sound.length, sound[0].length, sampleRate);
        for (const [channel, samples] of sound.entries()) buffer.getChannelData(channel).set(samples);
        const player = Object.assign(context.createBufferSource(), { buffer, onended: () => subscriber.complete() });
        player.connect(worklet, 0, WORKLET_INPUT.direct);
        player.start();
        return () => player.stop();
      }),
  };
}
