import { Limiter } from "../src/filter/limiter.ts";

class LimiterProcessor extends AudioWorkletProcessor {
  readonly #limiter = new Limiter(sampleRate);

  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    this.#limiter.process(inputs[0], outputs[0]);
    return true;
  }
}

registerProcessor("limiter", LimiterProcessor);
