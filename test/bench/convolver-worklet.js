/** The convolver alone in a worklet. Its only message gives the page the memory that filters are loaded into. */

import { Convolver } from "../../dist/src/filter/convolver/convolver.js";

class ConvolverProcessor extends AudioWorkletProcessor {
  #convolver;

  constructor({ processorOptions }) {
    super();
    this.#convolver = new Convolver(processorOptions);
    this.#convolver.warmUp();
    this.port.postMessage(this.#convolver.memory);
  }

  process(inputs, outputs) {
    this.#convolver.process(inputs[0], outputs[0]);
    return true;
  }
}

registerProcessor("convolver", ConvolverProcessor);
