const RELEASE_SECONDS = 0.1;

/**
 * A limiter with instant attack and no latency, which keeps a signal within full scale. It does not change a signal
 * that stays within full scale.
 */
export class Limiter {
  readonly #decay: number;
  /** How far the recent peak is above full scale. A typed array stores the number without allocating. */
  readonly #excess = new Float64Array(1);

  constructor(sampleRate: number) {
    this.#decay = Math.exp(-1 / (RELEASE_SECONDS * sampleRate));
  }

  /** All channels get the same gain. */
  process(input: readonly Float32Array[], output: readonly Float32Array[], frames = output[0].length): void {
    let excess = this.#excess[0];
    for (let n = 0; n < frames; n++) {
      excess = excess < 1e-9 ? 0 : excess * this.#decay;
      for (let channel = 0; channel < input.length; channel++)
        excess = Math.max(excess, Math.abs(input[channel][n]) - 1);
      for (let channel = 0; channel < input.length; channel++) output[channel][n] = input[channel][n] / (1 + excess);
    }
    this.#excess[0] = Number.isFinite(excess) ? excess : 0;
  }
}
