/** Connects a source's node to the speakers and to the analysis, through the worklet that runs the signal graph. */

import { fromEvent, interval, map, merge, Observable, Subscription, startWith } from "rxjs";
import type { ConvolverMemory } from "../filter/convolver/convolver.ts";
import { type Output, type Source, SourceError } from "../live/audio-system.ts";
import type { GeneratorOptions } from "../live/generator-control.ts";
import { WINDOW_HOWL_MESSAGE } from "../live/graph/howl-guard.ts";
import { allocateAnalysisInput, MONITOR_MODES } from "../live/graph/signal-graph.ts";
import { WORKLET_INPUT, WORKLET_STATE, type WorkletOptions } from "../live/graph/worklet-options.ts";
import { addWorklet, crashesOf, startBufferSource } from "./audio-context.ts";
import { chooseOutput } from "./devices.ts";
import type { SourceNode } from "./sources/source-node.ts";

const DEFAULT_RENDER_QUANTUM = 128;
const HOWL_POLL_MS = 250;

export async function connectSource(
  kind: Source["kind"],
  source: SourceNode,
  generator: GeneratorOptions,
): Promise<Source> {
  const { node, format, playerStatus, playback, canFeedBack, trackTap, transport } = source;
  // The standard types do not have `renderQuantumSize` yet.
  const context: AudioContext & { renderQuantumSize?: number } = source.context;
  const { sampleRate } = context;
  const input = { ...allocateAnalysisInput({ ...format, sampleRate }), beginsAtFileStart: kind === "file", trackTap };
  const state = new Int32Array(new SharedArrayBuffer(8));
  const worklet = await addWorklet(context, "signal-graph", {
    numberOfInputs: Object.keys(WORKLET_INPUT).length,
    outputChannelCount: [2],
    processorOptions: {
      sampleRate,
      blockFrames: context.renderQuantumSize ?? DEFAULT_RENDER_QUANTUM,
      channelNames: format.channelNames,
      filterInputs: Math.min(2, format.channelNames.length),
      outputs: 2,
      hasConvolver: true,
      cannotFeedBack: !canFeedBack,
      ring: input.ring,
      playerStatus,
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

  const running = new Subscription(() => source.close());
  const outputLost = new SourceError("unplugged", "The sound system has gone away. Earglass goes on when it is back.");
  return {
    ...source,
    kind,
    input,
    output: { convolver, ...outputControls(source, worklet, state) },
    lost$: merge(source.lost$, crashesOf(context), fromEvent(context, "error").pipe(map(() => outputLost))),
    isBlocked: () => context.state !== "running",
    start() {
      if (transport) transport.playing = true;
      // A browser may refuse to play sound until the user has interacted with the page.
      const gestures$ = merge(fromEvent(window, "pointerup"), fromEvent(window, "keydown"));
      running.add(gestures$.pipe(startWith(undefined)).subscribe(() => context.resume()));
    },
    close: () => running.unsubscribe(),
  };
}

function outputControls(
  { context, inputLatencySeconds = 0 }: SourceNode,
  worklet: AudioNode,
  state: Int32Array,
): Output {
  const howlFault = () => (Atomics.load(state, WORKLET_STATE.howled) ? WINDOW_HOWL_MESSAGE : undefined);
  return {
    fault$: interval(HOWL_POLL_MS).pipe(map(howlFault)),
    setMonitorMode: (mode) => Atomics.store(state, WORKLET_STATE.monitorMode, MONITOR_MODES.indexOf(mode)),
    selectDevice: (label) => chooseOutput(context, label),
    latencySeconds: () => inputLatencySeconds + context.baseLatency + context.outputLatency,
    play: (sound) =>
      new Observable((subscriber) => {
        const player = startBufferSource(context, sound);
        player.onended = () => subscriber.complete();
        player.connect(worklet, 0, WORKLET_INPUT.unfiltered);
        return () => player.stop();
      }),
  };
}
