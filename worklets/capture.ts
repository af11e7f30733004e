import { Capture, type CaptureOptions } from "../src/live/ring/capture.ts";

/** The channels of its inputs go into the ring one after the other. The first input is the source. */
class CaptureProcessor extends AudioWorkletProcessor {
  readonly #capture: Capture;
  readonly #block: (Float32Array | undefined)[];

  readonly #channelCounts: readonly number[];

  constructor({ processorOptions }: { processorOptions: CaptureOptions & { channelCounts: number[] } }) {
    super();
    this.#channelCounts = processorOptions.channelCounts;
    this.#capture = new Capture(processorOptions);
    this.#block = Array.from({ length: processorOptions.ring.channelCount }, () => new Float32Array());
  }

  process(inputs: Float32Array[][]): boolean {
    // An input has no channels while nothing is connected.
    if (inputs[0].length === 0) return true;
    for (let input = 0, place = 0; input < this.#channelCounts.length; input++) {
      for (let channel = 0; channel < this.#channelCounts[input]; channel++, place++)
        this.#block[place] = channel < inputs[input].length ? inputs[input][channel] : undefined;
    }
    this.#capture.take(this.#block, inputs[0][0].length);
    return true;
  }
}

registerProcessor("capture", CaptureProcessor);
