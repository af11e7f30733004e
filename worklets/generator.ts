import type { GeneratorOptions } from "../src/live/generator-control.ts";
import { SignalGenerator } from "../src/signals/generator.ts";

/** The generator as a source. It is always on, so that it is analysed whether or not it goes to the speakers. */
class GeneratorProcessor extends AudioWorkletProcessor {
  readonly #generator: SignalGenerator;

  constructor({ processorOptions: { parameters, pink } }: { processorOptions: GeneratorOptions }) {
    super();
    SignalGenerator.warmUp(sampleRate, pink);
    this.#generator = new SignalGenerator(sampleRate, parameters, pink);
  }

  process(_: Float32Array[][], outputs: Float32Array[][]): boolean {
    this.#generator.render(outputs[0][0], true);
    return true;
  }
}

registerProcessor("generator", GeneratorProcessor);
