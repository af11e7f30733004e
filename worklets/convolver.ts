import { Convolver } from "../src/filter/convolver/convolver.ts";
import type { ConvolverCapacity } from "../src/filter/convolver/layout.ts";

/** Its one message, before any sound, hands over the memory that filters are loaded into. */
class ConvolverProcessor extends AudioWorkletProcessor {
  readonly #convolver: Convolver;

  constructor({ processorOptions }: { processorOptions: ConvolverCapacity }) {
    super();
    this.#convolver = new Convolver(processorOptions);
    this.#convolver.warmUp();
    this.port.postMessage(this.#convolver.memory);
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    this.#convolver.process(inputs[0], outputs[0]);
    return true;
  }
}

registerProcessor("convolver", ConvolverProcessor);
