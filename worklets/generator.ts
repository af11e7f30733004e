import type { GeneratorOptions } from "../src/live/generator-control.ts";
import { SignalGenerator } from "../src/signals/generator.ts";

class GeneratorProcessor extends AudioWorkletProcessor {
  readonly #generator: SignalGenerator;
  readonly #alwaysOn: boolean;

  constructor({ processorOptions: { parameters: knobs, pink, alwaysOn } }: { processorOptions: GeneratorOptions }) {
    super();
    SignalGenerator.warmUp(sampleRate, pink);
    this.#generator = new SignalGenerator(sampleRate, knobs, pink);
    this.#alwaysOn = alwaysOn ?? false;
  }

  process(_: Float32Array[][], outputs: Float32Array[][]): boolean {
    this.#generator.render(outputs[0][0], this.#alwaysOn);
    return true;
  }
}

registerProcessor("generator", GeneratorProcessor);
