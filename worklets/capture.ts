import { Capture, type CaptureOptions } from "../src/engine/shared/capture.ts";

class CaptureProcessor extends AudioWorkletProcessor {
  readonly #capture: Capture;

  constructor({ processorOptions }: { processorOptions: CaptureOptions }) {
    super();
    this.#capture = new Capture(processorOptions);
  }

  process(inputs: Float32Array[][]): boolean {
    // An input has no channels while nothing is connected.
    const input = inputs[0];
    if (input.length > 0) this.#capture.take(input, input[0].length);
    return true;
  }
}

registerProcessor("capture", CaptureProcessor);
