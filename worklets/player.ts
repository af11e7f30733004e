import { FilePlayer, type FilePlayerOptions } from "../src/live/ring/file-player.ts";

class PlayerProcessor extends AudioWorkletProcessor {
  readonly #player: FilePlayer;

  constructor({ processorOptions }: { processorOptions: FilePlayerOptions }) {
    super();
    this.#player = new FilePlayer(processorOptions);
  }

  process(_: Float32Array[][], outputs: Float32Array[][]): boolean {
    this.#player.play(outputs[0]);
    return true;
  }
}

registerProcessor("player", PlayerProcessor);
