import { stereoMix } from "../src/dsp/channels.ts";
import { Limiter } from "../src/filter/limiter.ts";
import { add, MONITOR_MODES, SignalGraph } from "../src/live/graph/signal-graph.ts";
import { WORKLET_INPUT, WORKLET_STATE, type WorkletOptions } from "../src/live/graph/worklet-options.ts";

/** Runs the signal graph and the limiter. Its only message, before any sound, gives the page the convolver's memory. */
class SignalGraphProcessor extends AudioWorkletProcessor {
  readonly #graph: SignalGraph;
  readonly #state: Int32Array;
  readonly #limiter = new Limiter(sampleRate);

  constructor({ processorOptions: options }: { processorOptions: WorkletOptions }) {
    super();
    this.#state = options.state;
    this.#graph = new SignalGraph(options, options.channelNames.length, "nothing");
    this.#graph.mix = stereoMix(options.channelNames, []);
    this.port.postMessage(this.#graph.convolver?.memory);
  }

  /** An input has no channels while nothing is connected to it. */
  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    const graph = this.#graph;
    const source = inputs[WORKLET_INPUT.source];
    const playback = inputs[WORKLET_INPUT.playback];
    const unfiltered = inputs[WORKLET_INPUT.unfiltered];
    for (let channel = 0; channel < graph.input.length; channel++) {
      if (channel < source.length) graph.input[channel].set(source[channel]);
      else graph.input[channel].fill(0);
    }
    graph.monitorMode = MONITOR_MODES[Atomics.load(this.#state, WORKLET_STATE.monitorMode)];
    graph.process(source.length > 0 ? source[0].length : 0, playback.length > 0 ? playback[0] : undefined);
    Atomics.store(this.#state, WORKLET_STATE.howled, Number(graph.howlGuard.isTripped));
    for (let channel = 0; unfiltered.length > 0 && channel < graph.output.length; channel++)
      add(graph.output[channel], unfiltered[channel % unfiltered.length]);
    this.#limiter.process(graph.output, outputs[0]);
    return true;
  }
}

registerProcessor("signal-graph", SignalGraphProcessor);
