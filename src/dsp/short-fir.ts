import { runShortFir } from "./kernels/fir.ts";

/** Runs a short FIR filter on a stream. With a step of 2 it decimates by two, and needs at least two taps. */
export class ShortFir {
  readonly #weights: Float32Array;
  readonly #step: 1 | 2;
  #buffer: Float32Array;
  #buffered: number;
  #output = new Float32Array(0);

  /** `initialValue` is the value assumed for all samples before the first. */
  constructor(taps: ArrayLike<number>, step: 1 | 2 = 1, initialValue = 0) {
    this.#weights = Float32Array.from(taps).reverse();
    this.#step = step;
    this.#buffered = taps.length - 1;
    this.#buffer = new Float32Array(this.#buffered).fill(initialValue);
  }

  /** Returns the filtered samples, which the next call overwrites. */
  push(samples: Float32Array): Float32Array {
    const length = this.#buffered + samples.length;
    if (length > this.#buffer.length) {
      const larger = new Float32Array(length + 1);
      larger.set(this.#buffer);
      [this.#buffer, this.#output] = [larger, new Float32Array(Math.ceil(larger.length / this.#step))];
    }
    this.#buffer.set(samples, this.#buffered);
    const count = Math.max(0, Math.ceil((length - this.#weights.length + 1) / this.#step));
    const output = this.#output.subarray(0, count);
    runShortFir(output, this.#buffer, this.#weights, this.#step);
    this.#buffer.copyWithin(0, this.#step * count, length);
    this.#buffered = length - this.#step * count;
    return output;
  }
}
